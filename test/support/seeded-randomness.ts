// The product draws hash keys, pivots, ids and noise at random, which would let counted steps and keys differ between
// runs. Here each test draws from a stream of its own that is the same every time. `SEED=7` chooses other streams.
import { createCipheriv, createHash } from "node:crypto";
import { beforeEach, expect } from "vitest";

const ZEROS = Buffer.alloc(4096);

/** AES in counter mode, so that no two streams overlap: the caches take graphs with one id for the same graph. */
function* randomBytes(name: string): Generator<number, never> {
  const key = createHash("sha256")
    .update(`${process.env.SEED ?? 1} ${name}`)
    .digest();
  const cipher = createCipheriv("aes-256-ctr", key, Buffer.alloc(16));
  for (;;) yield* cipher.update(ZEROS);
}

const file = expect.getState().testPath.slice(import.meta.dirname.lastIndexOf("test"));
let stream = randomBytes(file);
beforeEach(({ task }) => {
  stream = randomBytes(task.id);
});

function take(length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  for (let at = 0; at < length; at++) bytes[at] = stream.next().value;
  return bytes;
}

Math.random = () => take(6).readUIntLE(0, 6) / 2 ** 48;

crypto.getRandomValues = (array) => {
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength).set(take(array.byteLength));
  return array;
};

crypto.randomUUID = () =>
  take(15)
    .toString("hex")
    .replace(/(.{8})(.{4})(.{3})(.{3})/, "$1-$2-4$3-8$4-");
