// Hill climbing after a force-directed layout, which sees only distances: it will leave a node lying on an edge, or two
// edges crossed, where a small move would clear them.

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** The positions of its two ends in the list of points. */
export type Line = readonly [number, number];

/** A node this near to an edge seems to lie on it, which misleads more than a crossing does. */
const NEAR_LINE = 45;
const NEAR_NODE = 90;
const NEARNESS_COST = 3;
/** Eight directions, the shorter moves first. */
const MOVES: readonly Point[] = [35, 70, 105].flatMap((length) =>
  Array.from({ length: 8 }, (_, turn) => (turn * Math.PI) / 4).map((angle) => ({
    x: length * Math.cos(angle),
    y: length * Math.sin(angle),
  })),
);

/** Moves each point in turn to the nearby place that leaves the least clutter. */
export function untangled(start: readonly Point[], lines: readonly Line[]): { points: Point[]; clutter: number } {
  let best = { points: [...start], clutter: clutterOf(start, lines) };
  for (const [index, { x, y }] of start.entries()) {
    for (const move of best.clutter > 0 ? MOVES : []) {
      const points = best.points.with(index, { x: x + move.x, y: y + move.y });
      const clutter = clutterOf(points, lines);
      if (clutter < best.clutter) best = { points, clutter };
    }
  }
  return best;
}

function clutterOf(points: readonly Point[], lines: readonly Line[]): number {
  const segments = lines.map(([from, to]) => [points[from], points[to]] as const);
  const crossings = countPairs(segments, (one, other) => straddles(one, other) && straddles(other, one));
  let nearnesses = countPairs(points, (one, other) => distance(one, other) < NEAR_NODE);
  for (const segment of segments) for (const point of points) if (liesOn(point, segment)) nearnesses++;
  return crossings + NEARNESS_COST * nearnesses;
}

function countPairs<Item>(items: readonly Item[], test: (one: Item, other: Item) => boolean): number {
  let count = 0;
  for (let one = 0; one < items.length; one++) {
    for (let other = 0; other < one; other++) if (test(items[one], items[other])) count++;
  }
  return count;
}

type Segment = readonly [Point, Point];

/** Whether the second's ends are on opposite sides of the first's line. */
function straddles(line: Segment, other: Segment): boolean {
  return side(line, other[0]) * side(line, other[1]) < 0;
}

function liesOn(point: Point, segment: Segment): boolean {
  const length = distance(segment[0], segment[1]);
  const isNear = Math.abs(side(segment, point)) < NEAR_LINE * length;
  return isNear && distance(segment[0], point) < length && distance(segment[1], point) < length;
}

/** The cross product: its sign is the side of the line that the point is on. */
function side(line: Segment, point: Point): number {
  return (line[1].x - line[0].x) * (point.y - line[0].y) - (line[1].y - line[0].y) * (point.x - line[0].x);
}

function distance(one: Point, other: Point): number {
  return Math.sqrt((one.x - other.x) ** 2 + (one.y - other.y) ** 2);
}
