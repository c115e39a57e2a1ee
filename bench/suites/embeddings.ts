import assert from "node:assert/strict";
import { importCosts, totalOf } from "../lib/import-cost.ts";
import { inParts } from "../lib/parts.ts";
import { seededRandom } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";

const DIMENSIONS = 768;
const READ_BACK = 50;

/** The room that vectors of 32-bit floats take, and that they come back exactly. */
export async function embeddingsSuite({ checkout, size = 50_000 }: Settings): Promise<Table[]> {
  await using product = await Product.start(checkout);
  const { cpuMs, keysWritten } = totalOf(await importCosts(product, "graph", inParts(lines(size))));
  const { nodeCount, sizeBytes } = await product.describe("graph");
  assert.equal(nodeCount, size);
  const random = seededRandom(size);
  const query = "MATCH (d:Document {_id: $id}) RETURN d.embedding";
  for (let read = 0; read < READ_BACK; read++) {
    const node = random(size);
    const { rows } = await product.query("graph", { query, params: { id: `d${node}` } });
    assert.deepEqual(rows, [[embeddingOf(node)]]);
  }
  const row = {
    Embeddings: size,
    "Stored MB": sizeBytes / 1e6,
    "MB of the floats alone": (size * DIMENSIONS * Float32Array.BYTES_PER_ELEMENT) / 1e6,
    "Import, CPU seconds": cpuMs / 1000,
    "Keys written": keysWritten,
  };
  return [{ title: `Embeddings of ${DIMENSIONS} 32-bit floats`, rows: [row] }];
}

/** Between -0.5 and 0.5, and never 0, which JSON would make an integer. */
function embeddingOf(node: number): number[] {
  const random = seededRandom(node);
  return Array.from({ length: DIMENSIONS }, () => Math.fround((random(2 ** 32) + 0.5) / 2 ** 32 - 0.5));
}

function* lines(size: number): Generator<string> {
  for (let node = 0; node < size; node++) {
    const properties = { embedding: embeddingOf(node) };
    yield JSON.stringify({ kind: "node", id: `d${node}`, labels: ["Document"], properties });
  }
}
