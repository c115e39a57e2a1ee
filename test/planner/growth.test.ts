import { beforeAll, describe, expect, test } from "vitest";
import { ledger } from "../../src/common/ledger.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const EACH = "FOR i IN GENERATE_ARRAY(0, $n - 1)";

/** The statements that build each graph, at the size `$n`. */
const GRAPHS = {
  hubs: ["INSERT (:Hub {id: 1}), (:Hub {id: 2})"],
  indexedHubs: ["CREATE INDEX child ON Child (id)", "CREATE INDEX org ON T (org)", "INSERT (:Hub {id: 1})"],
  rows: [`${EACH} INSERT (:T {org: 'x', id: i, d: MOD(i, 3)})`],
  star: [`INSERT (h:Hub) WITH h ${EACH} INSERT (h)-[:R]->(:Leaf {id: i})`],
  chain: [
    `${EACH} INSERT (:N {i: i, last: i = $n - 1})`,
    "MATCH (a:N) MATCH (b:N {i: a.i + 1}) INSERT (a)-[:R {w: 1}]->(b)",
  ],
  /** Every node reaches every other, by exponentially many trails. */
  ring: [
    `${EACH} INSERT (:N {i: i, team: MOD(i, 10), name: CAST(i AS STRING)})`,
    "MATCH (a:N) FOR d IN [1, 7, 11] MATCH (b:N {i: MOD(a.i + d, $n)}) INSERT (a)-[:R {w: d}]->(b)",
  ],
  /** Groups of 50 with exponentially many trails and no cycle, and then one cycle. */
  dependencies: [
    `${EACH} INSERT (:N {i: i})`,
    `MATCH (a:N) FOR d IN [1, 2, 3] MATCH (b:N {i: a.i + d}) WHERE DIV(a.i, 50) = DIV(b.i, 50) INSERT (a)-[:R]->(b)`,
    "INSERT (a:N {i: -1})-[:R]->(:N {i: -1})-[:R]->(a)",
  ],
  /** Each node depends on the two before it, so most reach most others. Only the middle two make a cycle. */
  ladder: [
    `${EACH} INSERT (:N {i: i})`,
    "MATCH (a:N) FOR d IN [1, 2] MATCH (b:N {i: a.i - d}) INSERT (a)-[:R {w: d}]->(b)",
    "MATCH (a:N {i: DIV($n, 2)})-[{w: 1}]->(b) INSERT (b)-[:R {w: 9}]->(a)",
  ],
  /** Trees of groups and of folders, with ten documents in each folder. A group may view one folder of its own. */
  permissions: [
    `${EACH} INSERT (:User {id: i})-[:MEMBER]->(:Team {id: i})-[:VIEWER]->(:Folder {id: $n - 1 - i})`,
    "MATCH (a:Team) WHERE a.id > 0 MATCH (b:Team {id: DIV(a.id, 4)}) INSERT (a)-[:MEMBER]->(b)",
    "MATCH (a:Folder) WHERE a.id > 0 MATCH (b:Folder {id: DIV(a.id, 5)}) INSERT (a)-[:PARENT]->(b)",
    "MATCH (f:Folder) FOR k IN GENERATE_ARRAY(0, 9) INSERT (:Doc {id: 10 * f.id + k})-[:PARENT]->(f)",
  ],
};

const SMALL = 600;
const FACTOR = 4;
const shared = new Map<string, MemoryGraph>();

// Other files share this isolate, and a cache that they have crowded would add page reads to the steps.
beforeAll(() => {
  ledger.beginRequest({ ...DEFAULT_LIMITS, isolateBytes: 0 });
  ledger.balance();
  ledger.beginRequest(DEFAULT_LIMITS);
});

function build(name: keyof typeof GRAPHS, n: number) {
  const graph = new MemoryGraph();
  for (const statement of GRAPHS[name]) graph.query(statement, { params: { n } });
  return graph;
}

