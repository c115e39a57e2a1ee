import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

const PRIVATELY = "WITH DIFFERENTIAL_PRIVACY OPTIONS(epsilon = 1e20, delta = 1, privacy_unit_column = n)";

test.each([
  "SELECT COUNT(*) FROM t WHERE n >= ALL (SELECT n FROM t)",
  "SELECT COUNT(*) FROM t WHERE n = ANY (SELECT -n FROM t)",
  "SELECT MAX(SUM(n) GROUP BY DIV(n, 2)) FROM t GROUP BY MOD(n, 3)",
  `SELECT ${PRIVATELY} SUM(n) FROM t GROUP BY MOD(n, 3)`,
])("what the binder makes of %s does not take quadratic work", (query) => {
  const stepsFor = (rows: number) =>
    new MemoryGraph().query(`WITH t AS (SELECT n FROM UNNEST(GENERATE_ARRAY(1, ${rows})) n) ${query}`).stats.steps;
  expect(stepsFor(3000)).toBeLessThan(20 * stepsFor(300));
});
