import { badRequest } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { charsetOf, decodeText } from "../transfer/text-decoding.ts";
import { checkJsonSize } from "../values/wire/index.ts";

/** A whole body as text, in whatever encoding it was saved. */
export async function bodyText(request: Request, limits: Limits): Promise<string> {
  const charset = charsetOf(request.headers.get("content-type") ?? "");
  const length = Number(request.headers.get("content-length") ?? Number.NaN);
  const reading = length <= limits.bodyBytes ? request.arrayBuffer() : boundedBytes(request, limits);
  const bytes = await reading.catch(() => {
    throw badRequest("The request body broke off");
  });
  if (bytes === null || bytes.byteLength > limits.bodyBytes) throw limitExceeded("bodyBytes", limits);
  return decodeText(new Uint8Array(bytes), charset);
}

/** Null if the body is too long. It is read to its end all the same, so that the client hears the answer. */
async function boundedBytes(request: Request, limits: Limits): Promise<ArrayBuffer | null> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of request.body ?? []) {
    length += chunk.length;
    if (length <= limits.bodyBytes) chunks.push(chunk);
  }
  return length > limits.bodyBytes ? null : new Blob(chunks).arrayBuffer();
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