/** A read is measured on its second run, which neither plans nor builds an automatic index. */
function run(name: keyof typeof GRAPHS, query: string, n: number) {
  const options = { params: { n } };
  if (/\b(MERGE|SET|REMOVE|DELETE|INSERT)\b/.test(query)) {
    const graph = build(name, n);
    return { graph, ...graph.query(query, options) };
  }
  const graph = shared.get(`${name} ${n}`) ?? build(name, n);
  shared.set(`${name} ${n}`, graph);
  graph.query(query, options);
  return { graph, ...graph.query(query, options) };
}

/** `check` reads the outcome of a write. `mostGrowth` bounds the steps at the larger size, as a multiple. */
function expectGrowth([name, query, value, check]: Shape, mostGrowth: number) {
  const [small, large] = [SMALL, SMALL * FACTOR].map((n) => {
    const { graph, rows, stats } = run(name, query, n);
    expect(check === undefined ? rows : graph.query(check).rows).toEqual([[value(n)]]);
    return stats.steps;
  });
  expect(large / small).toBeLessThan(mostGrowth);
}

type Shape = [graph: keyof typeof GRAPHS, query: string, value: (n: number) => unknown, check?: string];

const all = (n: number) => n;
const count = (pattern: string) => `MATCH ${pattern} RETURN COUNT(*)`;
const VIEWS = "-[:MEMBER]->*()-[:VIEWER]->()<-[:PARENT]-*";
const FROM_0 = "MATCH (a:N {i: 0})";
const TO_LAST = "(b:N {i: $n - 1}) RETURN PATH_LENGTH(p)";

describe("work does not grow with the graph", () => {
  test.each<Shape>([
    ["permissions", `MATCH (:User {id: 5})${VIEWS}(d:Doc) RETURN COUNT(DISTINCT d.id)`, () => 30],
    ["permissions", `MATCH (:User {id: 5})${VIEWS}(d:Doc) RETURN COUNT(d.id)`, () => 30],
    ["chain", "MATCH p = ANY SHORTEST (:N {i: 0})-[:R]->+(:N {i: 5}) RETURN PATH_LENGTH(p)", () => 5],
    ["chain", "MATCH p = ANY CHEAPEST (:N {i: 0})-[e COST e.w]->+(:N {i: 5}) RETURN PATH_LENGTH(p)", () => 5],
    ["ring", `${FROM_0}-[:R]->+(b) RETURN b.i >= 0 LIMIT 1`, () => true],
    ["ring", "MATCH (:N)-[:R]->+(b) RETURN DISTINCT b.i >= 0 LIMIT 1", () => true],
    ["ring", `RETURN EXISTS { ${FROM_0}-[:R]->+(b WHERE b.i > 20) }`, () => true],
    ["rows", count("(t:T) WHERE t.id = 1 OR t.id = 2 OR (t.org = 'y' AND t.id IN [3, 4])"), () => 2],
    ["ring", `MATCH p = (:N {i: 0})-[:R]->+(:N {i: 8}) RETURN PATH_LENGTH(p) AS k ORDER BY k LIMIT 1`, () => 2],
    ["ring", "MATCH p = (:N {i: 0})-[:R]->+(:N {i: 22}) RETURN PATH_LENGTH(p) > 0 LIMIT 1", () => true],
    ["dependencies", count("(:N {i: 1})-[:R]->+(:N {i: 0})"), () => 0],
  ])("%s: %s", (...shape) => expectGrowth(shape, 1.5));
});

