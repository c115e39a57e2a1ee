import cytoscape from "cytoscape";
import fcose, { type FcoseLayoutOptions } from "cytoscape-fcose";
import { type Line, type Point, untangled } from "./untangle.ts";

cytoscape.use(fcose);

const WIDEST_STRETCH = 1.8;
/** As a multiple of the usual length. */
const LONGEST_EDGES = 5;
/** A graph of up to this many elements is laid out from several starts and untangled, and the clearest is kept. */
const MOST_UNTANGLED = 80;
const STARTS = 6;
/** How far a loop's caption moves sideways, to clear its node. */
const LOOP_CAPTION_SHIFT = 36;

/** Places the nodes by a force-directed layout, shaped to the pane. */
export function layOut(graph: cytoscape.Core, edgeLength: number): void {
  const [nodes, edges] = [graph.nodes(), graph.edges()];
  if (edges.empty()) {
    graph
      .layout({ name: "grid", fit: false, condense: true, nodeDimensionsIncludeLabels: true, avoidOverlapPadding: 24 })
      .run();
    return;
  }
  // Many edges to a node would pull the nodes on top of each other.
  const length = edgeLength * Math.min(LONGEST_EDGES, Math.max(1, edges.length / nodes.length));
  const points =
    nodes.length + edges.length > MOST_UNTANGLED ? byForces(graph, length, true) : clearest(graph, edgeLength);
  const shaped = shapedTo(points, graph.width() / Math.max(1, graph.height()));
  nodes.positions((_, index) => shaped[index]);
  for (const loop of graph.edges("edge:loop")) {
    const angle = freeDirection(loop.source());
    loop.style({ "loop-direction": `${angle}rad`, "text-margin-x": Math.sin(angle) * LOOP_CAPTION_SHIFT });
  }
}

/** With `isFresh` the layout picks its own start, and otherwise it goes on from where the nodes are. */
function byForces(graph: cytoscape.Core, idealEdgeLength: number, isFresh: boolean): Point[] {
  const options: FcoseLayoutOptions = {
    name: "fcose",
    quality: "proof",
    animate: false,
    fit: false,
    randomize: isFresh,
    idealEdgeLength,
    nodeDimensionsIncludeLabels: true,
    nodeRepulsion: 20_000,
  };
  graph.layout(options).run();
  return graph.nodes().map((node) => ({ ...node.position() }));
}

function clearest(graph: cytoscape.Core, edgeLength: number): Point[] {
  const ids = graph.nodes().map((node) => node.id());
  const lines = graph
    .edges("edge:simple")
    .map((edge): Line => [ids.indexOf(edge.data("source")), ids.indexOf(edge.data("target"))]);
  const reach = edgeLength * Math.sqrt(ids.length);
  let best = untangled(byForces(graph, edgeLength, true), lines);
  for (let start = 1; start < STARTS && best.clutter > 0; start++) {
    graph.nodes().positions(() => ({ x: Math.random() * reach, y: Math.random() * reach }));
    const tried = untangled(byForces(graph, edgeLength, false), lines);
    if (tried.clutter < best.clutter) best = tried;
  }
  return best.points;
}

/** The middle of the widest gap between a node's edges and its caption, clockwise from straight up. */
function freeDirection(node: cytoscape.NodeSingular): number {
  const { x, y } = node.position();
  const others = node.neighborhood().difference(node).nodes();
  const edgeAngles = others.map((other) => Math.atan2(other.position("x") - x, y - other.position("y")));
  const angles = [-Math.PI, ...edgeAngles.sort((one, other) => one - other), Math.PI];
  const gaps = angles.slice(1).map((angle, index) => angle - angles[index]);
  const widest = gaps.indexOf(Math.max(...gaps));
  return angles[widest] + gaps[widest] / 2;
}

/** Turns the points so that their long side lies along the pane's, and stretches them a little that way. */
function shapedTo(points: readonly Point[], paneRatio: number): Point[] {
  const extent = (values: number[]): number => Math.max(...values) - Math.min(...values) + 1;
  const ratio = extent(points.map(({ x }) => x)) / extent(points.map(({ y }) => y));
  const turns = ratio > 1 !== paneRatio > 1;
  const stretch = Math.min(WIDEST_STRETCH, Math.max(1, paneRatio / (turns ? 1 / ratio : ratio)));
  return points.map(({ x, y }) => (turns ? { x: y * stretch, y: x } : { x: x * stretch, y }));
}
