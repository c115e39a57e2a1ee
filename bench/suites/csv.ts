import assert from "node:assert/strict";
import { Refusal, reasonFor } from "../lib/http.ts";
import { type ImportCost, importCosts, microsecondsEach, totalOf } from "../lib/import-cost.ts";
import { inParts } from "../lib/parts.ts";
import { ageOf, nameOf } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { median } from "../lib/timing.ts";

const HEADER = "id,name,email,age";
const OPTIONS = { label: "Person", id: "id" };
const SMALL_IMPORTS = 3;

/** Multiplying by an odd number shuffles the rows without a repeat: sorted ids would be an easier case. */
const shuffled = (row: number): string => (Math.imul(row, 0x9e3779b1) >>> 0).toString(36);
const idOf = (row: number): string => `u${shuffled(row)}`;
const emailOf = (row: number): string => `${shuffled(row)}@example.com`;

/** Whether loading is linear: CSV nodes with given ids at two sizes, and an index on half of the larger number. */
export async function csvSuite({ checkout, size = 2_000_000 }: Settings): Promise<Table[]> {
  await using product = await Product.start(checkout);
  return [await growth(product, size), await indexBuild(product, Math.round(size / 2))];
}

async function growth(product: Product, size: number): Promise<Table> {
  const smallSize = Math.round(size / 10);
  // Compiling the code would inflate the small import, and so flatter the ratio.
  await load(product, "small", smallSize);
  const smallRuns = [];
  for (let run = 0; run < SMALL_IMPORTS; run++) {
    await product.drop("small");
    smallRuns.push(await load(product, "small", smallSize));
  }
  await product.drop("small");
  const smallMs = median(smallRuns.map((parts) => totalOf(parts).cpuMs));
  const small = smallRuns.find((parts) => totalOf(parts).cpuMs === smallMs) ?? [];
  const large = await load(product, "large", size);
  await product.drop("large");
  const rows = [small, large].map((parts) => {
    const total = totalOf(parts);
    return {
      Nodes: total.nodes,
      "CPU seconds": total.cpuMs / 1000,
      "CPU ÷ the smaller's": total.cpuMs / smallMs,
      "µs for each node, by part": parts.map((part) => microsecondsEach(part).toPrecision(3)).join(", "),
      "Nodes for each key written": total.nodes / total.keysWritten,
    };
  });
  return { title: "CSV nodes with given ids", rows };
}

async function indexBuild(product: Product, size: number): Promise<Table> {
  const title = "An index on strings, within the default limits";
  await load(product, "indexed", size);
  const build = { query: "CREATE INDEX by_email ON Person (email)" };
  try {
    const { cpuMs, result } = await product.cpu(() => product.query("indexed", build));
    await checkIndex(product, size);
    const { steps, storageWrites } = result.stats;
    return {
      title,
      rows: [{ Strings: size, "CPU seconds": cpuMs / 1000, Steps: steps, "Keys written": storageWrites }],
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { title, rows: [{ Strings: size, Failure: reasonFor(error) }] };
  }
}

async function checkIndex(product: Product, size: number): Promise<void> {
  const row = size >> 1;
  const query = "MATCH (p:Person {email: $email}) RETURN p.name";
  const { rows, stats } = await product.query("indexed", { query, params: { email: emailOf(row) } });
  assert.deepEqual(rows, [[nameOf(row)]]);
  assert.ok(stats.steps < size / 2, `A look-up took ${stats.steps} steps, so it did not use the index`);
}

async function load(product: Product, graph: string, size: number): Promise<ImportCost[]> {
  const parts = await importCosts(product, graph, inParts(lines(size), HEADER), OPTIONS);
  assert.equal((await product.describe(graph)).nodeCount, size);
  const query = "MATCH (p:Person {_id: $id}) RETURN p.email";
  for (const row of [0, size >> 1, size - 1]) {
    assert.deepEqual((await product.query(graph, { query, params: { id: idOf(row) } })).rows, [[emailOf(row)]]);
  }
  return parts;
}

function* lines(size: number): Generator<string> {
  for (let row = 0; row < size; row++) yield `${idOf(row)},${nameOf(row)},${emailOf(row)},${ageOf(row)}`;
}
