import { DurableGqlError, networkError } from "./errors.ts";

const NEWLINE = 10;
const ERROR_START = '{"error":';

/** Regroups bytes so that each chunk ends with a line. Only the last may lack its newline. */
export async function* lineChunks(body: ReadableStream<Uint8Array> | null): AsyncGenerator<Uint8Array> {
  if (body === null) return;
  const reader = body.getReader();
  let unfinished: Uint8Array[] = [];
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const end = chunk.value.lastIndexOf(NEWLINE) + 1;
      if (end > 0) {
        yield joined([...unfinished, chunk.value.subarray(0, end)]);
        unfinished = [];
      }
      if (end < chunk.value.length) unfinished.push(chunk.value.subarray(end));
    }
    if (unfinished.length > 0) yield joined(unfinished);
  } finally {
    // Cancelling a stream that has failed only repeats its error.
    await reader.cancel().catch(() => {});
  }
}

/** The lines of an NDJSON reply. A reply that fails midway ends with an error, which this throws instead. */
export async function* untilError(response: Response, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of lineChunks(response.body)) {
      const last = lastLineOf(chunk);
      if (textOf(last.subarray(0, ERROR_START.length)) === ERROR_START) {
        if (last.length < chunk.length) yield chunk.subarray(0, chunk.length - last.length);
        throw new DurableGqlError(JSON.parse(textOf(last)).error);
      }
      yield chunk;
    }
  } catch (cause) {
    throw networkError(cause, signal);
  }
}

export function lastLineOf(chunk: Uint8Array): Uint8Array {
  return chunk.subarray(chunk.subarray(0, -1).lastIndexOf(NEWLINE) + 1);
}

export function textOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}

export function joined(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** A stream that asks for a chunk only as it is read. */
export function streamOf(chunks: AsyncGenerator<Uint8Array>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(output): Promise<void> {
      const { done, value } = await chunks.next();
      if (done) output.close();
      else output.enqueue(value);
    },
    // This waits for a chunk that is on its way, which the caller of `cancel` need not.
    cancel: () => void chunks.return(undefined).catch(() => {}),
  });
}
