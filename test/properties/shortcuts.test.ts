import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 25) };
const NODES = 9;

const node = fc.nat(NODES - 1);
const small = fc.option(fc.nat(2), { freq: 6 });
const graphs = fc.record({
  teams: fc.array(small, { minLength: NODES, maxLength: NODES }),
  edges: fc.array(fc.tuple(node, node, small), { minLength: 5, maxLength: 10 }),
});

function load({ teams, edges }) {
  const graph = new MemoryGraph();
  const nodes = teams.map((team, k) => `(n${k}:N {k: ${k}, team: ${team}})`);
  graph.query(
    `INSERT ${[...nodes, ...edges.map(([from, to, w]) => `(n${from})-[:R {w: ${w}}]->(n${to})`)].join(", ")}`,
  );
  return graph;
}

const AGAIN = "UNWIND [1, 2, 3] AS round";
/** Enough work for a subquery to be remembered. */
const COSTLY = "UNWIND range(1, 60) AS i";

const QUERIES = [
  // Conditions on every hop
  "MATCH p = (a)-[r*]->(b) WHERE all(e IN r WHERE e.w > 0) RETURN a.k, b.k, length(p)",
  "MATCH p = (a)-[*0..]->(b) WHERE none(n IN nodes(p) WHERE n.team = 1) RETURN a.k, b.k",
  "MATCH p = (a)-[*0..3]-(b)<--(c) WHERE all(n IN nodes(p) WHERE n.team < 2) RETURN DISTINCT a.k, c.k",
  "MATCH p = (a)-->()-[*]->(b) WHERE NOT any(e IN relationships(p) WHERE e.w = 2) RETURN DISTINCT b.k",
  "MATCH p = (a)-[*]->(b) WHERE NOT all(e IN relationships(p) WHERE e.w = 2) RETURN DISTINCT b.k",
  "MATCH p = (a)-[*]->(b) WHERE all(n IN nodes(p) WHERE n.team = a.team) RETURN a.k, b.k",
  "MATCH (a) OPTIONAL MATCH p = (a)-[*]->(b) WHERE all(n IN nodes(p) WHERE n.team + 0 = a.team) RETURN a.k, b.k",
  "MATCH (a)((x)-->(y))+(b) WHERE all(n IN x WHERE n.team <> 0) RETURN a.k, b.k",
  "MATCH (a) OPTIONAL MATCH p = (a)-[*]->(b) WITH a, b, p WHERE none(n IN nodes(p) WHERE n.k = 2) RETURN a.k, b.k",
  // Least lengths
  "MATCH p = (a)-[*]->(b) RETURN a.k, b.k, min(length(p))",
  "MATCH (a {team: 1})-[r*0..]-(b) WITH b, size(r) AS hops RETURN b.team, min(hops), count(DISTINCT b), max(b.k)",
  "MATCH p = (a)-[*]-(b) RETURN a.k, b.k, min(length(p))",
  "MATCH p = (a)-[*]->(b) RETURN b.k, min(length(p)), count(*)",
  "MATCH p = (a)-[*]->(b) WHERE length(p) > 1 RETURN b.k, min(length(p))",
  "MATCH p = (a)-[*]->(b) RETURN b.k, min(length(p)), max(length(p))",
  "MATCH p = (a {k: 0})-[*]-(b) RETURN b.k, length(p) ORDER BY length(p), b.k LIMIT 7",
  "MATCH p = (a {k: 0})-[*]-(b {k: 1}) RETURN length(p) AS hops ORDER BY hops LIMIT 3",
  "MATCH p = (a {k: 0})-[*]->(b) RETURN length(p) AS hops ORDER BY hops DESC LIMIT 1",
  "MATCH (a) OPTIONAL MATCH p = (a)-[*1..4]->(b {team: 1}) RETURN a.k, min(length(p))",
  // EXISTS turned round, and cycles
  `${AGAIN} MATCH (a) RETURN a.k, EXISTS { (a)-[*]->({team: 1}) }`,
  `${AGAIN} MATCH (a) WHERE NOT (a)-[*]-(:N {k: 1}) RETURN a.k`,
  `${AGAIN} MATCH (a) OPTIONAL MATCH (a)-->(b) RETURN a.k, EXISTS { (:N {k: 1})-[*0..]->(b) }`,
  `MATCH (a), (b) RETURN a.k, b.k, EXISTS { (a)-[* {w: 1}]->(b) }, EXISTS { (b)-[*]->(:N {team: a.team}) }`,
  `${AGAIN} MATCH (a) WHERE EXISTS { (a)-[*]->(c:N {k: 1}) WHERE c.team = a.team } RETURN a.k`,
  `${AGAIN} MATCH (a)-[*]->(a) RETURN DISTINCT round, a.k`,
  `${AGAIN} MATCH p = (a)<-[*2..]-(a) RETURN a.k, length(p)`,
  "MATCH (a), (b) WITH a, b ORDER BY a.k LIMIT 99 MATCH (a)-[*..7]->(b) RETURN DISTINCT a.k, b.k",
  "MATCH (a), (b) WITH a, b ORDER BY b.k LIMIT 99 MATCH (a)-[*0..]-(b) RETURN DISTINCT a.k, b.k",
  "MATCH p = ({k: 0})-[*]-({k: 1}) WITH p LIMIT 4 RETURN count(DISTINCT p)",
  // Remembered subqueries
  `${AGAIN} MATCH (a) RETURN a.k, COUNT { MATCH (b {team: a.team}) ${COSTLY} RETURN i }`,
  `MATCH (a) CALL (a) { MATCH (b {team: a.team}) ${COSTLY} RETURN b, sum(i) AS s } RETURN a.k, b.k, s`,
  `MATCH (a) RETURN a.k, EXISTS { ${COSTLY} MATCH (b {team: a.team}) WHERE i = 55 + b.k RETURN b }`,
  `MATCH (a) RETURN COLLECT { ${COSTLY} MATCH (b {team: a.team}) WITH max(b.k) AS most RETURN most + a.k }`,
  `${AGAIN} UNWIND [1, 1.0, '1'] AS x CALL (x) { ${COSTLY} RETURN max(toString(x)) AS t } RETURN t`,
  // United searches, and keys that are the same in every row
  "UNWIND [0, 1, null] AS x MATCH (a:N) WHERE a.k = x OR a.team = x OR (a.k IN [x, 5] AND a.team = 2) RETURN x, a.k",
  "MATCH (a:N)-[e]->(b:N) WHERE a.k = 1 OR b.k = 2 RETURN a.k, b.k",
  "MATCH (a) WITH collect(a.k) AS ks UNWIND ks AS k MATCH ({k: k})-->(b) WITH ks, b, count(*) AS n RETURN size(ks), b.k, n",
  "MATCH (a) WITH a.team AS t, collect(a.k) AS ks UNWIND [1, 2] AS i WITH ks, i, count(*) AS n RETURN size(ks), i, n",
];

