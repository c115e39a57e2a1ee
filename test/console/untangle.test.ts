import { expect, test } from "vitest";
import { untangled } from "../../src/console/untangle.ts";

const pointsAt = (...pairs) => pairs.map(([x, y]) => ({ x, y }));

test("a node that lies on an edge ends up clear of it", () => {
  const [from, to, loose] = untangled(pointsAt([0, 0], [400, 0], [200, 5]), [[0, 1]]).points;
  const lineY = from.y + ((to.y - from.y) * (loose.x - from.x)) / (to.x - from.x);
  expect(Math.abs(loose.y - lineY)).toBeGreaterThan(45);
});

test("a clear layout is left alone, and a crossing that no small move clears is counted", () => {
  const square = pointsAt([0, 0], [900, 0], [900, 900], [0, 900]);
  expect(
    untangled(square, [
      [0, 1],
      [1, 2],
      [0, 2],
    ]),
  ).toEqual({ points: square, clutter: 0 });
  expect(
    untangled(square, [
      [0, 2],
      [1, 3],
    ]),
  ).toEqual({ points: square, clutter: 1 });
});
