// A tool's result goes into a model's context, so it is capped by `mcpRows` and `mcpBytes`, and says when it was.
import type { Limits } from "../common/limits.ts";
import { type ErrorBody, type Failure, unwrap } from "../protocol/failure.ts";
import type { Trailer } from "../protocol/formats.ts";
import type { Reply } from "../service/queries.ts";
import { encodeUtf8 } from "../values/bytes.ts";

/** Kept free for what follows the rows: a note, and the counts of a write. */
const TRAILER_BYTES = 1024;
const CHANGE = /^(?:nodes|edges|properties|labels)[A-Z]/;

/** The JSON of a query's result, from its NDJSON reply. Rows stay text, which keeps large integers in JSON exact. */
export async function cappedResult(reply: Reply, limits: Limits): Promise<string> {
  const text = typeof reply === "string" ? reply : await startOf(reply as ReadableStream<Uint8Array>, limits);
  const trailer = trailerOf(text);
  const headEnd = text.indexOf("\n");
  const head = text.slice(0, Math.max(0, headEnd - 1));
  const warnings = fitting(trailer?.warnings ?? [], limits.mcpBytes / 8);
  const room = limits.mcpBytes - TRAILER_BYTES - bytesOf(JSON.stringify(warnings)) - bytesOf(head);
  const hasColumns = headEnd >= 0 && room > 0;
  const rows = hasColumns ? fitting(rowLines(text, headEnd + 1, limits.mcpRows), room) : [];
  const total = trailer?.stats.rows;
  const changes = Object.entries(trailer?.stats ?? {}).filter(([name, count]) => CHANGE.test(name) && count !== 0);
  const rest = {
    ...((rows.length !== total || !hasColumns) && { truncated: true, note: noteOnCut(rows.length, total, limits) }),
    ...(changes.length > 0 && { changes: Object.fromEntries(changes) }),
    warnings,
  };
  // Joining copies the slices, which would otherwise keep the whole reply alive.
  return [hasColumns ? head : '{"columns":[]', `"rows":[${rows.join(",")}]`, JSON.stringify(rest).slice(1)].join(",");
}

/** Reads until there is more than can be shown, and then ends the query. */
async function startOf(stream: ReadableStream<Uint8Array>, { mcpRows, mcpBytes }: Limits): Promise<string> {
  const decoder = new TextDecoder();
  let text = "";
  let lines = 0;
  for await (const chunk of stream) {
    const piece = decoder.decode(chunk, { stream: true });
    text += piece;
    lines += piece.split("\n").length - 1;
    // One line is the head, and one more may be the trailer.
    if (lines > mcpRows + 2 || text.length > 2 * mcpBytes) break;
  }
  return text;
}

/** Null if the text stops short of it. Throws the error that a reply may end with instead. */
function trailerOf(text: string): Trailer | null {
  const start = text.lastIndexOf("\n", text.length - 2) + 1;
  if (start === 0 || text[start] !== "{" || !text.endsWith("\n")) return null;
  return unwrap(JSON.parse(text.slice(start)) as Trailer | Failure);
}

function* rowLines(text: string, from: number, most: number): Generator<string> {
  for (let start = from, count = 0; count < most && text[start] === "["; count++) {
    const end = text.indexOf("\n", start);
    if (end < 0) return;
    yield text.slice(start, end);
    start = end + 1;
  }
}

/** The first texts that fit in so many bytes, with a comma after each. */
function fitting(texts: Iterable<string>, bytes: number): string[] {
  const kept: string[] = [];
  let room = bytes;
  for (const text of texts) {
    room -= (text.length > room ? text.length : bytesOf(text)) + 1;
    if (room < 0) break;
    kept.push(text);
  }
  return kept;
}

function noteOnCut(shown: number, total: number | undefined, { mcpRows, mcpBytes }: Limits): string {
  const count = `Only the first ${shown} ${total === undefined ? "" : `of ${total} `}rows are shown`;
  return shown === mcpRows
    ? `${count}. Filter, aggregate, or page with ORDER BY and OFFSET.`
    : `${count}, to stay within ${mcpBytes} bytes. Return fewer or smaller values, such as properties and not nodes.`;
}

/**
 * The JSON of what `make` gives, with its lists as long as will fit. `make` passes each list through `cut`, which
 * keeps the first items.
 */
export function cappedLists(
  make: (cut: <Item>(list: readonly Item[]) => readonly Item[]) => object,
  advice: string,
  limits: Limits,
): string {
  for (let most = limits.mcpRows; ; most = Math.floor(most * 0.8)) {
    let isCut = false;
    const content = make((list) => {
      isCut ||= list.length > most;
      return list.slice(0, most);
    });
    const note = `Each list is cut to its first ${most} items. ${advice}`;
    const text = JSON.stringify(isCut ? { ...content, truncated: true, note } : content);
    if (most === 0 || bytesOf(text) <= limits.mcpBytes) return text;
  }
}

/** A message or a hint may quote any length of the query. */
export function cappedError(error: ErrorBody, { mcpBytes }: Limits): ErrorBody {
  const most = mcpBytes / 16;
  const cut = (text: string): string => (text.length > most ? `${text.slice(0, most).toWellFormed()}…` : text);
  const { message, hint, assertion } = error;
  return { ...error, message: cut(message), hint: hint && cut(hint), assertion: assertion && cut(assertion) };
}

function bytesOf(text: string): number {
  return encodeUtf8(text).length;
}
