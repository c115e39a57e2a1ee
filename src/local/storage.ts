import { backgroundTimer } from "../common/timers.ts";
import type { Database, PartTable } from "../objects/database.ts";
import { pack, unpackCopying } from "../storage/codec/msgpack.ts";
import { recordKeyOf } from "../storage/durable/records.ts";
import type { KeyValueStore } from "../storage/index.ts";
import { SPACE_IDS, spaceIdOf } from "../storage/keys.ts";
import { Table, UndoLog } from "./table.ts";

type StorageMembers = "kv" | "transactionSync" | "deleteAll" | "setAlarm" | "deleteAlarm";
type RecoveryMembers = "getBookmarkForTime" | "onNextSessionRestoreBookmark";

/** One object's storage in memory: what the objects use of the platform's, and a graph's `Database`. */
export class MemoryStorage implements Pick<DurableObjectStorage, StorageMembers | RecoveryMembers>, Database {
  readonly #log = new UndoLog();
  readonly #texts = new Table<string>(this.#log);
  readonly #pages = new Table<number>(this.#log);
  readonly #uploads = new Table<number>(this.#log);
  readonly #onAlarm: () => void;
  #alarm: ReturnType<typeof setTimeout> | null = null;

  readonly kv = structuredKv(this.#texts);
  readonly uploads: PartTable = this.#uploads;
  readonly records: KeyValueStore = {
    get: (key) => (typeof key === "string" ? this.kv.get(key) : this.#pages.get(key)),
    getMany: (keys) =>
      keys.flatMap((key) => {
        const value = this.#pages.get(key);
        return value === undefined ? [] : [[key, value] as const];
      }),
    put: (key, value) => (typeof key === "string" ? this.kv.put(key, value) : this.#pages.put(key, value)),
    delete: (key) => (typeof key === "string" ? this.#texts.delete(key) : this.#pages.delete(key)),
    keysAfter: (after, limit) => this.#pages.keysFrom((key) => key > after, limit),
    list: (options) => Array.from(this.kv.list(options), ([key]) => key),
    transactionSync: (work) => this.transactionSync(work),
  };

  constructor(onAlarm: () => void) {
    this.#onAlarm = onAlarm;
  }

  get bytes(): number {
    return this.#texts.bytes + this.#pages.bytes + this.#uploads.bytes;
  }

  journalBytes(): number {
    return this.#pages.bytesWhere((key) => spaceIdOf(recordKeyOf(key)) === SPACE_IDS.journal);
  }

  transactionSync<Result>(work: () => Result): Result {
    return this.#log.transaction(work);
  }

  async deleteAll(): Promise<void> {
    for (const table of [this.#texts, this.#pages, this.#uploads]) table.clear();
    await this.deleteAlarm();
  }

  async setAlarm(time: number | Date): Promise<void> {
    clearTimeout(this.#alarm);
    this.#alarm = backgroundTimer(this.#onAlarm, Math.max(0, Number(time) - Date.now()));
  }

  async deleteAlarm(): Promise<void> {
    clearTimeout(this.#alarm);
  }

  getBookmarkForTime = refuseRecovery;
  onNextSessionRestoreBookmark = refuseRecovery;
}

/** In the words of a local workerd, which the graph's object answers with `unsupported`. */
function refuseRecovery(): Promise<string> {
  return Promise.reject(new Error("This storage does not implement point-in-time recovery"));
}

/** Values of any plain shape, under text keys. */
function structuredKv(table: Table<string>): SyncKvStorage {
  const get = <Value>(key: string): Value | undefined => {
    const bytes = table.get(key);
    return bytes && unpackCopying<Value>(bytes);
  };
  return {
    get,
    put: (key, value) => table.put(key, pack(value)),
    delete(key): boolean {
      const existed = table.get(key) !== undefined;
      table.delete(key);
      return existed;
    },
    list<Value>({
      prefix = "",
      start = "",
      startAfter,
      end,
      limit,
      reverse,
    }: SyncKvListOptions = {}): [string, Value][] {
      if (reverse) throw new Error("Local storage does not list in reverse");
      return table
        .keysFrom((key) => key >= prefix && key >= start && (startAfter === undefined || key > startAfter), limit)
        .filter((key) => key.startsWith(prefix) && (end === undefined || key < end))
        .map((key) => [key, get(key) as Value]);
    },
  };
}
