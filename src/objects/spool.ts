import { GqlError } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import type { Database } from "./database.ts";

/** Several of the largest bodies that the platform takes. */
const MOST_BYTES = 640 * 1024 * 1024;
/** The platform resets an object whose write does not fit in its 10 GB. */
const FULL_DATABASE_BYTES = 9_900_000_000;

/** The parts of the uploads that an object is receiving. */
export class Spool {
  readonly #database: Database;
  readonly #limits: Limits;
  /** By part. */
  readonly #sizes = new Map<number, number>();
  #lastPart = 0;

  constructor(database: Database, limits: Limits) {
    this.#database = database;
    this.#limits = limits;
    // No upload outlives its object.
    database.uploads.clear();
  }

  get bytes(): number {
    return this.#sizes.values().reduce((sum, size) => sum + size, 0);
  }

  /** Gives the part's number. */
  put(bytes: Uint8Array): number {
    if (this.#database.bytes + bytes.length > FULL_DATABASE_BYTES) throw limitExceeded("graphBytes", this.#limits);
    if (this.bytes + bytes.length > MOST_BYTES) throw limitExceeded("largeImports", this.#limits);
    const part = ++this.#lastPart;
    this.#database.uploads.put(part, bytes);
    this.#sizes.set(part, bytes.length);
    return part;
  }

  take(part: number): Uint8Array {
    const bytes = this.#database.uploads.get(part);
    if (bytes === undefined) {
      throw new GqlError("unavailable", "The graph was dropped during the upload, and nothing was imported");
    }
    this.discard(part);
    return bytes;
  }

  discard(part: number): void {
    if (!this.#sizes.delete(part)) return;
    if (this.#sizes.size === 0) this.#database.uploads.clear();
    else this.#database.uploads.delete(part);
  }
}
