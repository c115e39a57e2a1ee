import cytoscape from "cytoscape";
import fcose, { type FcoseLayoutOptions } from "cytoscape-fcose";

cytoscape.use(fcose);

type Point = cytoscape.Position;

const WIDEST_STRETCH = 1.8;
/** A graph of up to this many elements is laid out from several starts, and the clearest layout is kept. */
const MOST_RETRIED = 80;
const STARTS = 16;
/** A node this near to another's edge seems to lie on it, which misleads more than a crossing does. */
const NEAR = 40;
const NEARNESS_COST = 3;

/** Places the nodes by a force-directed layout, shaped to the pane. */
export function layOut(graph: cytoscape.Core, idealEdgeLength: number): void {
  const nodes = graph.nodes();
  const run = (randomize: boolean): { positions: Point[]; clutter: number } => {
    const options: FcoseLayoutOptions = {
      name: "fcose",
      quality: "proof",
      animate: false,
      fit: false,
      randomize,
      idealEdgeLength,
      nodeDimensionsIncludeLabels: true,
      nodeRepulsion: 20_000,
    };
    graph.layout(options).run();
    const clutter = graph.elements().length <= MOST_RETRIED ? clutterOf(graph) : 0;
    return { positions: nodes.map((node) => ({ ...node.position() })), clutter };
  };
  let best = run(true);
  for (let start = 1; start < STARTS && best.clutter > 0; start++) {
    const reach = idealEdgeLength * Math.sqrt(nodes.length);
    nodes.positions(() => ({ x: Math.random() * reach, y: Math.random() * reach }));
    const tried = run(false);
    if (tried.clutter < best.clutter) best = tried;
  }
  const shaped = shapedTo(best.positions, graph.width() / Math.max(1, graph.height()));
  nodes.positions((_, index) => shaped[index]);
  for (const loop of graph.edges("edge:loop")) loop.style("loop-direction", `${freeDirection(loop.source())}rad`);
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

/** Counts the edges that cross, and the nodes that lie on edges. */
function clutterOf(graph: cytoscape.Core): number {
  const points = graph.nodes().map((node) => node.position());
  const lines = graph.edges("edge:simple").map((edge) => [edge.source().position(), edge.target().position()]);
  let clutter = 0;
  for (const [index, [from, to]] of lines.entries()) {
    for (const [start, end] of lines.slice(0, index)) {
      if (side(from, to, start) * side(from, to, end) < 0 && side(start, end, from) * side(start, end, to) < 0)
        clutter++;
    }
    const length = distance(from, to);
    for (const point of points) {
      const isBetween = distance(from, point) < length && distance(to, point) < length;
      if (isBetween && Math.abs(side(from, to, point)) / length < NEAR) clutter += NEARNESS_COST;
    }
  }
  return clutter;
}

/** The cross product: its sign is the side of the line that the point is on. */
function side(from: Point, to: Point, point: Point): number {
  return (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x);
}

function distance(one: Point, other: Point): number {
  return Math.hypot(one.x - other.x, one.y - other.y);
}
