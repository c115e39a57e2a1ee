import { Budget } from "../common/budget.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { backgroundTimer } from "../common/timers.ts";
import { encodeUtf8 } from "../values/bytes.ts";
import { failureOf, INTERNAL_FAILURE } from "./failure.ts";

/** What any paused stream keeps: its operators, the pages that its cursors are on, and a piece on its way out. */
const STREAM_BYTES = 512 * 1024;
/** A piece that has been handed over cannot be taken back, so a long chunk goes out in pieces of this size. */
const PIECE_BYTES = 256 * 1024;

export interface StreamSource {
  readonly chunks: Iterator<string>;
  /** Called exactly once: at the end, on cancellation, or when the reader stalls. It must not refer to the chunks. */
  readonly release?: () => void;
  /** Called before each chunk. The stream waits if it gives a promise. */
  readonly pause?: () => Promise<unknown> | undefined;
}

/**
 * A stream that makes each chunk when its reader is ready for it. An error in the first chunk is thrown; a later one
 * becomes the last line. `open` is given the stream's budget, which the ledger may revoke while the stream waits.
 */
export function pulledStream(
  limits: Limits,
  tenant: string,
  open: (budget: Budget) => StreamSource,
): ReadableStream<Uint8Array> {
  const puller = new Puller(limits, tenant);
  puller.open(open);
  return puller.stream();
}

class Puller {
  readonly #budget: Budget;
  #chunks: Iterator<string> | null = null;
  #hooks: Omit<StreamSource, "chunks"> = {};
  /** The chunk that is going out, and how much of it has gone. */
  #pending: Uint8Array | null = null;
  #sent = 0;
  /** The last line, once the stream has failed. */
  #failure: string | null = null;
  #timer: ReturnType<typeof setTimeout> | null = null;
  #controller: ReadableByteStreamController | null = null;

  constructor(limits: Limits, tenant: string) {
    this.#budget = new Budget(limits, { tenant, spansAwaits: true, onRevoked: (reason) => this.#fail(reason) });
  }

  open(open: (budget: Budget) => StreamSource): void {
    // The timer comes first, so that it also ends a stream whose request is terminated.
    this.#awaitReader();
    try {
      this.#budget.carry(STREAM_BYTES);
      const { chunks, ...hooks } = open(this.#budget);
      this.#chunks = chunks;
      this.#hooks = hooks;
      this.#makeChunk();
    } catch (error) {
      this.#end();
      throw error;
    }
  }

  stream(): ReadableStream<Uint8Array> {
    return new ReadableStream({
      type: "bytes",
      start: (controller) => {
        this.#controller = controller;
      },
      pull: () => {
        const pause = this.#pending === null ? this.#hooks.pause?.() : undefined;
        return pause === undefined ? this.#pull() : pause.then(() => this.#pull());
      },
      cancel: () => this.#end(),
    });
  }

  #pull(): void {
    if (this.#controller === null) return;
    try {
      this.#budget.touch();
      if (this.#pending === null) this.#makeChunk();
    } catch (error) {
      this.#fail(error);
    }
    if (this.#pending === null) this.#close();
    else this.#sendPiece(this.#controller, this.#pending);
  }

  #makeChunk(): void {
    const chunks = this.#chunks;
    // A generator that a termination has cut short says that it is done, which would pass for a whole reply.
    if (chunks === null || this.#failure !== null) return;
    this.#failure = lineOf(INTERNAL_FAILURE);
    const { done, value } = chunks.next();
    this.#failure = null;
    if (done) return;
    const bytes = encodeUtf8(value);
    if (bytes.length > PIECE_BYTES) this.#budget.carry(bytes.length);
    this.#pending = bytes;
  }

  #sendPiece(controller: ReadableByteStreamController, pending: Uint8Array): void {
    const { length } = pending;
    const piece = length > PIECE_BYTES ? pending.slice(this.#sent, this.#sent + PIECE_BYTES) : pending;
    this.#sent += piece.length;
    if (this.#sent === length) {
      this.#pending = null;
      this.#sent = 0;
      if (length > PIECE_BYTES) this.#budget.carry(-length);
    }
    this.#awaitReader();
    controller.enqueue(piece);
  }

  /** It may run inside another request, so it only lets go of memory. The next pull, or the timer, does the rest. */
  #fail(error: unknown): void {
    this.#failure = `${this.#sent > 0 ? "\n" : ""}${lineOf(failureOf(error) ?? INTERNAL_FAILURE)}`;
    this.#chunks = this.#pending = null;
  }

  #awaitReader(): void {
    const { limits } = this.#budget;
    if (this.#timer !== null) clearTimeout(this.#timer);
    this.#timer = backgroundTimer(() => {
      if (this.#failure === null) this.#fail(limitExceeded("streamIdleMs", limits));
      this.#close();
    }, limits.streamIdleMs);
  }

  #close(): void {
    const controller = this.#controller;
    this.#end();
    if (controller === null) return;
    if (this.#failure !== null) controller.enqueue(encodeUtf8(this.#failure));
    controller.close();
    // A reader that brought its own buffer is still waiting to hear that nothing was put in it.
    controller.byobRequest?.respond(0);
  }

  #end(): void {
    const { release } = this.#hooks;
    if (this.#timer !== null) clearTimeout(this.#timer);
    this.#chunks = this.#pending = this.#controller = null;
    this.#hooks = {};
    this.#budget.close();
    release?.();
  }
}

function lineOf(failure: object): string {
  return `${JSON.stringify(failure)}\n`;
}
