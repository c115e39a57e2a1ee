import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { requirePeer } from "../peers.ts";

const BUFFER_POOL_BYTES = 2 ** 30;
const MOST_DATABASE_BYTES = 2 ** 32;
const TABLE = `CREATE NODE TABLE Item (
  id INT64 PRIMARY KEY, score INT64, price DOUBLE, tenth INT64, half INT64, name STRING, note STRING)`;

export interface ItemPeer extends Disposable {
  readonly engine: string;
  run(query: string): unknown[][];
}

/** The items in a new database file, on one thread of this process. */
export function ladybugWithItems(lines: Iterable<string>): ItemPeer {
  const engine = requirePeer("@ladybugdb/core");
  const folder = mkdtempSync(join(tmpdir(), "durable-gql-ladybug-"));
  const database = new engine.Database(join(folder, "items"), BUFFER_POOL_BYTES, true, false, MOST_DATABASE_BYTES);
  const connection = new engine.Connection(database, 1);
  const run = (query: string): unknown[][] => {
    const result = connection.querySync(query);
    try {
      return result.getAllSync().map(Object.values);
    } finally {
      result.close();
    }
  };
  writeFileSync(join(folder, "items.csv"), [...lines].join("\n"));
  for (const query of [TABLE, `COPY Item FROM '${join(folder, "items.csv")}' (header = false)`, "CHECKPOINT"])
    run(query);
  return {
    engine: `Ladybug ${engine.VERSION}`,
    run,
    [Symbol.dispose](): void {
      connection.closeSync();
      database.closeSync();
      rmSync(folder, { recursive: true });
    },
  };
}