describe("work grows no faster than the graph", () => {
  test.each<Shape>([
    // Counting through inequalities and anti-joins
    ["star", count("(a:Leaf)-[:R]-(:Hub)-[:R]-(c:Leaf)"), (n) => n * (n - 1)],
    ["star", count("WALK (a:Leaf)-[:R]-()-[:R]-(c:Leaf) WHERE a <> c"), (n) => n * (n - 1)],
    ["star", count("(a:Leaf)-[:R]-()-[:R]-(c) WHERE a <> c AND NOT EXISTS { (a)-[:R]-(c) }"), (n) => n * (n - 1)],
    ["star", count("WALK (a:Leaf)-[:R]-(:Hub)-[:R]-(c)-[:R]-(a)"), () => 0],
    // Writes that need only different rows
    ["ring", `${FROM_0}-[:R]->*(b) DETACH DELETE b`, () => 0, count("()")],
    ["ring", `${FROM_0}-[:R]-+(b) SET b.root = a.name, b:Seen`, all, count("(:Seen {root: '0'})")],
    ["ring", `${FROM_0}-[:R]->*(b) REMOVE b.name SET b += {x: 1}`, all, count("(b {x: 1}) WHERE b.name IS NULL")],
    ["ring", `${FROM_0}-[:R]->*()-[e:R]->() DELETE e`, () => 0, count("()->()")],
    ["ring", `${FROM_0}-[:R]->+(b) MERGE (:Copy {i: b.i})`, all, count("(:Copy)")],
    // Paths
    ["ring", `${FROM_0}-[:R]->+()-[e:R]->() RETURN COUNT(DISTINCT e)`, (n) => 3 * n],
    ["ring", `${FROM_0}-[:R]->*()-[:R]->*(b) RETURN COUNT(DISTINCT b)`, all],
    ["dependencies", "MATCH (p)-[:R]->+(p) RETURN p.i LIMIT 1", () => -1],
    ["dependencies", "MATCH c = (p)-[:R]->+(p) RETURN SUM(PATH_LENGTH(c))", () => 4],
    ["chain", `MATCH p = ANY SHORTEST (:N {i: 0})-[:R]->+${TO_LAST}`, (n) => n - 1],
    ["chain", `MATCH p = ALL SHORTEST (:N {i: 0})-[:R]-+${TO_LAST}`, (n) => n - 1],
    ["chain", `MATCH p = ANY CHEAPEST (:N {i: 0})-[e COST e.w]->+${TO_LAST}`, (n) => n - 1],
    ["chain", `MATCH p = SHORTEST 2 (:N {i: 0})-[:R]->+${TO_LAST}`, (n) => n - 1],
    ["chain", "MATCH p = ANY SHORTEST (:N {i: 0})-[]->+(b WHERE b.last) RETURN PATH_LENGTH(p)", (n) => n - 1],
    ["ring", `${FROM_0}-[:R]->+(b) RETURN DISTINCT b LIMIT 1000000 NEXT RETURN COUNT(*)`, all],
    ["ring", `${FROM_0}-[:R]->+(b WHERE b.i + 1 = $n) RETURN b.i LIMIT 1`, (n) => n - 1],
    ["ring", "MATCH ANY WALK (:N {team: 0})-[e:R WHERE e.w = 1]->{2,}(b) RETURN COUNT(DISTINCT b)", all],
    ["ring", "MATCH (:N {team: 1})-[:R]->+(b) RETURN COUNT(DISTINCT b)", all],
    ["ring", "MATCH (:N {team: 1})-[:R]-+(b) WHERE b.team <> 2 RETURN COUNT(DISTINCT b.name)", (n) => 0.9 * n],
    ["ring", `${FROM_0}-[r:R]->+(b) WHERE ALL(e IN r WHERE e.w < 9) RETURN COUNT(DISTINCT b)`, all],
    [
      "ring",
      "MATCH p = (:N {i: 0})-[:R]->+(b) WHERE NONE(x IN NODES(p) WHERE x.team = 5) RETURN COUNT(DISTINCT b)",
      (n) => 0.9 * n,
    ],
    ["ring", "MATCH p = (:N {i: 0})-[:R]->{1,9}(b {i: 9}) RETURN MIN(PATH_LENGTH(p))", () => 3],
    ["ring", `${FROM_0} OPTIONAL MATCH p = (a)-[:R]->+(b {i: 9}) RETURN MIN(PATH_LENGTH(p))`, () => 3],
    [
      "ring",
      `${FROM_0} CALL (a) { MATCH (a)-[:R]->+(b) RETURN b UNION ALL RETURN a AS b } RETURN COUNT(DISTINCT b)`,
      all,
    ],
    [
      "ring",
      `SELECT COUNT(DISTINCT i) FROM GRAPH_TABLE(test MATCH TRAIL (:N {i: 0})-[:R]->+(b) RETURN b.i) JOIN N USING (i)`,
      all,
    ],
    [
      "ladder",
      "MATCH (:N {i: $n - 1})-[:R]->+(d) MATCH (:N {i: 99 + DIV($n, 2)})-[:R]->+(d) RETURN COUNT(DISTINCT d)",
      (n) => 99 + n / 2,
    ],
    ["ladder", "MATCH (p)-[:R]->+(p) RETURN COUNT(DISTINCT p)", () => 2],
    ["ladder", count("(p:N) WHERE EXISTS { (p)-[:R]->+(:N {i: 10}) }"), (n) => n - 11],
    ["ladder", count("(a:N {i: 10}), (p:N) WHERE NOT EXISTS { (p)-[:R]->+(a) }"), () => 11],
    // Subqueries that many rows share
    ["rows", count("(a:T) WHERE a.id > VALUE { MATCH (b:T {d: a.d}) RETURN AVG(b.id) }"), (n) => n / 2],
    [
      "rows",
      "MATCH (a:T) CALL () { MATCH (b:T) RETURN MAX(b.id) AS top } FILTER a.id < top RETURN COUNT(*)",
      (n) => n - 1,
    ],
    ["rows", count("(a:T) WHERE NOT EXISTS { MATCH (b:T {d: a.d}) WHERE b.id < 0 }"), all],
    ["rows", "MATCH (a:T) WHERE a.id IN { MATCH (b:T) RETURN b.id * 2 } DELETE a", (n) => n / 2, count("()")],
    ["rows", `MATCH (a:T) SET a.k = a.id ${count("(b:T) WHERE b.k + 0 = a.id + 1")}`, (n) => n - 1],
    [
      "rows",
      "MATCH (a:T) SET a.gap = VALUE { MATCH (b:T) RETURN MAX(b.id) } - a.id",
      (n) => n - 1,
      "MATCH (a) RETURN MAX(a.gap)",
    ],
    ["rows", "MATCH (a:T) SET a.low = a.id IN GENERATE_ARRAY(1, $n, 2)", (n) => n / 2, count("({low: TRUE})")],
    ["rows", "MATCH (a:T) WITH COLLECT(a.id) AS ids FOR i IN ids FILTER i IN ARRAY_REVERSE(ids) RETURN COUNT(*)", all],
    [
      "rows",
      "SELECT COUNT(*) FROM T WHERE (id, NULLIF(d, 0)) IN (SELECT (id, NULLIF(d, 0)) FROM T)",
      (n) => (2 * n) / 3,
    ],
    [
      "rows",
      "SELECT COUNT(*) FROM T a WHERE EXISTS (SELECT 1 FROM T b JOIN T c ON b.id = c.id + 1 WHERE c.id = a.id)",
      (n) => n - 1,
    ],
    ["rows", "SELECT COUNT(*) FROM T WHERE (id, d) IN (SELECT (id + 3, d) FROM T)", (n) => n - 3],
    [
      "rows",
      "SELECT COUNTIF(DATE_FROM_UNIX_DATE(id) IN (SELECT DATE_FROM_UNIX_DATE(2 * id) FROM T)) FROM T",
      (n) => n / 2,
    ],
    ["rows", "MATCH (a:T) WITH COLLECT(a) AS ts FOR t IN ts WITH ts, t, COUNT(*) AS k RETURN MAX(SIZE(ts))", all],
    [
      "rows",
      "WITH RECURSIVE r AS (SELECT 0 AS id UNION ALL SELECT T.id FROM T JOIN r ON T.id = r.id + 1) SELECT COUNT(*) FROM r",
      all,
    ],
    // Look-ups and MERGE
    ["ring", `${EACH} ${count("(a:N) WHERE a.i = i + 1 OR a.name = CAST(i AS STRING)")}`, (n) => 2 * n - 1],
    ["rows", `${EACH} ${count("(:T {org: 'x', id: i})")}`, all],
    ["rows", `${EACH} ${count("(t:T {id: i}) WHERE t.org IN ['x', 'y']")}`, all],
    ["hubs", `${EACH} MERGE (:T {org: 'x', id: DIV(i, 2)})`, (n) => n / 2, count("(:T)")],
    ["indexedHubs", `${EACH} MERGE (:T {org: 'x', id: DIV(i, 2)})`, (n) => n / 2, count("(:T)")],
    ["hubs", `MATCH (h:Hub {id: 1}) ${EACH} MERGE (h)-[:Has]->(:Child {id: i})`, all, count("(:Child)")],
    ["indexedHubs", `MATCH (h:Hub) ${EACH} MERGE (h)-[:Has]->(:Child {id: i})`, all, count("(:Child)")],
    ["star", `MATCH (h:Hub) ${EACH} MERGE (h)-[:R]->(:Leaf {id: i})`, all, count("(:Leaf)")],
    [
      "hubs",
      `MATCH (a {id: 1}), (b {id: 2}) ${EACH} MERGE (a)-[:R {k: DIV(i, 2)}]->(b)`,
      (n) => n / 2,
      count("()->()"),
    ],
    // Computed equalities
    ["rows", count("(a:T), (b:T) WHERE b.org = 'x' AND b.id + 1 = a.id"), (n) => n - 1],
    [
      "rows",
      count("(a:T), (b:T) WHERE a.org = b.org AND b.d <> 0 AND b.id * b.d / b.d = a.id + 0"),
      (n) => (2 * n) / 3,
    ],
    ["rows", `${EACH} ${count("(b:T {org: 'x'}) WHERE b.id + 0 = i")}`, all],
    ["rows", count("(a:T), (b:T) LET k = b.id + 1 FILTER a.d >= 0 AND k = a.id * 1"), (n) => n - 1],
    [
      "rows",
      "MATCH (a:T), (b:T) WHERE a.id > b.id AND b.id + 1 = a.id + 0 INSERT (a)-[:E]->(b)",
      (n) => n - 1,
      count("()->()"),
    ],
    ["ring", count("(a:N), (:N)-[:R]->(c) WHERE a.team >= 0 AND c.i + 0 = a.i * 1"), (n) => 3 * n],
  ])("%s: %s", (...shape) => expectGrowth(shape, 1.5 * FACTOR));
});

