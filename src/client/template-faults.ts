// Mistakes in a `gql` template that the service could not explain, since it sees only the generated parameters.
import { DurableGqlError } from "./errors.ts";

/** A value of a template, and where its parameter stands in the query's text. */
export interface Slot {
  readonly value: unknown;
  readonly start: number;
  readonly end: number;
}

const COMMENT = String.raw`(?<comment>(?:--|//|#).*|/\*[^]*?\*/)`;
const QUOTED = String.raw`(?<mark>['"\x60])(?:(?!\k<mark>)[^\\\n]|\\.)*\k<mark>`;
/** Dialects disagree on where triple-quoted, raw and multi-line strings end, so no quotes after one are judged. */
const TOKENS = new RegExp(`${COMMENT}|(?:'''|"""|@['"])[^]*|${QUOTED}|['"\`][^]*`, "g");

const EXCERPT_LENGTH = 30;

export function checkSlots(query: string, slots: readonly Slot[]): void {
  const tokens = query.matchAll(TOKENS);
  let token = tokens.next().value;
  for (const slot of slots) {
    while (token !== undefined && token.index + token[0].length <= slot.start) token = tokens.next().value;
    const { comment, mark } = (token !== undefined && token.index < slot.start && token.groups) || {};
    if (comment !== undefined) continue;
    if (mark !== undefined) {
      const hint = mark === "`" ? "Pass a name with gql.identifier." : "Pass the whole string, with no quotes.";
      throw fault(query, slots, slot, "is inside quotes, where it would not be filled in", hint);
    }
    if (slot.value === undefined) throw fault(query, slots, slot, "is undefined", "Pass null for NULL.");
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
