/**
 * Waits for a new turn of the event loop. In workerd a request runs until it waits for I/O, and the objects rely on
 * that, so whatever is I/O there takes a turn here. A message is used because a test may have faked the timers.
 */
export function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** The stream as it arrives over a connection: a byte stream of copies, which fails when `signal` aborts. */
export function relayed(source: ReadableStream<Uint8Array>, signal?: AbortSignal): ReadableStream<Uint8Array> {
  const reader = source.getReader();
  const listening = new AbortController();
  const stop = (reason?: unknown): void => {
    listening.abort();
    reader.cancel(reason).catch(() => {});
  };
  return new ReadableStream({
    type: "bytes",
    start(output): void {
      const abort = (): void => {
        output.error(signal?.reason);
        stop(signal?.reason);
      };
      if (signal?.aborted) abort();
      else signal?.addEventListener("abort", abort, { signal: listening.signal });
    },
    async pull(output): Promise<void> {
      let chunk = await reader.read();
      // A byte stream takes no empty chunk.
      while (chunk.value?.length === 0) chunk = await reader.read();
      const copy = chunk.done ? null : new Uint8Array(chunk.value);
      await nextTask();
      if (listening.signal.aborted) return;
      if (copy !== null) return output.enqueue(copy);
      stop();
      output.close();
      output.byobRequest?.respond(0);
    },
    cancel: stop,
  });
}
