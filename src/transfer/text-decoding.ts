import { badRequest } from "../common/errors.ts";

/** Enough to tell the encodings apart. */
const SNIFFED_BYTES = 4;

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: false });

/** A byte order mark wins over a declared charset. UTF-16 without one shows in the zeros beside its first letters. */
function encodingOf(bytes: Uint8Array, charset: string | null): string {
  if (bytes[0] === 0xef && bytes[1] === 0xbb) return "utf-8";
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0)) return "utf-16be";
  return charset?.toLowerCase() ?? "utf-8";
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: false });
  } catch {
    throw badRequest(`The charset ${encoding} is not known`);
  }
}

function decodeWith(decoder: TextDecoder, bytes: Uint8Array, stream: boolean): string {
  try {
    return decoder.decode(bytes, { stream });
  } catch {
    const hint = "Save it as UTF-8, or declare its encoding, as in Content-Type: …; charset=windows-1252.";
    throw badRequest(`The body is not valid ${decoder.encoding.toUpperCase()}`, undefined, hint);
  }
}

export function decodeText(bytes: Uint8Array, charset: string | null): string {
  const encoding = encodingOf(bytes, charset);
  return decodeWith(encoding === "utf-8" ? utf8 : decoderFor(encoding), bytes, false);
}

export async function* decodeChunks(chunks: AsyncIterable<Uint8Array>, charset: string | null): AsyncGenerator<string> {
  let decoder: TextDecoder | null = null;
  let start = new Uint8Array(0);
  for await (const chunk of chunks) {
    if (decoder !== null) {
      yield decodeWith(decoder, chunk, true);
      continue;
    }
    start = Uint8Array.from([...start, ...chunk]);
    if (start.length < SNIFFED_BYTES) continue;
    decoder = decoderFor(encodingOf(start, charset));
    yield decodeWith(decoder, start, true);
  }
  yield decoder === null ? decodeText(start, charset) : decodeWith(decoder, new Uint8Array(0), false);
}
