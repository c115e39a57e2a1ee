import { type Limits, limitExceeded } from "../common/limits.ts";
import { failureOf, INTERNAL_FAILURE } from "./failure.ts";

/**
 * A stream that makes each chunk when its reader is ready for it. An error in the first chunk is thrown; a later one
 * becomes the last line. `release` is called exactly once: at the end, on cancellation, or when the reader stalls.
 */
export function pulledStream(
  chunks: Iterator<string>,
  limits: Limits,
  release: () => void,
): ReadableStream<Uint8Array> {
  const encoder = new TextEncoder();
  let timer: ReturnType<typeof setTimeout> | null = null;
  let isOpen = true;
  const end = (): void => {
    if (timer !== null) clearTimeout(timer);
    if (isOpen) release();
    isOpen = false;
  };
  let first: IteratorResult<string> | null;
  try {
    first = chunks.next();
  } catch (error) {
    end();
    throw error;
  }

  const fail = (controller: ReadableByteStreamController, error: unknown): void => {
    end();
    controller.enqueue(encoder.encode(`${JSON.stringify(failureOf(error) ?? INTERNAL_FAILURE)}\n`));
    close(controller);
  };
  const awaitReader = (controller: ReadableByteStreamController): void => {
    if (timer !== null) clearTimeout(timer);
    timer = setTimeout(() => fail(controller, limitExceeded("streamIdleMs", limits)), limits.streamIdleMs);
  };
  return new ReadableStream({
    type: "bytes",
    start: awaitReader,
    pull(controller) {
      if (!isOpen) return;
      try {
        const step = first ?? chunks.next();
        first = null;
        if (step.done) {
          end();
          close(controller);
        } else {
          awaitReader(controller);
          controller.enqueue(encoder.encode(step.value));
        }
      } catch (error) {
        fail(controller, error);
      }
    },
    cancel: end,
  });
}

function close(controller: ReadableByteStreamController): void {
  controller.close();
  // A reader that brought its own buffer is still waiting to hear that nothing was put in it.
  controller.byobRequest?.respond(0);
}
