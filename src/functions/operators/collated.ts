import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { type Collator, collator } from "../../values/collation.ts";
import { BOOL, INT64, STRING } from "../../values/type.ts";
import { type FunctionDeclaration, overload, scalar } from "../declare.ts";
import { type Segment, segmentsOf } from "./like.ts";

/** For one call into ICU, beside what its strings' lengths cost. */
export const COMPARISON_STEPS = 4;
const GRAPHEME_STEPS = 12;

let segmenter: Intl.Segmenter | undefined;

/** The characters as a reader sees them, without those that the collation ignores. */
function significantGraphemes(text: string, compare: Collator, budget: Budget): string[] {
  budget.step(text.length * GRAPHEME_STEPS);
  budget.allowValue(text.length * 16);
  segmenter ??= new Intl.Segmenter("en");
  return Array.from(segmenter.segment(text), ({ segment }) => segment).filter((part) => compare(part, "") !== 0);
}

/** Where the literal ends if it starts here, or -1. Equal texts may differ in length, as a ligature does. */
function endOfLiteral(
  literal: string,
  text: readonly string[],
  start: number,
  compare: Collator,
  budget: Budget,
): number {
  const last = Math.min(text.length, start + literal.normalize("NFKD").length);
  let run = "";
  for (let end = start; end <= last; run += text[end++]) {
    budget.step(COMPARISON_STEPS + ((literal.length + run.length) >> 2));
    if (compare(run, literal) === 0) return end;
  }
  return -1;
}

function matches(segments: readonly Segment[], text: readonly string[], compare: Collator, budget: Budget): boolean {
  const endOfSegment = (segment: Segment, start: number): number => {
    budget.step(1 + segment.length);
    let at = start;
    for (const piece of segment) {
      at = piece === null ? at + 1 : endOfLiteral(piece, text, at, compare, budget);
      if (at < 0 || at > text.length) return -1;
    }
    return at;
  };
  let at = endOfSegment(segments[0], 0);
  for (let i = 1; i < segments.length && at >= 0; i++) {
    const isLast = i === segments.length - 1;
    for (let start = at; start <= text.length; start++) {
      at = endOfSegment(segments[i], start);
      if (isLast ? at === text.length : at >= 0) break;
    }
  }
  return at === text.length;
}

function collatedLike(
  text: string,
  pattern: string,
  collation: string,
  isQuantified: boolean,
  budget: Budget,
): boolean {
  budget.allowValue(pattern.length * 16);
  const segments = segmentsOf(pattern);
  const hasWildcard = segments.some((segment) => segment.includes(null));
  if (hasWildcard && isQuantified) {
    throw runtimeError("LIKE ANY and LIKE ALL cannot match _ in a collation", "Use LIKE, or escape the underscore.");
  }
  if (hasWildcard && collation !== "und:ci") {
    throw runtimeError(`LIKE cannot match _ in the collation ${collation}`, "Use und:ci, or escape the underscore.");
  }
  const compare = collator(collation);
  return matches(segments, significantGraphemes(text, compare, budget), compare, budget);
}

export const COLLATED: readonly FunctionDeclaration[] = [
  scalar(
    "COLLATE",
    "The text with a collation, such as `'und:ci'`, by which it is then compared, sorted and grouped.",
    [
      // The binder puts the collation in the result's type.
      overload([STRING, STRING], STRING, (_, text: string) => text),
    ],
  ),
  scalar("$collated_order", "What a comparison with `COLLATE()` tests: negative, zero or positive.", [
    overload([STRING, STRING, STRING], INT64, ({ budget }, a: string, b: string, collation: string) => {
      budget.step(COMPARISON_STEPS);
      return Math.sign(collator(collation)(a, b));
    }),
  ]),
  scalar(
    "$collated_like",
    "`LIKE` with `COLLATE()`. `_` is one grapheme, and only `und:ci` allows it, outside of ANY and ALL.",
    [
      overload(
        [STRING, STRING, STRING, BOOL],
        BOOL,
        ({ budget }, text: string, pattern: string, collation: string, isQuantified: boolean) =>
          collatedLike(text, pattern, collation, isQuantified, budget),
      ),
    ],
  ),
];
