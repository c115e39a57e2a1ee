import { ByteBuffer } from "../common/byte-buffer.ts";
import type { GqlError } from "../common/errors.ts";
import { Lease } from "../common/ledger.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { sleep } from "../common/timers.ts";
import { LARGE_IMPORT_BYTES, LargeImport } from "./large-imports.ts";
import type { Spool } from "./spool.ts";
import { READ_BYTES, type Upload } from "./upload.ts";

const PART_BYTES = LARGE_IMPORT_BYTES;
/** Reading a body costs a step for this many bytes. */
export const BYTES_PER_STEP = 4;
/** The text of a piece this small is quick to make and to collect. */
const PIECE_BYTES = 32 * 1024;
/** Other requests have their turn after each stretch of this size. */
const BYTES_PER_PAUSE = 256 * 1024;

/**
 * An import's body, received whole before the import begins. So a slow client holds neither its graph's writers nor a
 * place among the large imports. Each full MiB waits in storage, and the rest in memory.
 */
export class ReceivedBody {
  /** How many parts went to storage. Each is written, read and deleted. */
  spooledParts = 0;
  readonly #spool: Spool;
  readonly #lease: Lease;
  readonly #place: LargeImport;
  readonly #onProgress: () => void;
  readonly #parts: number[] = [];
  readonly #rest = new ByteBuffer();
  #revoked: GqlError | null = null;

  /** `onProgress` is called as the import takes each piece. */
  constructor(spool: Spool, limits: Limits, tenant: string, onProgress: () => void) {
    this.#onProgress = onProgress;
    this.#spool = spool;
    this.#place = new LargeImport(limits, tenant);
    const onRevoked = (reason: GqlError): void => {
      this.#revoked = reason;
      this.#rest.take();
    };
    this.#lease = new Lease(limits, { tenant, spansAwaits: true, onRevoked });
  }

  /** Ends once the body is here and, if it is large, the isolate has a place for its import. */
  async receive(upload: Upload): Promise<void> {
    const { limits } = this.#lease;
    let length = 0;
    this.#lease.resize(READ_BYTES);
    for await (const chunk of upload.chunks()) {
      length += chunk.length;
      if (length > limits.importSteps * BYTES_PER_STEP) throw limitExceeded("importSteps", limits);
      const room = PART_BYTES - this.#rest.length;
      this.#append(chunk.subarray(0, room));
      if (chunk.length <= room) continue;
      this.#parts.push(this.#spool.put(this.#rest.drain()));
      this.spooledParts++;
      this.#append(chunk.subarray(room));
    }
    if (this.spooledParts > 0) await this.#place.start();
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    if (this.#revoked !== null) throw this.#revoked;
    const rest = this.#rest.take();
    this.#lease.close();
    for (const part of this.#parts) yield* this.#pieces(this.#spool.take(part));
    yield* this.#pieces(rest);
  }

  close(): void {
    this.#lease.close();
    this.#place.end();
    for (const part of this.#parts) this.#spool.discard(part);
  }

  #append(bytes: Uint8Array): void {
    if (this.#revoked !== null) throw this.#revoked;
    this.#lease.resize(READ_BYTES + this.#rest.capacityFor(this.#rest.length + bytes.length));
    this.#rest.append(bytes);
  }

  async *#pieces(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
    for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
      // A small import runs to its end at once, so that any number of them need the memory of only one.
      if (this.spooledParts > 0 && start % BYTES_PER_PAUSE === 0) await sleep(0);
      this.#place.touch();
      this.#onProgress();
      yield bytes.subarray(start, start + PIECE_BYTES);
    }
  }
}
