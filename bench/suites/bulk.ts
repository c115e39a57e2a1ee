import assert from "node:assert/strict";
import { itemLines, loadItems } from "../lib/bulk/items.ts";
import { type ItemPeer, ladybugWithItems } from "../lib/bulk/ladybug.ts";
import { ownCpu } from "../lib/cpu.ts";
import type { Table } from "../lib/report.ts";
import { Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { median } from "../lib/timing.ts";

const RUNS = 5;
const GROUPS = "COUNT(*) AS c, SUM(n.score) AS s ORDER BY s DESC, k LIMIT 10";
const CHECKSUM = "MATCH (n:Item) RETURN COUNT(*), SUM(n.score), MAX(n.name)";

/** Both engines take the same text. Each gives a few rows, so that the work is timed and not the reply. */
function reads(size: number): Record<string, string> {
  return {
    "SUM of integers": "RETURN SUM(n.score)",
    "SUM of floats": "RETURN ROUND(SUM(n.price), 0)",
    "A filter and AVG": `WHERE n.score > ${size * 500} RETURN ROUND(AVG(n.price), 3)`,
    [`${size / 10} groups`]: `RETURN n.tenth AS k, ${GROUPS}`,
    [`${size / 2} groups`]: `RETURN n.half AS k, ${GROUPS}`,
    "Groups by a string": `RETURN n.name AS k, ${GROUPS}`,
    "A full sort by an integer": `RETURN n.id ORDER BY n.score, n.id SKIP ${size - 10}`,
    "A full sort by a string": `RETURN n.id, n.name ORDER BY n.name, n.id SKIP ${size - 10}`,
    CONTAINS: "WHERE n.note CONTAINS 'cedar olive' RETURN COUNT(*)",
    "COUNT DISTINCT of strings": "RETURN COUNT(DISTINCT n.name)",
  };
}

/** With how many times each can be run. */
const WRITES: Record<string, [query: string, runs: number]> = {
  "SET on half": ["WHERE n.id % 2 = 0 SET n.score = n.score + 1", RUNS],
  "DELETE of half": ["WHERE n.id % 2 = 0 DETACH DELETE n", 1],
};

/** Queries over every node of a large graph, beside Ladybug on one thread. */
export async function bulkSuite({ checkout, size = 1_000_000 }: Settings): Promise<Table[]> {
  using ladybug = ladybugWithItems(itemLines(size));
  await using product = await Product.start(checkout);
  await loadItems(product, "items", size);
  const rows = [];
  for (const [name, query] of Object.entries(reads(size)))
    rows.push(await compare(name, query, RUNS, product, ladybug));
  for (const [name, [query, runs]] of Object.entries(WRITES)) {
    rows.push(await compare(name, query, runs, product, ladybug));
    assertSame((await product.query("items", { query: CHECKSUM })).rows, ladybug.run(CHECKSUM), name);
  }
  return [{ title: `${size.toLocaleString("en-US")} nodes beside ${ladybug.engine}: median CPU ms`, rows }];
}

async function compare(
  name: string,
  rest: string,
  runs: number,
  product: Product,
  ladybug: ItemPeer,
): Promise<Table["rows"][number]> {
  const query = `MATCH (n:Item) ${rest}`;
  const ours = [];
  const theirs = [];
  for (let run = 0; run < runs; run++) {
    ours.push(await product.cpu(() => product.query("items", { query })));
    theirs.push(ownCpu(() => ladybug.run(query)));
    assertSame(ours[run].result.rows, theirs[run].result, name);
  }
  const [ourMs, theirMs] = [ours, theirs].map((all) => median(all.map(({ cpuMs }) => cpuMs)));
  const { steps, spilledKeys = 0 } = ours[runs - 1].result.stats;
  return {
    Query: name,
    "durable-gql": ourMs,
    Ladybug: theirMs,
    Ratio: ourMs / theirMs,
    "First run": ours[0].cpuMs,
    "Million steps": steps / 1e6,
    "Keys spilled": spilledKeys,
  };
}

/** As text, since Ladybug gives a sum as a bigint. */
function assertSame(ours: unknown[][], theirs: unknown[][], name: string): void {
  assert.equal(ours.join("; "), theirs.join("; "), `The answers to "${name}" differ`);
}
