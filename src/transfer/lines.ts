import { type Limits, limitExceeded } from "../common/limits.ts";
import { lineBreaksIn } from "./text-decoding.ts";

/** The start of a file, in whole lines. */
export interface Head {
  readonly text: string;
  readonly line: number;
  /** Whether the file has no more. */
  readonly isWhole: boolean;
}

/** Gives the same text with a line feed for every line end, and without the Ctrl-Z that ends some old files. */
export async function* withLineFeeds(texts: AsyncIterable<string>): AsyncGenerator<string> {
  let held = "";
  for await (const piece of texts) {
    const text = held + piece;
    held = text.endsWith("\r") || text.endsWith("\x1a") ? text.slice(-1) : "";
    yield text.slice(0, text.length - held.length).replace(/\r\n?/g, "\n");
  }
}

/**
 * Reads the lines that start within a text's first `length` characters, however it is cut up. `textsFrom` goes on with
 * the text from a place among them.
 */
export async function peek(
  texts: AsyncGenerator<string>,
  length: number,
  limits: Limits,
): Promise<{ head: Head; textsFrom(start: number): AsyncGenerator<string> }> {
  let read = "";
  let end = -1;
  while (end < 0) {
    const { done, value } = await texts.next();
    if (done) break;
    const lineEnd = value.indexOf("\n", length - read.length);
    if (lineEnd >= 0) end = read.length + lineEnd + 1;
    read += value;
    if (end < 0 && read.length > length + limits.importLineBytes)
      throw limitExceeded("importLineBytes", limits, { line: lineBreaksIn(read) + 1 });
  }
  async function* textsFrom(start: number): AsyncGenerator<string> {
    yield read.slice(start);
    yield* texts;
  }
  return { head: { text: end < 0 ? `${read}\n` : read.slice(0, end), line: 1, isWhole: end < 0 }, textsFrom };
}
