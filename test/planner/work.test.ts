import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

/** 5,000 nodes with ten edges each. Reading every node takes over 5,000 steps. */
const graph = new MemoryGraph();
graph.query(`FOR k IN GENERATE_ARRAY(0, 4999)
  INSERT (:P {_id: CAST(k AS STRING), k: k, band: MOD(k, 50), name: 'n' || CAST(k AS STRING), plain: k})`);
graph.query(`FOR k IN GENERATE_ARRAY(0, 4999) FOR d IN GENERATE_ARRAY(1, 10)
  MATCH (a {_id: CAST(k AS STRING)}), (b {_id: CAST(MOD(k * 31 + d * d * 17, 5000) AS STRING)})
  INSERT (a)-[:R {w: k * 10 + d}]->(b)`);
for (const index of ["by_k ON P (k)", "by_band ON P (band, k)", "by_name ON P (name)", "by_w ON R (w)"]) {
  graph.query(`CREATE INDEX ${index}`);
}

const params = { k: 7, two: 2, ks: [3, 5], prefix: "n4999" };

/** The second run, which neither plans nor builds an automatic index. */
function run(query: string) {
  graph.query(query, { params });
  const { rows, stats } = graph.query(query, { params });
  return { values: rows.flat(), steps: stats.steps };
}

const planOf = (query: string) => graph.query(query, { params }).rows.flat().join("\n");

test.each([
  ["MATCH (p:P {k: 7}) RETURN p.k", "Index scan by_k", [7]],
  ["MATCH (p:P {k: $k}) RETURN p.k", "Index scan by_k", [7]],
  ["MATCH (p:P) WHERE p.k IN $ks RETURN p.k", "Index scan by_k", [3, 5]],
  ["MATCH (p:P) FILTER p.k BETWEEN $k AND 9 RETURN p.k", "Index scan by_k", [7, 8, 9]],
  ["MATCH (p:P) WHERE p.band = $k AND p.k < 100 RETURN p.k", "Index scan by_band", [7, 57]],
  ["MATCH (p:P) WHERE p.name LIKE 'n499%5' RETURN p.k", "Index scan by_name", [4995]],
  ["MATCH (p:P) WHERE STARTS_WITH(p.name, $prefix) RETURN p.k", "Index scan by_name", [4999]],
  ["MATCH (p:P) RETURN p.k AS k ORDER BY k DESC LIMIT $two", "in index order", [4999, 4998]],
  ["MATCH (a)-[:R {w: $k}]->() RETURN a.k", "Index scan by_w", [0]],
  ["MATCH (p:P {plain: $k}) RETURN p.k", "Look up plain", [7]],
  ["MATCH (p {_id: '7'}) RETURN p.k", "Find by _id", [7]],
  ["MATCH (a:P)-[:R]->(b:P {k: $k}) RETURN COUNT(a.name)", "Index scan by_k (b:P)", [10]],
  ["MATCH (p:P) RETURN p.k LIMIT 2", "Scan (p:P)", [0, 1]],
  ["SELECT k FROM P ORDER BY k LIMIT 2", "in index order", [0, 1]],
  ["WITH t AS (SELECT k FROM P) SELECT k FROM t WHERE k = @k", "Index scan by_k", [7]],
])("%s reads a handful of elements, by %s", (query, operator, expected) => {
  const { values, steps } = run(query);
  expect(values).toEqual(expected);
  expect(steps).toBeLessThan(200);
  expect(planOf(`EXPLAIN ${query}`)).toContain(operator);
});

test("a condition that no index serves reads every element", () => {
  expect(run("MATCH (p:P) WHERE ABS(p.k) = 7 RETURN p.k").steps).toBeGreaterThan(5000);
});

