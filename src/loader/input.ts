import { badRequest } from "../common/errors.ts";

/** As much of a browser's `Blob` as is needed. Each `stream` starts from the first byte again. */
export interface Bytes {
  readonly size: number;
  stream(): ReadableStream<Uint8Array<ArrayBuffer>>;
  slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBuffer> };
}

/** A file that can be read any number of times, and is unpacked if it is gzipped. */
export class Input {
  readonly #bytes: Bytes;
  readonly #isGzipped: boolean;
  readonly #onRead: (share: number) => void;

  private constructor(bytes: Bytes, isGzipped: boolean, onRead: (share: number) => void) {
    this.#bytes = bytes;
    this.#isGzipped = isGzipped;
    this.#onRead = onRead;
  }

  /** `onRead` is told how much of the file the current pass has read. */
  static async open(bytes: Bytes, onRead: (share: number) => void): Promise<Input> {
    const [first, second] = new Uint8Array(await bytes.slice(0, 2).arrayBuffer());
    return new Input(bytes, first === 0x1f && second === 0x8b, onRead);
  }

  async *chunks(): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    let read = 0;
    const counter = new TransformStream<Uint8Array<ArrayBuffer>, Uint8Array<ArrayBuffer>>({
      transform: (chunk, output) => {
        read += chunk.length;
        output.enqueue(chunk);
      },
    });
    const counted = this.#bytes.stream().pipeThrough(counter);
    const reader = (this.#isGzipped ? counted.pipeThrough(new DecompressionStream("gzip")) : counted).getReader();
    const next = (): Promise<Uint8Array<ArrayBuffer> | undefined> =>
      reader.read().then(
        ({ value }) => value as Uint8Array<ArrayBuffer> | undefined,
        (error) => Promise.reject(this.#isGzipped ? badRequest("The gzipped file is damaged or cut short") : error),
      );
    try {
      for (let chunk = await next(); chunk !== undefined; chunk = await next()) {
        this.#onRead(read / this.#bytes.size);
        yield chunk;
      }
    } finally {
      await reader.cancel().catch(() => {});
    }
  }

  /** At least so many of the first bytes, if there are as many. */
  async start(length: number): Promise<Uint8Array> {
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    let total = 0;
    for await (const chunk of this.chunks()) {
      chunks.push(chunk);
      total += chunk.length;
      if (total >= length) break;
    }
    return new Uint8Array(await new Blob(chunks).arrayBuffer());
  }

  /** For a format that is read out of order. A gzipped file must then be held whole. */
  async seekable(): Promise<Bytes> {
    if (!this.#isGzipped) return this.#bytes;
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    for await (const chunk of this.chunks()) chunks.push(chunk);
    return new Blob(chunks);
  }
}
