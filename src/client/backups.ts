import { DurableGqlError } from "./errors.ts";
import { newKey } from "./keys.ts";
import { joined, lastLineOf, lineChunks, textOf, untilError } from "./line-chunks.ts";
import type { RestoredGraph } from "./replies.ts";
import { backOff, type Call, jsonBody, mayPass, send, type TransportOptions } from "./transport.ts";

/** Takes a backup, restores one and copies a graph in parts, so that no request needs more CPU than it has. */

const NEWLINE = 10;
/** A part of random edges rewrites most of the graph's adjacency, so fewer parts cost less. */
const PART_BYTES = 8 * 1024 * 1024;
const MARKED_LINE = /^\{"mark":"([^"]+)","(\w+)"/;
const LONGEST_LINE_START = 80;

/** The graph's path, and how to reach it. */
export interface Target {
  readonly transport: TransportOptions;
  readonly path: string;
  readonly signal: AbortSignal | undefined;
}

type PartReply = RestoredGraph & { readonly nextPart?: number };

/** A backup's bytes. After a lost connection it goes on from the last whole line. */
export async function* backupChunks({ transport, path, signal }: Target): AsyncGenerator<Uint8Array> {
  let after = "";
  for (let failures = 0; ; ) {
    const call: Call = { method: "GET", path: `${path}/backup?after=${after}`, signal, repeatable: true };
    const response = await send(transport, call, async (reply) => reply);
    const start = after;
    // The first line has no mark to go on from, so it waits for the second.
    let held: Uint8Array[] = [];
    try {
      for await (const chunk of untilError(response, signal)) {
        const line = lastLineOf(chunk);
        const [, mark, member] = MARKED_LINE.exec(textOf(line.subarray(0, LONGEST_LINE_START))) ?? [];
        const isEnd = member === "end" && textOf(line).trimEnd().endsWith("}");
        held.push(chunk);
        if (!isEnd && (mark === undefined || line.at(-1) !== NEWLINE)) continue;
        yield* held;
        if (isEnd) return;
        [held, after, failures] = [[], mark, 0];
      }
      if (after === start) throw new DurableGqlError({ code: "network", message: "The backup ended before its mark" });
    } catch (error) {
      if (failures >= (transport.retries ?? 3) || !isPassing(error)) throw error;
      await backOff(failures++, 0, signal);
    }
  }
}

/** An error that ended a stream has no status. The next request meets it again if it lasts, and then has one. */
function isPassing(error: unknown): boolean {
  return mayPass(error) && !isStateGone(error);
}

/** Whether a backup cannot go on, though a new one may well succeed. */
export function isStateGone(error: unknown): boolean {
  return error instanceof DurableGqlError && error.code === "not_found";
}

export async function restoreInParts(target: Target, backup: ReadableStream<Uint8Array>): Promise<RestoredGraph> {
  const headers = { "content-type": "application/x-ndjson", "idempotency-key": newKey() };
  let partBytes = PART_BYTES;
  let part = 0;
  /** Sends the first lines of `bytes`, and gives the reply and the rest. */
  const sendSome = async (bytes: Uint8Array<ArrayBuffer>, isAll: boolean): Promise<[PartReply, typeof bytes]> => {
    for (;;) {
      const body = bytes.subarray(0, bytes.indexOf(NEWLINE, partBytes) + 1 || bytes.length);
      const path = `${target.path}/restore?part=${part}&more=${!isAll || body.length < bytes.length}`;
      try {
        const reply = await post(target, { path, body, headers });
        part++;
        return [reply, bytes.subarray(body.length)];
      } catch (error) {
        // How much work a byte is depends on the graph's indexes, and grows with its size.
        if (!(error instanceof DurableGqlError) || error.limit !== "importSteps" || partBytes === 0) throw error;
        partBytes = Math.min(partBytes, body.length) >> 2;
      }
    }
  };

  let waiting: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of lineChunks(backup)) {
    // Something is always kept back, so that the last part is known to be the last.
    if (length > partBytes) {
      let rest = joined(waiting);
      while (rest.length > partBytes) [, rest] = await sendSome(rest, false);
      [waiting, length] = [[rest], rest.length];
    }
    waiting.push(chunk);
    length += chunk.length;
  }
  let [reply, rest] = await sendSome(joined(waiting), true);
  while (rest.length > 0) [reply, rest] = await sendSome(rest, true);
  return reply;
}

export async function copyInParts(target: Target, to: string): Promise<RestoredGraph> {
  const key = newKey();
  for (let part = 0; ; ) {
    const { body, headers } = jsonBody({ to, part });
    const reply = await post(target, {
      path: `${target.path}/copy`,
      body,
      headers: { ...headers, "idempotency-key": key },
    });
    if (reply.nextPart === undefined) return reply;
    part = reply.nextPart;
  }
}

function post({ transport, signal }: Target, call: Pick<Call, "path" | "body" | "headers">): Promise<PartReply> {
  return send(
    transport,
    { ...call, method: "POST", signal, repeatable: true },
    (reply) => reply.json() as Promise<PartReply>,
  );
}
