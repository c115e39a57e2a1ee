import { badRequest, GqlError } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { heldBodies, SMALL_BODY_BYTES } from "../protocol/held-bodies.ts";
import { charsetOf, decodeText } from "../transfer/text-decoding.ts";
import { checkJsonSize } from "../values/wire/index.ts";
import type { AppContext } from "./context.ts";

/** A whole body as text, in whatever encoding it was saved. */
export async function bodyText(c: AppContext, limits: Limits): Promise<string> {
  const request = c.req.raw;
  const charset = charsetOf(request.headers.get("content-type") ?? "");
  const length = Number(request.headers.get("content-length") ?? Number.NaN);
  const isSmall = length <= Math.min(SMALL_BODY_BYTES, limits.bodyBytes);
  const bytes = await (isSmall ? request.arrayBuffer() : countedBytes(c, limits)).catch((error) => {
    throw error instanceof GqlError ? error : badRequest("The request body broke off");
  });
  if (bytes.byteLength > limits.bodyBytes) throw limitExceeded("bodyBytes", limits);
  return decodeText(new Uint8Array(bytes), charset);
}

/** A body that is refused is read to its end all the same, so that the client hears the answer. */
async function countedBytes(c: AppContext, limits: Limits): Promise<ArrayBuffer> {
  const held = heldBodies.share(c);
  c.set("heldBody", held);
  let chunks: Uint8Array[] | null = [];
  let length = 0;
  for await (const chunk of c.req.raw.body ?? []) {
    length += chunk.length;
    chunks?.push(chunk);
    if (chunks === null || length <= SMALL_BODY_BYTES) continue;
    if (length <= limits.bodyBytes && held.add(length - held.amount) <= limits.isolateBodyBytes) continue;
    chunks = null;
    held.clear();
  }
  if (chunks === null) throw limitExceeded(length > limits.bodyBytes ? "bodyBytes" : "isolateBodyBytes", limits);
  return new Blob(chunks).arrayBuffer();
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
