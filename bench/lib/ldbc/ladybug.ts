import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { BENCH, resolvePeer } from "../peers.ts";

const PACKAGE = "@ladybugdb/core";
const TIMEOUT_MS = 60_000;

export interface Ladybug extends Disposable {
  readonly engine: string;
  /** Its COPY statements alone, from CSV files made beforehand. They build its primary keys' indexes too. */
  readonly loadCpuMs: number;
  readonly storedBytes: number;
  run(name: string, params?: object): unknown[][];
  /** Empties its buffer pool, which one large query can leave too full for the next. */
  reopen(): void;
}

/** Loads `data` into a new database file, on one thread of this process, by the LDBC folder's own script. */
export async function openLadybug(ldbcFolder: string, data: string): Promise<Ladybug> {
  resolvePeer(PACKAGE);
  const { open } = await import(pathToFileURL(join(ldbcFolder, "peer-kuzu.mjs")).href);
  // It looks for its engine from the working directory.
  process.chdir(BENCH);
  const folder = mkdtempSync(join(tmpdir(), "durable-gql-ladybug-"));
  const options = { packageName: PACKAGE, databasePath: join(folder, "snb"), timeoutMs: TIMEOUT_MS };
  const loader = open(data, options);
  // Closing folds its log into the file, which only then has its true size.
  loader.close();
  const storedBytes = readdirSync(folder).reduce((sum, file) => sum + statSync(join(folder, file)).size, 0);
  let peer = open(data, options);
  return {
    engine: peer.engine,
    loadCpuMs: loader.loadCpuMs,
    storedBytes,
    run: (name, params) => peer.run(name, params),
    reopen(): void {
      peer.close();
      peer = open(data, options);
    },
    [Symbol.dispose](): void {
      peer.close();
      rmSync(folder, { recursive: true });
    },
  };
}
