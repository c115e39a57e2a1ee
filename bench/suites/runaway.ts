import assert from "node:assert/strict";
import { loadItems } from "../lib/bulk/items.ts";
import { RandomGraph } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { loadParts, Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { timed } from "../lib/timing.ts";

const PAIRS = "MATCH (a), (b)";

/** So long a condition leaves nearly all of the steps to its calls. */
const anyOf = (condition: string): string => `${`${condition} OR `.repeat(50)}a.age < 0`;

const RUNAWAYS = {
  "A cross product": `${PAIRS} WHERE a.age + b.age < 0 RETURN COUNT(*)`,
  "Every trail": "MATCH TRAIL ()-[]->+(b) RETURN MAX(b.age + RAND())",
  "Every match of an automaton": "MATCH (a) (-[]->-[]->){1,9} (b) RETURN SUM(b.age)",
  "Cheapest paths between all pairs": "MATCH ANY CHEAPEST (a)-[e COST e.weight + 1]->+(b) RETURN COUNT(*)",
  "Reach from every node": "MATCH (a)-[]->+(b) RETURN a.age, COUNT(DISTINCT b)",
  "Counting through an anti-join": "MATCH (a)-()-()-()-(b)-(c) WHERE a <> c AND NOT EXISTS { (a)-(c) } RETURN COUNT(*)",
  "Closing cycles": "MATCH (a)-()-()-()-()-()-(a) RETURN COUNT(*)",
  "Every short trail to a known end": "MATCH TRAIL (a)-[]->{1,9}(a) RETURN COUNT(*)",
  "The three cheapest trails": "MATCH CHEAPEST 3 TRAIL (a)-[e COST e.weight + 1]-{1,2}(b) RETURN COUNT(*)",
  "A grouping": `${PAIRS} RETURN a.age, b.name, COUNT(*) ORDER BY a.age LIMIT 1`,
  "A top 10 that keeps changing":
    "FOR a IN GENERATE_ARRAY(1, 99999) FOR b IN GENERATE_ARRAY(1, 99999) RETURN a ORDER BY a DESC, b DESC LIMIT 10",
  "Regular expressions": `${PAIRS} WHERE REGEXP_CONTAINS(a.name || b.name, '(s|n)+.*x$') RETURN COUNT(*)`,
  FORMAT: `${PAIRS} WHERE FORMAT('%s %05.2f', a.name, b.age / 3) LIKE '%x%' RETURN COUNT(*)`,
  "Time zones": `${PAIRS} WHERE EXTRACT(DAY FROM TIMESTAMP_SECONDS(CAST(RAND() * 2e9 AS INT64)) AT TIME ZONE 'Asia/Tokyo') = 0 RETURN COUNT(*)`,
  "Errors that are absorbed": `${PAIRS} WHERE SAFE_CAST(a.name || b.name AS INT64) = 1 RETURN COUNT(*)`,
  "Elements as JSON": `${PAIRS} WHERE TO_JSON_STRING([a, b]) = '' RETURN COUNT(*)`,
  "Short encodings": `${PAIRS} WHERE ${anyOf("HEX(b.name) = ''")} RETURN COUNT(*)`,
  "Exact arithmetic": `${PAIRS} LET n = CAST(b.age AS NUMERIC) FILTER ${anyOf("INTERVAL 1 MONTH * n = INTERVAL 1 DAY")} RETURN COUNT(*)`,
  Writes: "FOR a IN GENERATE_ARRAY(1, 5000) FOR b IN GENERATE_ARRAY(1, 1000) INSERT ({a: a})-[:E]->({b: b})",
};

const AGAIN = "FOR i IN GENERATE_ARRAY(1, 99999) MATCH (n:Item)";

/** These spend their steps on work that only a graph larger than the cache and the working memory has. */
const LARGE_RUNAWAYS = {
  "A page miss for each value": "MATCH (n:Item) WITH n ORDER BY n.score RETURN COUNT(TO_JSON_STRING(n))",
  "Arithmetic in batches": `${AGAIN} WHERE n.score * 1000 % (i + 7) % (n.half + 1) / n.price < -1 RETURN COUNT(*)`,
  "Aggregates in batches": `${AGAIN} RETURN SUM(n.price), MIN(n.score + i)`,
  "Text in batches": `${AGAIN} WHERE n.note < CAST(i AS STRING) RETURN COUNT(*)`,
  "A sort that spills": `${AGAIN} ORDER BY n.name, n.score * i RETURN n.note`,
  "Groups that spill": `${AGAIN} RETURN n.name, i, SUM(n.price)`,
};

/** How long queries of each kind run before the default limits stop them. The platform allows 30 seconds. */
export async function runawaySuite({ checkout }: Settings): Promise<Table[]> {
  await using product = await Product.start(checkout);
  await loadParts(product, "graph", new RandomGraph(20_000, 200_000).parts());
  const small = await timeEach(RUNAWAYS, product, "graph");
  await loadItems(product, "items", 1_000_000);
  return [
    { title: "Runaway queries", rows: small },
    { title: "Runaway queries on a million nodes", rows: await timeEach(LARGE_RUNAWAYS, product, "items") },
  ];
}

async function timeEach(queries: Record<string, string>, product: Product, graph: string): Promise<Table["rows"]> {
  const rows = [];
  for (const [name, query] of Object.entries(queries)) {
    const { ms, result } = await timed(() => product.query(graph, { query }).then(() => "", String));
    const limit = /"limit":"(\w+)"/.exec(result)?.[1];
    assert.ok(limit, `${name} was not stopped by a limit: ${result}`);
    rows.push({ Query: name, "Stopped by": limit, Seconds: ms / 1000 });
  }
  return rows;
}
