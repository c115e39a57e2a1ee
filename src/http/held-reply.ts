import { Lease } from "../common/ledger.ts";
import type { Limits } from "../common/limits.ts";
import type { ReplyBody } from "../protocol/formats.ts";
import type { Reply } from "../service/queries.ts";
import { encodeUtf8 } from "../values/bytes.ts";
import { sizeOf } from "../values/size.ts";

/** A reply no longer than this is handed to the runtime whole. A longer one goes in pieces of this length. */
const PIECE_LENGTH = 512 * 1024;

/**
 * A large reply waits in the isolate for as long as its client takes to read it, so it is leased, and handed over
 * piece by piece. If the lease is revoked, the response breaks off. It is never refused, since it may be a write's.
 */
export function heldReply(reply: Reply, limits: Limits, tenant: string): Reply {
  if (reply instanceof ReadableStream || reply.length <= PIECE_LENGTH) return reply;
  return new HeldReply(reply, limits, tenant).stream();
}

class HeldReply {
  readonly #lease: Lease;
  #reply: ReplyBody | Error;
  #sent = 0;

  constructor(reply: ReplyBody, limits: Limits, tenant: string) {
    this.#reply = reply;
    this.#lease = new Lease(limits, { tenant, spansAwaits: true, onRevoked: (reason) => this.#drop(reason) });
    this.#lease.force(sizeOf(reply) + PIECE_LENGTH);
  }

  stream(): ReadableStream<Uint8Array> {
    return new ReadableStream<Uint8Array>(
      { pull: (controller) => this.#pull(controller), cancel: () => this.#drop(new Error("The client has left")) },
      { highWaterMark: 0 },
    );
  }

  #pull(controller: ReadableStreamDefaultController<Uint8Array>): void {
    const reply = this.#reply;
    if (reply instanceof Error) throw reply;
    this.#lease.touch();
    let end = this.#sent + PIECE_LENGTH;
    // The two halves of a surrogate pair must be encoded together.
    if (typeof reply === "string" && (reply.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    const piece = reply.slice(this.#sent, end);
    this.#sent = end;
    controller.enqueue(typeof piece === "string" ? encodeUtf8(piece) : piece);
    if (end < reply.length) return;
    this.#drop(new Error("The reply has been sent"));
    controller.close();
  }

  #drop(reason: Error): void {
    this.#reply = reason;
    this.#lease.close();
  }
}
