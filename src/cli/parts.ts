import { wideEncodingOf } from "./text.ts";

/** One request's share of a file. It ends where a record does. */
export interface Part {
  /** After the first part of a CSV file, this starts with the header again. */
  readonly body: Uint8Array<ArrayBuffer>;
  /** Add this to a line of the body to get its line in the file. */
  readonly lineShift: number;
  readonly lastLine: number;
}

const NEWLINE = 0x0a;
const QUOTE = 0x22;
const DELIMITERS: ReadonlySet<number> = new Set(Buffer.from(",;\t|"));
/** A title stands within a few lines of the header. */
const MOST_LINES_ABOVE_HEADER = 20;

/** Cuts a file into parts of about `size` bytes. All but UTF-16 stays in its own encoding, for the service to read. */
export async function* partsOf(chunks: AsyncIterable<Uint8Array>, isCsv: boolean, size: number): AsyncGenerator<Part> {
  const scanner = new RecordScanner(isCsv);
  let pending: Uint8Array[] = [];
  let pendingBytes = 0;
  let header: Uint8Array | null = null;
  let linesSent = 0;

  const cut = (lastLine: number): Part => {
    const body = Buffer.concat(header === null ? pending : [header, ...pending]);
    const lineShift = header === null ? 0 : linesSent - header.filter((byte) => byte === NEWLINE).length;
    header ??= isCsv ? headerOf(body) : new Uint8Array();
    [pending, pendingBytes, linesSent] = [[], 0, lastLine];
    return { body, lineShift, lastLine };
  };

  for await (const chunk of withNarrowText(chunks)) {
    let start = 0;
    for (let index = 0; index < chunk.length; index++) {
      if (!scanner.endsRecord(chunk[index]) || pendingBytes + index + 1 - start < size) continue;
      pending.push(chunk.subarray(start, index + 1));
      start = index + 1;
      yield cut(scanner.lines);
    }
    pending.push(chunk.subarray(start));
    pendingBytes += chunk.length - start;
  }
  if (pendingBytes > 0 || header === null) yield cut(scanner.lines + (scanner.isInsideLine ? 1 : 0));
}

/** Finds the line breaks that are not inside a quoted field. A quote opens one only at the field's start. */
class RecordScanner {
  lines = 0;
  isInsideLine = false;
  delimiters = 0;
  readonly #isCsv: boolean;
  #state: "fieldStart" | "bare" | "quoted" | "closed" = "fieldStart";

  constructor(isCsv: boolean) {
    this.#isCsv = isCsv;
  }

  endsRecord(byte: number): boolean {
    this.isInsideLine = byte !== NEWLINE;
    if (byte === NEWLINE) this.lines++;
    if (!this.#isCsv) return byte === NEWLINE;
    if (this.#state === "quoted") {
      if (byte === QUOTE) this.#state = "closed";
      return false;
    }
    if (DELIMITERS.has(byte)) this.delimiters++;
    if (byte === NEWLINE || DELIMITERS.has(byte)) this.#state = "fieldStart";
    else if (byte === QUOTE && this.#state !== "bare") this.#state = "quoted";
    else if (byte !== 0x20 && !(this.lines === 0 && byte >= 0xbb)) this.#state = "bare";
    return byte === NEWLINE;
  }
}

/** All up to the end of the first record with two filled fields, which passes over a title. Or else the first record. */
function headerOf(body: Buffer): Uint8Array {
  const scanner = new RecordScanner(true);
  const ends: number[] = [];
  for (let index = 0; index < body.length && ends.length < MOST_LINES_ABOVE_HEADER; index++) {
    if (!scanner.endsRecord(body[index])) continue;
    const record = body.toString("latin1", ends.at(-1) ?? 0, index);
    ends.push(index + 1);
    const filled = record.split(/[,;\t|]/).filter((field) => field.trim() !== "");
    if (scanner.delimiters > 0 && filled.length > 1) return Buffer.from(body.subarray(0, index + 1));
    scanner.delimiters = 0;
  }
  return Buffer.from(body.subarray(0, ends[0] ?? 0));
}

async function* withNarrowText(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let decoder: TextDecoder | null | undefined;
  for await (const chunk of chunks) {
    if (decoder === undefined) {
      const encoding = wideEncodingOf(chunk);
      decoder = encoding && new TextDecoder(encoding, { fatal: true });
    }
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
  decoder?.decode();
}