const inAnyOrder = (rows) => rows.map((row) => JSON.stringify(row)).sort();

test("the planner's short cuts give the rows of the plain plan", () => {
  fc.assert(
    fc.property(graphs, (shape) => {
      const graph = load(shape);
      for (const query of QUERIES) {
        const [plain, planned] = [false, true].map(
          (optimize) => graph.query(query, { dialect: "cypher", optimize }).rows,
        );
        expect(inAnyOrder(planned), query).toEqual(inAnyOrder(plain));
      }
    }),
    RUNS,
  );
});

test.each([
  "MATCH (a {k: 0}) SET a.team = 7 WITH a MATCH (b) WHERE b.team IN COLLECT { MATCH (c {k: 0}) RETURN c.team } RETURN b.k",
  "MATCH (a) SET a.n = COUNT { MATCH (b) WHERE size(keys(b)) > 2 } RETURN max(a.n)",
  "MATCH (a) SET a.n = COUNT { MATCH (b {team: a.team}) } RETURN a.k, a.n",
  "MATCH (a) SET a.team = COLLECT { MATCH (b) WITH b ORDER BY b.k RETURN sum(b.team) }[0] RETURN a.k, a.team",
  "UNWIND [1, 2] AS i CALL (i) { MATCH (a) SET a.n = COUNT { MATCH (:M) } WITH count(*) AS c CREATE (:M) } MATCH (a:N) RETURN a.n",
  "MATCH (a) WITH a.team AS t, collect(a) AS team FOREACH (x IN team[1..] | DETACH DELETE x) WITH count(*) AS c MATCH (a) RETURN c, a.k",
  "MATCH (a) OPTIONAL MATCH (a)-[e {w: 1}]-() CALL (e) { DELETE e } WITH count(*) AS c MATCH ()-[e]->() RETURN c, e.w",
  "MATCH (a) SET a.n = COUNT { MATCH (b) WHERE b.n IS NOT NULL } RETURN max(a.n)",
  `MATCH (a) CALL (a) { CREATE (:M) } WITH a RETURN max(COUNT { MATCH (:M) ${COSTLY} RETURN i })`,
  "MATCH (a {k: 0}), (b {k: 1}) CREATE (a)-[:S]->(b) WITH a MATCH (a)-[:S]-()-[:S]-(c) RETURN count(*)",
  "MATCH (a) CREATE (a)-[:R]->(:N {k: 20}) WITH DISTINCT 1 AS one MATCH (a)-[:R]->()-[:R]->() RETURN a.k, count(*)",
])("what is kept between writes is not stale: %s", (query) => {
  fc.assert(
    fc.property(graphs, (shape) => {
      const [plain, planned] = [false, true].map(
        (optimize) => load(shape).query(query, { dialect: "cypher", optimize }).rows,
      );
      expect(inAnyOrder(planned)).toEqual(inAnyOrder(plain));
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 5 },
  );
});

test.each(["iso", "cypher"] as const)("a hashed IN agrees with = on each item, in %s", (dialect) => {
  const values = `1; 1.0; 2.5; NULL; 'a'; '2020-01-01'; TRUE; DATE('2020-01-01'); DATE('2020-01-02'); [1, 2]; [1.0, 2];
    [1, NULL]; [3, NULL]; [1]; []; {a: 1, b: 2}; {b: 2, a: 1}; {a: 2, b: 1}; {a: 1, b: NULL}; [[1], 'a']`.split(";");
  const graph = new MemoryGraph();
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...values), { minLength: 8, maxLength: 10, size: "max" }), (items) => {
      const equalities = items.map((_, at) => `x = items[${at}]`).join(" OR ");
      const query = `LET items = [${items}] FOR x IN [${values}] RETURN x IN items, ${equalities}`;
      const { rows } = graph.query(query, { dialect });
      expect(rows.map(([hashed]) => hashed)).toEqual(rows.map(([, compared]) => compared));
    }),
    RUNS,
  );
});
