import { expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { MemoryKv } from "../../src/storage/index.ts";
import { DOCUMENTS, TEXT_ROOTS } from "../../src/storage/indexes/text/spaces.ts";
import { backupOf, restored } from "../backup/support.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { keysIn, nodeLine, pageSpaces, repeated, sample, seededRandom } from "./support.ts";

const INSERT = "INSERT (:N {_id: $id, body: $body})";
const BEST = "MATCH (n:N) WHERE SEARCH(n.body, $q) RETURN n._id, SCORE(n.body, $q) AS s ORDER BY s DESC LIMIT 3";

/** Every text has w1, and few have a word with a high number. */
function bodyOf(seed: number, length = 200) {
  const random = seededRandom(seed + 1000);
  return Array.from({ length }, () => `w${Math.floor(20_000 ** (random(1e6) / 1e6))}`).join(" ");
}

function indexed() {
  const graph = new MemoryGraph();
  graph.query("CREATE SEARCH INDEX bodies ON N (body)");
  return graph;
}

/** 2,000 documents in five segments. */
const { entries } = [0, 1, 2, 3, 4].reduce(
  (graph, part) =>
    graph.import(repeated(400, (at) => nodeLine(`n${400 * part + at}`, { body: bodyOf(400 * part + at) }))),
  indexed(),
).kv;

const library = (limits = {}) => new MemoryGraph({ ...DEFAULT_LIMITS, ...limits }, new MemoryKv(entries));
const best = (graph: MemoryGraph, q: string) => graph.query(BEST, { params: { q } });

function rootOf({ store }: MemoryGraph) {
  const snapshot = store.read();
  const { root } = snapshot.pages.get(TEXT_ROOTS, snapshot.catalog.indexes[0].root);
  snapshot.close();
  return root;
}

const isMerging = (graph: MemoryGraph) => rootOf(graph).segments.some(({ merge }) => merge !== null);

test("a document of 200 words writes under 10 keys on average, and segments stay few", () => {
  const graph = indexed();
  const keys = Array.from({ length: 500 }, (_, at) => {
    return graph.query(INSERT, { params: { id: `n${at}`, body: bodyOf(at) } }).stats.storageWrites;
  });
  expect(keys.reduce((sum, count) => sum + count) / keys.length).toBeLessThan(8);
  expect(Math.max(...keys)).toBeLessThan(60);
  expect(rootOf(graph).segments.length).toBeLessThan(18);
  expect(graph.store.checkIntegrity().problems).toEqual([]);
});

test("small writes carry out a large merge in steps, which count against no limit of theirs", () => {
  const limits = { ...DEFAULT_LIMITS, steps: 20_000 };
  const { kv } = library();
  const query = 'w1 OR "w2 w3" OR w77*';
  const remove = (graph: MemoryGraph, id: string) => graph.query("MATCH (n {_id: $id}) DELETE n", { params: { id } });
  // The next delete from the first segment leaves it over half outdated.
  new MemoryGraph(DEFAULT_LIMITS, kv).query("MATCH (n) WHERE CAST(SUBSTR(n._id, 2) AS INT64) < 200 DELETE n");
  const steps: number[] = [];
  for (let next = 200, graph = new MemoryGraph(limits, kv); next === 200 || isMerging(graph); next++) {
    steps.push(remove(graph, `n${next}`).stats.steps);
    if (steps.at(-1) < limits.steps) continue;
    const reopened = new MemoryGraph(DEFAULT_LIMITS, new MemoryKv(kv.entries));
    const found = best(reopened, query).rows;
    expect(reopened.store.checkIntegrity().problems).toEqual([]);
    reopened.batch(["DROP INDEX bodies", "CREATE SEARCH INDEX bodies ON N (body)"]);
    expect(found).toEqual(best(reopened, query).rows);
  }
  expect(steps.filter((count) => count > limits.steps).length).toBeGreaterThan(1);
  expect(steps.filter((count) => count < limits.steps).length).toBeGreaterThan(10);
});

test("deleted text leaves storage, and so does a dropped index", () => {
  const [emptied, dropped] = [library(), library()];
  emptied.query("MATCH (n) REMOVE n.body");
  expect(["postings", "termDirectories", "documents"].flatMap((space) => keysIn(emptied.kv, space))).toEqual([]);
  expect(rootOf(emptied).segments).toEqual([]);
  dropped.query("DROP INDEX bodies");
  expect(pageSpaces(dropped.kv).filter((space) => /text|post|term|doc/.test(space))).toEqual([]);
});

test("a ranked search reads a page or two of each segment, and no text", () => {
  const { rows, stats } = best(library(), "w500 OR w501");
  expect(rows).toHaveLength(3);
  expect(stats.storageReads).toBeLessThan(20);
  expect(best(library(), "w1").stats.steps).toBeLessThan(25 * 2000);
});

test.each([
  ["after the pattern", "MATCH (n:N) FILTER SEARCH(n.body, 'w1 ' || $q) RETURN COUNT(*)"],
  ["with no label", "MATCH (n) WHERE SEARCH(n.body, $q) RETURN COUNT(*)"],
  ["under an OR", "MATCH (n:N) WHERE SEARCH(n.body, $q) OR n._id = '' RETURN COUNT(*)"],
])("a SEARCH %s soon turns to the index", (_, query) => {
  const graph = library();
  const options = { params: { q: "w20" } };
  const plain = graph.query("MATCH (n:N) WHERE SEARCH(n.body || '', $q) RETURN COUNT(*)", options);
  const { rows, stats } = graph.query(query, options);
  expect(rows).toEqual(plain.rows);
  expect(stats.steps).toBeLessThan(plain.stats.steps / 10);
});

test("a pattern starts from the index, unless it has a better start", () => {
  const graph = library();
  graph.query("MATCH (n) SET n.kind = 'note' INSERT (:Author)-[:Wrote]->(n)");
  const planOf = (match: string) => graph.query(`EXPLAIN ${match} WHERE SEARCH(n.body, 'w9') RETURN n`).rows.join();
  expect(planOf("MATCH (:Author)-[:Wrote]->(n:N)")).toContain("Search index bodies");
  expect(planOf("MATCH (n:N {kind: 'note'})")).toContain("Search index bodies");
  expect(planOf("MATCH (n:N {_id: 'n1'})")).not.toContain("Search index");
});

test("a phrase with more words than get a cursor is found too", () => {
  const graph = library();
  const words = bodyOf(7).split(" ").slice(0, 60);
  expect(best(graph, `"${words.join(" ")}"`).rows.map(([id]) => id)).toEqual(["n7"]);
  expect(best(graph, `"${words.join(" ")} w1 w1 w1"`).rows).toEqual([]);
});

test("a wildcard and a fuzzy word find their words among those that they skip", () => {
  const graph = library();
  const count = (query: string) => graph.query(`${query} RETURN COUNT(*)`).rows[0][0];
  const found = (words: string) => count(`CALL db.index.fulltext.queryNodes('bodies', '${words}') YIELD node`);
  const having = (words: string) => count(`MATCH (n:N) WHERE REGEXP_CONTAINS(n.body, r'\\b(${words})\\b')`);
  expect(found("w*000")).toBe(having("w[0-9]*000"));
  expect(found("x1000~1")).toBe(having("w1000"));
  expect(found("x1000~1")).toBeGreaterThan(10);
});

test("one word may fill a text, or many pages", () => {
  const graph = indexed().import(repeated(3, (at) => nodeLine(`n${at}`, { body: `${"a ".repeat(70_000)}b${at}` })));
  expect(best(graph, '"a a b1"').rows.map(([id]) => id)).toEqual(["n1"]);
  expect(graph.query("CALL db.index.fulltext.queryNodes('bodies', '?0') YIELD node RETURN node._id").rows).toEqual([
    ["n0"],
  ]);
  expect(graph.store.checkIntegrity().problems).toEqual([]);
});

test("a backup carries the index", () => {
  const graph = library();
  const copy = restored([backupOf(graph)]);
  expect(best(copy, 'w30 "w1 w2" w4*').rows).toEqual(best(graph, 'w30 "w1 w2" w4*').rows);
  expect(copy.store.checkIntegrity().problems).toEqual([]);
});

test("the integrity check notices an index that has lost an element", () => {
  const { store, limits } = library();
  const writer = store.begin(new Budget(limits));
  const [number] = writer.pages.get(TEXT_ROOTS, writer.catalog.indexes[0].root).root.groups.values();
  const page = writer.pages.get(DOCUMENTS, number).copy(0, 1);
  page.stamps[5] = page.stamps[1999];
  writer.draft.put(DOCUMENTS, number, page);
  writer.commit();
  expect(store.checkIntegrity().problems).toEqual([
    "The totals of the index bodies are wrong",
    "The index bodies disagrees with its nodes",
  ]);
});

/** It must never be made again. It has a file in the root, outdated postings, and a merge that is under way. */
test("a stored index opens", () => {
  const graph = new MemoryGraph(DEFAULT_LIMITS, sample("text-index"));
  expect(isMerging(graph)).toBe(true);
  expect(graph.store.checkIntegrity().problems).toEqual([]);
  expect(best(graph, "ZOE 東京").rows.map(([id]) => id)).toEqual(["mixed"]);
  graph.query("MATCH (n:N) WHERE n._id <> 'mixed' DELETE n");
  // With one text, of average length, a word's score is its idf.
  expect(best(graph, "zoe").rows).toEqual([["mixed", expect.closeTo(Math.log(4 / 3), 12)]]);
});

test.each([" ", " OR "])("a word that is repeated with '%s' is looked for once", (separator) => {
  const [once, often] = [best(library(), "w1"), best(library(), Array(50).fill("w1").join(separator))];
  expect(often.rows).toEqual(once.rows);
  expect(often.stats.steps).toBeLessThan(1.2 * once.stats.steps);
});

test("an index that is too large for one request says how to fill it in parts, and that works", () => {
  const graph = library({ steps: 500_000 });
  expect(() => graph.query("CREATE SEARCH INDEX again ON N (body)")).toThrow(
    expect.objectContaining({ limit: "steps", hint: expect.stringContaining("new label") }),
  );
  graph.query("DROP INDEX bodies");
  graph.query("CREATE SEARCH INDEX again ON Indexed (body)");
  const fill = "MATCH (n:N&!Indexed) LIMIT 250 SET n:Indexed RETURN COUNT(*)";
  while (graph.query(fill).rows[0][0] > 0);
  const { rows } = graph.query(BEST.replace(":N", ":Indexed"), { params: { q: "w7" } });
  expect(rows).toEqual(best(library(), "w7").rows);
});
