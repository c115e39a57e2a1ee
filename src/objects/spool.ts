import { GqlError } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";

const CREATE = "CREATE TABLE IF NOT EXISTS uploads (part INTEGER PRIMARY KEY, bytes BLOB NOT NULL)";
const EXISTS = "SELECT 1 FROM sqlite_master WHERE name = 'uploads'";
const DROP = "DROP TABLE IF EXISTS uploads";
const PUT = "INSERT INTO uploads VALUES (?, ?)";
const GET = "SELECT bytes FROM uploads WHERE part = ?";
const DELETE = "DELETE FROM uploads WHERE part = ?";

/** Several of the largest bodies that the platform takes. */
const MOST_BYTES = 640 * 1024 * 1024;
/** The platform resets an object whose write does not fit in its 10 GB. */
const FULL_DATABASE_BYTES = 9_900_000_000;

/** The parts of the uploads that an object is receiving. Its table exists only while there are some. */
export class Spool {
  readonly #sql: SqlStorage;
  readonly #limits: Limits;
  /** By part. */
  readonly #sizes = new Map<number, number>();
  #lastPart = 0;

  constructor(sql: SqlStorage, limits: Limits) {
    this.#sql = sql;
    this.#limits = limits;
    // No upload outlives its object.
    if (this.#hasTable()) sql.exec(DROP);
  }

  get bytes(): number {
    return this.#sizes.values().reduce((sum, size) => sum + size, 0);
  }

  /** Gives the part's number. */
  put(bytes: Uint8Array): number {
    if (this.#sql.databaseSize + bytes.length > FULL_DATABASE_BYTES) throw limitExceeded("graphBytes", this.#limits);
    if (this.bytes + bytes.length > MOST_BYTES) throw limitExceeded("largeImports", this.#limits);
    const part = ++this.#lastPart;
    this.#sql.exec(`${CREATE}; ${PUT}`, part, bytes);
    this.#sizes.set(part, bytes.length);
    return part;
  }

  take(part: number): Uint8Array {
    const [row] = this.#hasTable() ? this.#sql.exec(GET, part).raw<[ArrayBuffer]>() : [];
    if (row === undefined) {
      throw new GqlError("unavailable", "The graph was dropped during the upload, and nothing was imported");
    }
    this.discard(part);
    return new Uint8Array(row[0]);
  }

  discard(part: number): void {
    if (!this.#sizes.delete(part)) return;
    if (this.#sizes.size === 0) this.#sql.exec(DROP);
    else if (this.#hasTable()) this.#sql.exec(DELETE, part);
  }

  #hasTable(): boolean {
    return this.#sql.exec(EXISTS).toArray().length > 0;
  }
}
