import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

const graph = new MemoryGraph();
const SEEDED = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 6) };

/** `i` orders the rows, `k` has ties and gaps, and the rest are arguments. */
const rowsOf = (count: number) => `(
  SELECT i, DIV(i, 3) + DIV(i, 40) * 9 AS k, n, n > 2 AS b, CAST(n AS STRING) AS s, CAST(n AS NUMERIC) / 7 AS d,
    n / 8 + 1e9 AS f, MOD(i * 7, 11) AS m, MOD(i * i, 997) AS wide
  FROM (SELECT i, IF(MOD(i * @salt, 7) = 0, NULL, MOD(i * i * @salt, 13)) AS n
    FROM UNNEST(GENERATE_ARRAY(1, ${count})) AS i))`;

const FIXED_SIZE =
  `COUNT(*); COUNT(n); COUNTIF(b); SUM(n); SUM(f); SUM(d); AVG(n); AVG(d); MIN(s); MAX(f); MIN_BY(i, n);
  MAX_BY(i, n); ANY_VALUE(n); LOGICAL_AND(b); LOGICAL_OR(b); BIT_AND(n); BIT_OR(n); BIT_XOR(n); VAR_POP(f); STDDEV(n);
  BIT_XOR(CAST(s AS BYTES), mode => 'PAD'); SUM(f WHERE m > 4);
  COVAR_SAMP(f, m); CORR(n, m); SUM(MAKE_INTERVAL(day => n)); APPROX_COUNT_DISTINCT(wide); APPROX_QUANTILES(wide, 4);
  APPROX_TOP_COUNT(wide, 2); APPROX_TOP_SUM(m, n, 3); COLLECT_DISTINCT(n); ARRAY_AGG(IF(i = 9, i, NULL) IGNORE NULLS)`
    .split(";")
    .map((call) => call.trim());
const DISTINCT = ["COUNT(DISTINCT wide)", "SUM(DISTINCT wide)", "STDDEV(DISTINCT f)", "STRING_AGG(DISTINCT s)"];

const bound = (offset: number | null, unbounded: string) => {
  if (offset === null) return `UNBOUNDED ${unbounded}`;
  return offset === 0 ? "CURRENT ROW" : `${Math.abs(offset)} ${offset < 0 ? "PRECEDING" : "FOLLOWING"}`;
};

const offset = fc.option(fc.oneof(fc.integer({ min: -12, max: 12 }), fc.integer({ min: -600, max: 600 })), { freq: 8 });
const frames = fc.record({
  unit: fc.constantFrom("ROWS", "RANGE"),
  offsets: fc.tuple(offset, offset).map(([a, b]) => (a !== null && b !== null && a > b ? [b, a] : [a, b])),
  salt: fc.integer({ min: 1, max: 6 }),
  probe: fc.integer({ min: 0, max: 86 }),
});

test.each([...FIXED_SIZE, ...DISTINCT, "STRING_AGG(s)"])("%s of a frame is that aggregate of its rows", (call) => {
  const agrees = ({ unit: chosen, offsets: [from, to], salt, probe }) => {
    // DISTINCT takes no ORDER BY, and so no RANGE.
    const [unit, order] = call.includes("(DISTINCT") ? ["ROWS", ""] : [chosen, "ORDER BY k"];
    const key = unit === "ROWS" ? "i" : "k";
    const frame = `${order} ${unit} BETWEEN ${bound(from, "PRECEDING")} AND ${bound(to, "FOLLOWING")}`;
    const { rows } = graph.query(
      `WITH t AS ${rowsOf(700)}
      SELECT sliding, (SELECT ${call} FROM t WHERE ${key} - here BETWEEN @from AND @to)
      FROM (SELECT i AS position, ${key} AS here, ${call} OVER (${frame}) AS sliding FROM t)
      WHERE MOD(position, 87) = @probe`,
      { params: { salt, probe, from: from ?? -9999, to: to ?? 9999 } },
    );
    expect(rows.length).toBeGreaterThan(7);
    for (const [sliding, alone] of rows) {
      expect(sliding).toEqual(typeof alone === "number" ? expect.closeTo(alone, 9) : alone);
    }
  };
  fc.assert(fc.property(frames, agrees), SEEDED);
});

test.each([...FIXED_SIZE, ...DISTINCT])("%s takes about the same steps for a frame ten times as wide", (call) => {
  const units = call.includes("(DISTINCT") ? ["ROWS"] : ["ORDER BY i ROWS", "ORDER BY i RANGE"];
  for (const unit of units) {
    const [narrow, wide] = [50, 500].map((width) => {
      const frame = `${unit} BETWEEN ${width} PRECEDING AND ${width} FOLLOWING`;
      const query = `SELECT COUNT(x) FROM (SELECT ${call} OVER (${frame}) AS x FROM ${rowsOf(2000)})`;
      return graph.query(query, { params: { salt: 1 } }).stats.steps;
    });
    expect(wide).toBeLessThan(1.3 * narrow);
  }
});

test("a float that has left the frame leaves no trace in its sum or its variance", () => {
  const { rows } = graph.query(`SELECT SUM(x) OVER w, VAR_POP(x) OVER w
    FROM UNNEST([1e300, CAST('nan' AS FLOAT64), CAST('inf' AS FLOAT64), 1e17, 0.25, 0.25, 0.25, 0.25]) AS x WITH OFFSET i
    WINDOW w AS (ORDER BY i ROWS 2 PRECEDING) ORDER BY i LIMIT 2 OFFSET 6`);
  expect(rows).toEqual([
    [0.75, 0],
    [0.75, 0],
  ]);
});

test("under SAFE., only the frames that hold a bad value are NULL, and they cost no more for their width", () => {
  const [narrow, wide] = [50, 500].map((width) => {
    const { rows, stats } = graph.query(`SELECT COUNTIF(x IS NULL) FROM (
      SELECT SAFE.APPROX_TOP_SUM(1, IF(i = 1000, -1, 1), 1) OVER (ORDER BY i ROWS ${width} PRECEDING) AS x
      FROM UNNEST(GENERATE_ARRAY(1, 2000)) AS i)`);
    expect(rows).toEqual([[width + 1]]);
    return stats.steps;
  });
  expect(wide).toBeLessThan(1.3 * narrow);
});
