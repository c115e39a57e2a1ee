import { badRequest, type GqlError } from "../common/errors.ts";

const SNIFFED_BYTES = 4;
const LONGEST_CHARACTER = 4;
const ASCII_END = 0x80;
/** Western text has its accented letters one or two at a time. Other code pages read as long runs of them. */
const NOT_WESTERN = /[^\s -~]{4}|[\x81\x8d\x8f\x90\x9d]/;

const strictUtf8 = decoderFor("utf-8");

export function charsetOf(contentType: string): string | null {
  return /;\s*charset="?([\w-]+)/i.exec(contentType)?.[1] ?? null;
}

/** A whole body as text. */
export function decodeText(bytes: Uint8Array, charset: string | null): string {
  if (markedEncoding(bytes, charset) === null) {
    try {
      return strictUtf8.decode(bytes);
    } catch {
      // The general decoder works out what else it may be.
    }
  }
  return new StreamDecoder(charset).decode(bytes, true);
}

/** A stream of bytes as text. */
export async function* decodedTexts(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  charset: string | null,
  warnings: Set<string>,
): AsyncGenerator<string> {
  const decoder = new StreamDecoder(charset);
  for await (const chunk of chunks) yield decoder.decode(chunk, false);
  yield decoder.decode(new Uint8Array(0), true);
  for (const warning of decoder.warnings) warnings.add(warning);
}

/**
 * Decodes text as editors and spreadsheets save it. A byte order mark wins over a declared charset. With neither, the
 * first bytes outside ASCII decide between UTF-8 and Windows-1252.
 */
class StreamDecoder {
  readonly warnings: string[] = [];
  readonly #charset: string | null;
  #decoder: TextDecoder | null = null;
  #isGuessed = false;
  #hasStarted = false;
  /** Bytes that cannot be decoded until the encoding is known. */
  #held = new Uint8Array(0);
  #line = 1;

  constructor(charset: string | null) {
    this.#charset = charset;
  }

  decode(chunk: Uint8Array, isLast: boolean): string {
    let bytes = chunk;
    if (this.#held.length > 0) {
      bytes = new Uint8Array(this.#held.length + chunk.length);
      bytes.set(this.#held);
      bytes.set(chunk, this.#held.length);
      this.#held = new Uint8Array(0);
    }
    if (!this.#hasStarted) {
      if (bytes.length < SNIFFED_BYTES && !isLast) return this.#holdFrom(bytes, 0);
      this.#hasStarted = true;
      const encoding = markedEncoding(bytes, this.#charset);
      if (encoding !== null) this.#decoder = decoderFor(encoding);
    }
    const text =
      this.#decoder === null ? this.#decodeUnmarked(bytes, isLast) : this.#decodeKnown(this.#decoder, bytes, isLast);
    this.#line += lineBreaksIn(text);
    return text;
  }

  #decodeKnown(decoder: TextDecoder, bytes: Uint8Array, isLast: boolean): string {
    let text: string;
    try {
      // Always as a stream, since some releases of Node.js otherwise take Windows-1252 for Latin-1.
      text = decoder.decode(bytes, { stream: true }) + (isLast ? decoder.decode() : "");
    } catch {
      const lenient = new TextDecoder(decoder.encoding).decode(bytes);
      throw this.#fault(`is not valid ${decoder.encoding.toUpperCase()}`, lenient, lenient.indexOf("\ufffd", 1));
    }
    const oddAt = this.#isGuessed ? text.search(NOT_WESTERN) : -1;
    if (oddAt >= 0) throw this.#fault("is in an encoding other than UTF-8 or Windows-1252", text, oddAt);
    return text;
  }

  #decodeUnmarked(bytes: Uint8Array, isLast: boolean): string {
    const whole = isLast ? bytes : bytes.subarray(0, wholeLength(bytes));
    try {
      const text = strictUtf8.decode(whole);
      if (text.length !== whole.length) this.#decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
      return text + this.#holdFrom(bytes, whole.length);
    } catch {
      const lenient = new TextDecoder().decode(whole);
      // Two Western letters can happen to spell a UTF-8 character, so only a text that is mostly UTF-8 is refused.
      const [valid, invalid] = [/[\u00a0-\ufffc]/g, /\ufffd/g].map((pattern) => lenient.match(pattern)?.length ?? 0);
      if (valid >= invalid) throw this.#fault("mixes UTF-8 with another encoding", lenient, lenient.indexOf("\ufffd"));
      this.#decoder = decoderFor("windows-1252");
      this.#isGuessed = true;
      this.warnings.push(
        "The text is not UTF-8, and was read as Windows-1252. If that is wrong, name its encoding with charset=NAME.",
      );
      return this.#decodeKnown(this.#decoder, bytes, isLast);
    }
  }

  #holdFrom(bytes: Uint8Array, start: number): string {
    this.#held = bytes.slice(start);
    return "";
  }

  #fault(complaint: string, text: string, at: number): GqlError {
    const line = this.#line + lineBreaksIn(text.slice(0, Math.max(at, 0)));
    const hint = "Save the file as UTF-8, or declare its encoding, as in charset=windows-1251.";
    return badRequest(`Line ${line} ${complaint}`, { line }, hint);
  }
}

/** UTF-16 with no mark shows in the zero beside its first character. */
export function markedEncoding(bytes: Uint8Array, charset: string | null): string | null {
  const [first, second, third, fourth] = [bytes[0], bytes[1], bytes[2], bytes[3]];
  if ((first === 0x50 && second === 0x4b && third === 3) || (first === 0x1f && second === 0x8b)) {
    throw badRequest("The body is a compressed file, such as .xlsx, .zip or .gz", undefined, "Send it as plain text.");
  }
  if (first === 0xff && second === 0xfe && third === 0 && fourth === 0)
    throw badRequest("The body is UTF-32: save it as UTF-8");
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? "utf-16be" : charset;
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: false });
  } catch {
    throw badRequest(`The charset ${encoding.slice(0, 40)} is not known`);
  }
}

/** Leaves out a last character that may be incomplete. */
function wholeLength(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - LONGEST_CHARACTER); at--) {
    if (bytes[at] < ASCII_END) break;
    if (bytes[at] >= 0xc0) return at;
  }
  return bytes.length;
}

export function lineBreaksIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