test.each([100, 200])(
  "a count through an anti-join in a clique of %i takes a small part of a step for each path",
  (n) => {
    const graph = build("rows", n);
    graph.query("MATCH (a:T), (b:T) WHERE a.id < b.id AND b.id <> a.id + 1 INSERT (a)-[:R]->(b)");
    const { rows, stats } = graph.query(
      count("(a:T)-[:R]-(:T)-[:R]-(c:T) WHERE a <> c AND NOT EXISTS { (a)-[:R]-(c) }"),
    );
    // Only nodes with consecutive ids have no edge. The two pairs at the ends share one more neighbour than the others.
    expect(rows).toEqual([[2 * ((n - 1) * (n - 4) + 2)]]);
    expect(stats.steps / n ** 3).toBeLessThan(0.2);
  },
);

test("a reach from a property costs what one from an _id does", () => {
  const { graph } = run("ring", count("()"), SMALL * FACTOR);
  const [[id]] = graph.query(`${FROM_0} RETURN a._id`).rows;
  const stepsFrom = (start: string) =>
    run("ring", `MATCH ${start}-[:R]->+(b) RETURN COUNT(DISTINCT b)`, SMALL * FACTOR).stats.steps;
  const byId = stepsFrom(`({_id: '${id}'})`);
  expect(stepsFrom("(:N {i: 0})")).toBeLessThan(1.1 * byId);
  expect(stepsFrom("(:N {team: 0})")).toBeLessThan(1.5 * byId);
});

test.each([SMALL, SMALL * FACTOR])("ANY CHEAPEST across %i nodes takes a few steps for each edge", (n) => {
  const { rows, stats } = run(
    "ring",
    "MATCH ANY CHEAPEST (:N {i: 0})-[e COST e.w * e.w]->+(b {i: $n - 1}) RETURN COUNT(*)",
    n,
  );
  expect(rows).toEqual([[1]]);
  expect(stats.steps / (3 * n)).toBeLessThan(20);
});

test.each([50, 100])("CHEAPEST 2 to each of %i nodes costs a few searches for each", (n) => {
  const { rows, stats } = run("ring", "MATCH CHEAPEST 2 (:N {i: 0})-[e COST e.w * e.w]-+() RETURN COUNT(*)", n);
  expect(rows).toEqual([[2 * n]]);
  expect(stats.steps / (n * 3 * n)).toBeLessThan(250);
});
