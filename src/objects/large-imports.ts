import { type Limits, limitExceeded } from "../common/limits.ts";

const LARGE_IMPORT_BYTES = 1024 * 1024;
/** The imports that it waits for are in other objects, whose promises it may not await. */
const POLL_MS = 50;

/** Passes a body on, but pauses where it becomes large until the isolate has memory for it. */
export async function* pausingForMemory(
  chunks: AsyncIterable<Uint8Array>,
  claimMemory: () => boolean,
  limits: Limits,
): AsyncGenerator<Uint8Array> {
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    for (let waited = 0; length > LARGE_IMPORT_BYTES && !claimMemory(); waited += POLL_MS) {
      if (waited >= limits.writerWaitMs) throw limitExceeded("largeImports", limits);
      await scheduler.wait(POLL_MS);
    }
    yield chunk;
  }
}
