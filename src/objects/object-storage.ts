import type { KeyValueStore } from "../storage/index.ts";
import { SPACE_IDS } from "../storage/keys.ts";
import type { Database, PartTable } from "./database.ts";

const CREATE = "CREATE TABLE pages (key INTEGER PRIMARY KEY, value BLOB NOT NULL)";
const GET = "SELECT value FROM pages WHERE key = ?";
const GET_MANY = "SELECT key, value FROM pages WHERE key IN (SELECT value FROM json_each(?))";
const PUT = "INSERT INTO pages VALUES (?, ?) ON CONFLICT (key) DO UPDATE SET value = excluded.value";
const DELETE = "DELETE FROM pages WHERE key = ?";
const KEYS_AFTER = "SELECT key FROM pages WHERE key > ? ORDER BY key LIMIT ?";
const BYTES_IN_SPACE = "SELECT total(length(value)) AS bytes FROM pages WHERE key >= ?1 << 40 AND key < (?1 + 1) << 40";

const UPLOADS = {
  create: "CREATE TABLE IF NOT EXISTS uploads (part INTEGER PRIMARY KEY, bytes BLOB NOT NULL)",
  exists: "SELECT 1 FROM sqlite_master WHERE name = 'uploads'",
  drop: "DROP TABLE uploads",
  put: "INSERT INTO uploads VALUES (?, ?)",
  get: "SELECT bytes FROM uploads WHERE part = ?",
  delete: "DELETE FROM uploads WHERE part = ?",
};

export function sqliteDatabase(storage: DurableObjectStorage): Database {
  const { sql } = storage;
  return {
    records: objectStorage(storage),
    uploads: uploadsTable(sql),
    get bytes(): number {
      return sql.databaseSize;
    },
    journalBytes: () => sql.exec<{ bytes: number }>(BYTES_IN_SPACE, SPACE_IDS.journal).one().bytes,
  };
}

/**
 * A Durable Object's storage as a key-value store. Integer keys are rows of one table in its SQLite database, which
 * finds a large value several times as fast as `storage.kv` does, and many at once faster still. No query goes to
 * SQLite.
 */
function objectStorage(storage: DurableObjectStorage): KeyValueStore {
  const { sql, kv } = storage;
  /**
   * Null if there is no table yet. It is made by the first write, so that asking about a missing graph stores nothing.
   */
  const run = <Row extends SqlStorageValue[]>(statement: string, ...bindings: unknown[]): Row[] | null => {
    try {
      return [...sql.exec(statement, ...bindings).raw<Row>()];
    } catch (error) {
      if (error instanceof Error && error.message.includes("no such table")) return null;
      throw error;
    }
  };
  return {
    get(key) {
      if (typeof key === "string") return kv.get(key);
      const row = run<[ArrayBuffer]>(GET, key)?.[0];
      return row && new Uint8Array(row[0]);
    },
    getMany(keys) {
      const rows = run<[number, ArrayBuffer]>(GET_MANY, `[${keys}]`) ?? [];
      return rows.map(([key, value]) => [key, new Uint8Array(value)]);
    },
    put(key, value) {
      if (typeof key === "string") kv.put(key, value);
      else if (run(PUT, key, value) === null) sql.exec(`${CREATE}; ${PUT}`, key, value);
    },
    delete(key) {
      if (typeof key === "string") kv.delete(key);
      else run(DELETE, key);
    },
    keysAfter: (key, limit) => run<[number]>(KEYS_AFTER, key, limit)?.flat() ?? [],
    list: (options) => Array.from(kv.list(options), ([key]) => key),
    transactionSync: (work) => storage.transactionSync(work),
  };
}

/** The table exists only from a `put` to the next `clear`. */
function uploadsTable(sql: SqlStorage): PartTable {
  const exists = (): boolean => sql.exec(UPLOADS.exists).toArray().length > 0;
  return {
    get(part) {
      const [row] = exists() ? sql.exec(UPLOADS.get, part).raw<[ArrayBuffer]>() : [];
      return row && new Uint8Array(row[0]);
    },
    put(part, bytes) {
      sql.exec(`${UPLOADS.create}; ${UPLOADS.put}`, part, bytes);
    },
    delete(part) {
      if (exists()) sql.exec(UPLOADS.delete, part);
    },
    clear() {
      if (exists()) sql.exec(UPLOADS.drop);
    },
  };
}
