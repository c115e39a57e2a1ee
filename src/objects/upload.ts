import { badRequest } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { withinIdleLimit } from "../common/within-idle-limit.ts";

/** A stream's own chunks are a few KB, and each read of one costs a turn of the event loop. */
export const READ_BYTES = 128 * 1024;

/** An import's body. One that stalls or breaks off is an error, never a shorter import. */
export class Upload {
  readonly #reader: ReadableStreamBYOBReader | null;
  readonly #limits: Limits;
  #ended = false;
  #buffer = new ArrayBuffer(READ_BYTES);

  constructor(body: ReadableStream<Uint8Array> | null, limits: Limits) {
    this.#reader = body?.getReader({ mode: "byob" }) ?? null;
    this.#limits = limits;
  }

  /** Each is valid until the next is asked for. */
  async *chunks(): AsyncGenerator<Uint8Array> {
    for (let chunk = await this.#read(); chunk !== undefined; chunk = await this.#read()) yield chunk;
  }

  /** A client that is still sending would see a broken connection instead of our answer. */
  async drain(): Promise<void> {
    try {
      while ((await this.#read()) !== undefined);
    } catch {
      // The answer is settled already.
    }
  }

  async #read(): Promise<Uint8Array | undefined> {
    if (this.#reader === null || this.#ended) return undefined;
    this.#ended = true;
    const reading = this.#reader.read(new Uint8Array(this.#buffer)).catch(() => {
      throw badRequest("The upload broke off, and nothing was imported");
    });
    const { done, value } = await withinIdleLimit(reading, this.#limits);
    this.#ended = done;
    if (done) return undefined;
    this.#buffer = value.buffer;
    return value;
  }
}
