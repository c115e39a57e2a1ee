import { ByteBuffer } from "../common/byte-buffer.ts";
import { badRequest, GqlError } from "../common/errors.ts";
import { type LimitName, type Limits, limitExceeded } from "../common/limits.ts";
import { withinIdleLimit } from "../common/within-idle-limit.ts";
import { parsingBytes } from "../protocol/carried-statements.ts";
import { BodyLease, SMALL_BODY_BYTES, UNCOUNTED_BODY_BYTES } from "../protocol/held-bodies.ts";
import { charsetOf, decodeText } from "../transfer/text-decoding.ts";
import { sizeOf } from "../values/size.ts";
import { checkJsonSize } from "../values/wire/index.ts";
import type { AppContext } from "./context.ts";

/** A whole body as text, in whatever encoding it was saved. */
export async function bodyText(c: AppContext, limits: Limits): Promise<string> {
  const request = c.req.raw;
  const charset = charsetOf(request.headers.get("content-type") ?? "");
  const length = Number(request.headers.get("content-length") ?? Number.NaN);
  const bytes = await wholeBytes(c, limits, length).catch(brokeOff);
  if (bytes.length > limits.bodyBytes) throw limitExceeded("bodyBytes", limits);
  const text = decodeText(bytes, charset);
  if (bytes.length <= UNCOUNTED_BODY_BYTES) return text;
  // The text stays until the reply is made, and cannot be given up. The caller parses it before its next await.
  const lease = new BodyLease(limits, { tenant: c.get("tenant") });
  c.set("heldBody", lease);
  lease.keep(bytes.length, bytes.length + sizeOf(text) + parsingBytes(text, limits) / 2);
  lease.keep(bytes.length, sizeOf(text));
  return text;
}

/** A whole binary body of at most `most` bytes, which stand for the limit `name`. */
export async function bodyBytes(c: AppContext, limits: Limits, most: number, name: LimitName): Promise<Uint8Array> {
  const bytes = (await countedBytes(c, limits, most, name).catch(brokeOff)).slice();
  const lease = new BodyLease(limits, { tenant: c.get("tenant") });
  c.set("heldBody", lease);
  lease.keep(bytes.length);
  return bytes;
}

/** The runtime reads a body faster by itself, but that cannot be taken back, so it is only for small ones. */
async function wholeBytes(c: AppContext, limits: Limits, length: number): Promise<Uint8Array> {
  if (length <= Math.min(UNCOUNTED_BODY_BYTES, limits.bodyBytes)) return new Uint8Array(await c.req.raw.arrayBuffer());
  const lease = new BodyLease(limits, { tenant: c.get("tenant") });
  const isSmall = length <= Math.min(SMALL_BODY_BYTES, limits.bodyBytes);
  if (!isSmall || !lease.tryResize(length)) return countedBytes(c, limits, limits.bodyBytes, "bodyBytes");
  try {
    return new Uint8Array(await withinIdleLimit(c.req.raw.arrayBuffer(), limits));
  } finally {
    lease.close();
  }
}

function brokeOff(error: unknown): never {
  throw error instanceof GqlError ? error : badRequest("The request body broke off");
}

/** A body that is refused is read to its end all the same, so that the client hears the answer. */
async function countedBytes(c: AppContext, limits: Limits, most: number, name: LimitName): Promise<Uint8Array> {
  const buffer = new ByteBuffer();
  let refusal: unknown = null;
  const refuse = (reason: unknown): void => {
    refusal = reason;
    buffer.take();
    lease.close();
  };
  const lease = new BodyLease(limits, { tenant: c.get("tenant"), onRevoked: refuse });
  const reader = c.req.raw.body?.getReader();
  let length = 0;
  try {
    while (reader !== undefined) {
      const { done, value } = await withinIdleLimit(reader.read(), limits);
      if (done) break;
      length += value.length;
      if (refusal !== null) continue;
      try {
        if (length > most) throw limitExceeded(name, limits);
        if (length > UNCOUNTED_BODY_BYTES) lease.keep(length, buffer.capacityFor(length));
        buffer.append(value);
      } catch (error) {
        refuse(error);
      }
    }
  } finally {
    lease.close();
  }
  if (length > most) throw limitExceeded(name, limits);
  if (refusal !== null) throw refusal;
  return buffer.take();
}

export function parsedJson(text: string, limits: Limits): unknown {
  checkJsonSize(text, limits);
  try {
    return JSON.parse(text);
  } catch (error) {
    const hint = /^\s*[A-Za-z]/.test(text) ? "To send a bare query, use Content-Type: application/gql." : undefined;
    throw badRequest(`The body is not JSON: ${(error as Error).message.toWellFormed()}`, undefined, hint);
  }
}
