// Mistakes in a `gql` template that the service could not explain, since it sees only the generated parameters.
import { DurableGqlError } from "./errors.ts";

/** A value of a template, and where its parameter stands in the query's text. */
export interface Slot {
  readonly value: unknown;
  readonly start: number;
  readonly end: number;
}

const COMMENT = String.raw`(?:--|//|#).*|/\*[^]*?\*/`;
const QUOTED = String.raw`(?<quoted>(?<mark>['"\x60])(?:(?!\k<mark>)[^\\\n]|\\.)*\k<mark>)`;
/** Dialects disagree on where triple-quoted, raw and multi-line strings end, so nothing after one is judged. */
const TOKENS = new RegExp(`${COMMENT}|(?:'''|"""|@['"])[^]*|${QUOTED}|['"\`][^]*`, "g");

const EXCERPT_LENGTH = 30;

export function checkSlots(query: string, slots: readonly Slot[]): void {
  const missing = slots.find(({ value }) => value === undefined);
  if (missing !== undefined) throw fault(query, slots, missing, "is undefined", "Pass null for NULL.");
  let next = 0;
  for (const { 0: text, index, groups } of query.matchAll(TOKENS)) {
    while (next < slots.length && slots[next].start < index) next++;
    if (next === slots.length) return;
    if (groups?.quoted === undefined || slots[next].start >= index + text.length) continue;
    const hint = groups.mark === "`" ? "Pass a name with gql.identifier." : "Pass the whole string, with no quotes.";
    throw fault(query, slots, slots[next], "is inside quotes, where it would not be filled in", hint);
  }
}

/** Names the value by the text before it, with `${…}` where the template has other values. */
function fault(query: string, slots: readonly Slot[], slot: Slot, problem: string, hint: string): DurableGqlError {
  const pieces = slots.slice(0, slots.indexOf(slot) + 1).map(({ start }, at) => query.slice(slots[at - 1]?.end, start));
  const before = pieces.join(`\${…}`).replace(/\s+/g, " ").trimStart();
  const excerpt = before.length > EXCERPT_LENGTH ? `…${before.slice(-EXCERPT_LENGTH)}` : before;
  const lines = query.slice(0, slot.start).split("\n");
  const place = { line: lines.length, column: lines[lines.length - 1].length + 1 };
  const message = `The template's value after "${excerpt}" ${problem}`;
  return new DurableGqlError({ code: "invalid_query", message, hint, ...place });
}