test.each([
  ["counts walks by degrees", "MATCH WALK ()-[:R]->()-[:R]->()-[:R]->() RETURN COUNT(*)", 5_000_000, 500_000],
  ["reaches by a visited set", "MATCH ({_id: '1'})-[:R]->{1,8}(b) RETURN COUNT(DISTINCT b)", 5000, 100_000],
  [
    "searches from both ends",
    "MATCH p = ANY SHORTEST ({_id: '1'})-[:R]->+({_id: '4000'}) RETURN PATH_LENGTH(p)",
    3,
    600,
  ],
  ["joins by hashing", "SELECT COUNT(*) FROM P AS a JOIN P AS b ON a.plain = b.plain + 1", 4999, 100_000],
  [
    "hashes a computed key between two patterns",
    "MATCH (a:P), (b:P) WHERE a.plain + 1 = b.plain * 2 RETURN COUNT(*)",
    2500,
    200_000,
  ],
  [
    "hashes a subquery's rows once",
    "MATCH (a:P) WHERE EXISTS { MATCH (b:P) WHERE b.plain <> 0 AND 100 / b.plain = a.k + 0 } RETURN COUNT(*)",
    9,
    200_000,
  ],
  [
    "hashes a WITH table once",
    "WITH t AS (SELECT k FROM P) SELECT COUNT(*) FROM t AS a WHERE NOT EXISTS (SELECT 1 FROM t AS b WHERE b.k = a.k + 2)",
    2,
    200_000,
  ],
  [
    "keeps a recursion's hash table",
    "WITH RECURSIVE r AS (SELECT 0 AS n UNION ALL SELECT k FROM r JOIN P ON plain - 1 = n) SELECT COUNT(*) FROM r",
    5000,
    300_000,
  ],
  [
    "joins connected tables first",
    "SELECT COUNT(*) FROM P AS a, P AS b, P AS c WHERE a.plain = c.plain AND b.plain = c.k",
    5000,
    200_000,
  ],
  [
    "fills a shrinking frame backwards",
    "SELECT SUM(rest) FROM (SELECT COUNT(*) OVER (ORDER BY k ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) AS rest FROM P)",
    12_497_500,
    200_000,
  ],
  ["finds one long trail to each end", "MATCH ({_id: '1'})-[:R]->{2,}(b) RETURN COUNT(DISTINCT b)", 5000, 5_000_000],
])("the planner %s", (_, query, value, mostSteps) => {
  const { values, steps } = run(query);
  expect(values).toEqual([value]);
  expect(steps).toBeLessThan(mostSteps);
});

test.each([
  ["ANY CHEAPEST", 12],
  ["SHORTEST 3", 3 * 12],
  ["SHORTEST 3 SIMPLE", 2 + 3 * 11],
  ["CHEAPEST 2 ACYCLIC", 1 + 2 * 11],
])("%s does not list the trails of a clique in search of a way back over its one bridge", (selector, paths) => {
  const clique = new MemoryGraph();
  clique.query("FOR k IN GENERATE_ARRAY(0, 11) INSERT (:In {k: k})");
  clique.query("MATCH (a:In), (b:In) WHERE a.k < b.k INSERT (a)-[:R]->(b)");
  clique.query("MATCH (b:In {k: 0}) INSERT (:Out)-[:R]->(b)");
  const mode = selector.includes("SIMPLE") ? "REPEATABLE ELEMENTS" : "";
  const { rows, stats } = clique.query(`MATCH ${mode} p = ${selector} (:Out)-[e COST 1]-+(b) RETURN COUNT(*)`);
  expect(rows).toEqual([[paths]]);
  expect(stats.steps).toBeLessThan(1_000_000);
});

test("PROFILE gives each operator's rows, and the keys that a cold run reads", () => {
  const query = "PROFILE MATCH (p:P {k: 7})->(q) RETURN q.k";
  expect(planOf(query)).toMatch(/Expand \(p\)-\[\]->\(q\) +\[estimated \d+, rows 10, steps \d+, keys read \d+\]/);
  graph.store.forget();
  expect(planOf(query)).toMatch(/Index scan by_k .*rows 1, steps \d+, keys read [1-9]/);
});

test("EXPLAIN makes no write, and PROFILE does", () => {
  const small = new MemoryGraph();
  const count = () => small.query("MATCH (n) RETURN COUNT(*)").rows;
  small.query("EXPLAIN INSERT (:N)");
  expect(count()).toEqual([[0]]);
  small.query("PROFILE INSERT (:N)");
  expect(count()).toEqual([[1]]);
});
