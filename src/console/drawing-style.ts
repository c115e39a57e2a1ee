import type cytoscape from "cytoscape";

/** Zoomed out further, captions and lines keep their size on the screen, as on a map. */
const SMALLEST_SCALED_ZOOM = 0.8;
const SMALLEST_ZOOM_FOR_EDGE_CAPTIONS = 0.5;

/**
 * Styles a graph for a zoom, and hides the captions that would not be legible at it. A canvas cannot read the page's
 * colours for itself, so they are copied from `model`.
 */
export function styleDrawing(graph: cytoscape.Core, model: HTMLElement, zoom: number): void {
  graph.elements().removeClass("uncaptioned");
  graph.style(stylesheet(model, Math.max(1, SMALLEST_SCALED_ZOOM / zoom)));
  if (zoom < SMALLEST_ZOOM_FOR_EDGE_CAPTIONS) graph.edges().addClass("uncaptioned");
  if (zoom < SMALLEST_SCALED_ZOOM) crowdedNodes(graph).addClass("uncaptioned");
}

/** Those whose captions would overlap the caption of a node with more edges. */
function crowdedNodes(graph: cytoscape.Core): cytoscape.NodeCollection {
  const shown: cytoscape.BoundingBox12[] = [];
  const byDegree = graph.nodes().sort((one, other) => other.degree(true) - one.degree(true));
  return byDegree.filter((node) => {
    const box = node.boundingBox({ includeOverlays: false });
    const overlaps = shown.some(({ x1, x2, y1, y2 }) => x1 < box.x2 && box.x1 < x2 && y1 < box.y2 && box.y1 < y2);
    if (!overlaps) shown.push(box);
    return overlaps;
  });
}

function stylesheet(model: HTMLElement, scale: number): cytoscape.StylesheetJson {
  const { color, backgroundColor, fontFamily } = getComputedStyle(model);
  const caption = {
    label: "data(caption)",
    color,
    "font-family": fontFamily,
  };
  return [
    {
      selector: "node",
      style: {
        ...caption,
        "text-outline-color": backgroundColor,
        "text-outline-width": 1.5 * scale,
        "z-index": 1,
        width: 32,
        height: 32,
        "background-color": "data(colour)",
        "font-size": 14 * scale,
        "text-valign": "bottom",
        "text-margin-y": 4,
        "text-wrap": "ellipsis",
        "text-max-width": `${120 * scale}px`,
      },
    },
    {
      selector: "edge",
      style: {
        ...caption,
        width: 1.5 * scale,
        "line-color": "data(colour)",
        "line-opacity": Math.max(0.55, 1 / Math.sqrt(scale)),
        "target-arrow-color": "data(colour)",
        "target-arrow-shape": "triangle",
        "arrow-scale": Math.sqrt(scale),
        "curve-style": "bezier",
        "control-point-step-size": 48 * Math.sqrt(scale),
        "font-size": 11.5 * scale,
        "text-opacity": 0.8,
        "text-background-color": backgroundColor,
        "text-background-opacity": 0.85,
        "text-rotation": "autorotate",
      },
    },
    { selector: "edge:loop", style: { "text-rotation": "none", "loop-sweep": "-60deg" } },
    { selector: ".uncaptioned", style: { label: "", "z-index": 0 } },
    { selector: "node:selected", style: { "border-width": 3 * scale, "border-color": color } },
    { selector: "edge:selected", style: { width: 3.5 * scale } },
  ];
}
