import { createReadStream, createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { rename, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import type { Bytes } from "../loader/index.ts";
import { Failure } from "./command.ts";

/** A file's bytes, or standard input's for `-`. */
export async function bytesAt(path: string): Promise<Bytes> {
  if (path === "-") return spooled(process.stdin);
  const status = await stat(path);
  if (status.isDirectory()) throw new Failure(`${path} is a folder. Name the files in it`);
  if (!status.isFile()) return spooled(createReadStream(path));
  const read = async (start: number, end: number): Promise<ArrayBuffer> =>
    new Uint8Array(end > start ? await buffer(createReadStream(path, { start, end: end - 1 })) : []).buffer;
  return {
    size: status.size,
    stream: () => streamOf(createReadStream(path)),
    slice: (start, end) => ({ arrayBuffer: () => read(start, end) }),
  };
}

/** Writes a file, gzipped if it is named so. One that breaks off never takes the place of a whole one. */
export async function save(chunks: AsyncIterable<string | Uint8Array>, path: string): Promise<void> {
  const draft = `${path}.${process.pid}.partial`;
  try {
    const file = createWriteStream(draft, { flush: true });
    if (/\.gz$/i.test(path)) await pipeline(chunks, createGzip(), file);
    else await pipeline(chunks, file);
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

/** Copies what can be read only once to a file that lasts as long as the process. */
export async function spooled(chunks: AsyncIterable<Uint8Array>): Promise<Bytes> {
  const folder = mkdtempSync(join(tmpdir(), "durable-gql-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  // A signal would end the process without its `exit` event.
  process.once("SIGINT", () => process.exit(130)).once("SIGTERM", () => process.exit(143));
  const path = join(folder, "input");
  await pipeline(chunks, createWriteStream(path));
  return bytesAt(path);
}

/** Reads only as fast as it is read from. */
function streamOf(file: Readable): ReadableStream<Uint8Array<ArrayBuffer>> {
  const chunks = file[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(output): Promise<void> {
      const { done, value } = await chunks.next();
      if (done) output.close();
      else output.enqueue(value);
    },
    cancel: () => void file.destroy(),
  });
}
