import { type Matcher, RE2JS, RE2JSException } from "re2js";
import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";
import { BOOL, INT64 } from "../../values/type.ts";
import type { Int64 } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { type FunctionDeclaration, optional, scalar } from "../declare.ts";
import { allowPieces, atLeast, characterCount, offsetOf, positionAt, TEXT, TEXTS, textual, widthAt } from "./text.ts";

/** Repeats multiply a pattern by up to 1,000 as it compiles, so its length alone must bound the program. */
const LONGEST_PATTERN = 4096;
const LARGEST_PROGRAM = 20_000;
const MOST_CACHED = 16;
const INSTRUCTION_BYTES = 200;
/** For the states that a program remembers as it searches. The library's own limit is 8 MB for each program. */
const STATE_BYTES = 256 * 1024;
const STEPS_PER_INSTRUCTION = 100;
/** Ignoring case in a range beyond ASCII means visiting each of its characters, which takes milliseconds. */
const MOST_FOLDED_RANGES = 8;
const FOLDED_RANGE_STEPS = 30_000;

/** By budget, and so for one request: nothing of a tenant's outlives it. */
const compiled = new WeakMap<Budget, Map<string, RE2JS>>();

export function regexp({ budget }: CallContext, pattern: string): RE2JS {
  const cache = compiled.get(budget) ?? new Map<string, RE2JS>();
  let program = cache.get(pattern);
  if (program === undefined) {
    program = compileRegexp(pattern);
    budget.step(compilingSteps(pattern, program));
    if (cache.size >= MOST_CACHED) {
      for (const dropped of cache.values()) budget.carryForRequest(-bytesOf(dropped));
      cache.clear();
    }
    const { dfa } = program.re2();
    dfa.stateBudget = dfa.memBudget = STATE_BYTES;
    budget.carryForRequest(bytesOf(program));
    compiled.set(budget, cache.set(pattern, program));
  }
  return program;
}

export function compilingSteps(pattern: string, program: RE2JS): number {
  return (pattern.length + program.programSize()) * STEPS_PER_INSTRUCTION + foldedRanges(pattern) * FOLDED_RANGE_STEPS;
}

function bytesOf(program: RE2JS): number {
  return STATE_BYTES + program.programSize() * INSTRUCTION_BYTES;
}

function foldedRanges(pattern: string): number {
  return /\(\?[msU]*i/.test(pattern) ? (pattern.match(/-(?:[^\0-\u052f]|\\x\{)/g)?.length ?? 0) : 0;
}

export function compileRegexp(pattern: string): RE2JS {
  const invalid = (reason: string): Error =>
    runtimeError(`Invalid regular expression "${excerpt(pattern)}": ${reason}`);
  if (pattern.length > LONGEST_PATTERN) throw invalid(`it is longer than ${LONGEST_PATTERN} characters`);
  const repeats = [...pattern.matchAll(/\{(\d{1,4})(?:,(\d{0,4}))?\}/g)].map(([, least, most]) =>
    Number(most || least),
  );
  const copies = repeats.reduce((sum, count) => sum + count, 0);
  if (copies > LARGEST_PROGRAM || foldedRanges(pattern) > MOST_FOLDED_RANGES) throw invalid("it is too large");
  try {
    const program = RE2JS.compile(pattern);
    if (program.programSize() > LARGEST_PROGRAM) throw invalid("it is too large");
    return program;
  } catch (error) {
    throw error instanceof RE2JSException
      ? invalid(excerpt(error.message.replace("error parsing regexp: ", "")))
      : error;
  }
}

/** A search takes time in proportion to the text and to the program, at worst. */
export function chargeSearch(budget: Budget, program: RE2JS, length: number): void {
  budget.step(4 + Math.ceil((length * program.programSize()) / 8));
}

/** The matches that do not overlap, from left to right. An empty one moves the search on by a character. */
function* matchesOf({ budget }: CallContext, program: RE2JS, text: string): Generator<Matcher> {
  const matcher = program.matcher(text);
  chargeSearch(budget, program, text.length);
  // A search for `a*b|a` reads to the end of the text before it settles for one `a`, and so does the next. That needs
  // an unbounded repeat with something after it.
  const rereads = /(?:[*+]|,\}).|\)(?:[*+]|\{\d+,\})/s.test(program.pattern());
  for (let at = 0; at <= text.length && matcher.find(at); ) {
    const end = matcher.end();
    at = end > matcher.start() ? end : end + widthAt(text, end);
    chargeSearch(budget, program, rereads ? (text.length - end) >> 3 : 0);
    yield matcher;
  }
}

/** What the extracting functions see: the one group, or the whole match. They find nothing new at the text's end. */
function* extractions(context: CallContext, text: string, pattern: string): Generator<{ start: number; end: number }> {
  const program = regexp(context, pattern);
  const group = program.groupCount();
  if (group > 1) throw runtimeError("The regular expression can have at most one capturing group here");
  for (const match of matchesOf(context, program, text)) {
    const end = match.end();
    const isLast = (end > match.start() ? end : end + widthAt(text, end)) >= text.length;
    yield { start: match.start(group), end: match.end(group) };
    if (isLast) return;
  }
}

/** The offsets of one occurrence, searched for from a position. Null if there is none, or its group took no part. */
function occurrenceAt(
  context: CallContext,
  text: string,
  pattern: string,
  position: Int64,
  occurrence: Int64,
): [number, number] | null {
  const skipped = atLeast(1, position, "The position") - 1;
  let remaining = atLeast(1, occurrence, "The occurrence");
  const offset = offsetOf(text, skipped);
  for (const { start, end } of extractions(context, text.slice(offset), pattern)) {
    if (skipped > 0 && skipped >= characterCount(text)) break;
    if (--remaining === 0) return start < 0 ? null : [offset + start, offset + end];
  }
  return null;
}

/** Literal text, and the numbers of the groups that `\0` to `\9` name. */
function replacementParts(replacement: string, groups: number): (string | number)[] {
  return Array.from(replacement.matchAll(/\\(.?)|[^\\]+/gs), ([literal, escaped]) => {
    if (escaped === undefined || escaped === "\\") return escaped ?? literal;
    if (!/\d/.test(escaped))
      throw runtimeError("In a replacement, a backslash must come before a digit or a backslash");
    if (Number(escaped) > groups) throw runtimeError(`The replacement names group ${escaped}, which the pattern lacks`);
    return Number(escaped);
  });
}

function replace(context: CallContext, text: string, pattern: string, replacement: string): string {
  const { budget } = context;
  const program = regexp(context, pattern);
  const parts = replacementParts(replacement, program.groupCount());
  let [result, lastEnd] = ["", -1];
  for (const match of matchesOf(context, program, text)) {
    // An empty match that touches the one before it is not replaced.
    if (match.end() === lastEnd) continue;
    result += text.slice(Math.max(lastEnd, 0), match.start());
    for (const part of parts) {
      result += typeof part === "string" ? part : (match.group(part) ?? "");
      if (result.length > budget.limits.valueBytes) budget.allowValue(result.length);
    }
    budget.step(parts.length);
    lastEnd = match.end();
  }
  return result + text.slice(Math.max(lastEnd, 0));
}

function test(context: CallContext, text: string, pattern: string, how: "find" | "matches"): boolean {
  const program = regexp(context, pattern);
  chargeSearch(context.budget, program, text.length);
  return program.matcher(text)[how]();
}

const FROM = [optional(INT64, 1), optional(INT64, 1)];

export const REGEXP_FUNCTIONS: readonly FunctionDeclaration[] = [
  scalar(
    "REGEXP_CONTAINS",
    "Whether an RE2 pattern matches anywhere.",
    textual([TEXT, TEXT], BOOL, (context, text: string, pattern: string) => test(context, text, pattern, "find")),
  ),
  scalar(
    "REGEXP_MATCH",
    "Whether a pattern matches the whole value.",
    textual([TEXT, TEXT], BOOL, (context, text: string, pattern: string) => test(context, text, pattern, "matches")),
  ),
  scalar(
    ["REGEXP_EXTRACT", "REGEXP_SUBSTR"],
    "A match, or its one group, from a position and for a given occurrence.",
    textual(
      [TEXT, TEXT, ...FROM],
      TEXT,
      (context, text: string, pattern: string, position: Int64, occurrence: Int64) => {
        const found = occurrenceAt(context, text, pattern, position, occurrence);
        return found && text.slice(...found);
      },
    ),
  ),
  scalar(
    "REGEXP_EXTRACT_ALL",
    "All matches, or their one group.",
    textual([TEXT, TEXT], TEXTS, (context, text: string, pattern: string) => {
      const pieces: string[] = [];
      for (const { start, end } of extractions(context, text, pattern)) {
        if (pieces.push(start < 0 ? "" : text.slice(start, end)) % 65_536 === 0)
          allowPieces(context.budget, pieces.length);
      }
      return pieces;
    }),
  ),
  scalar(
    "REGEXP_INSTR",
    "The position of a match, or with a last argument of 1 the position after it; 0 if none.",
    textual(
      [TEXT, TEXT, ...FROM, optional(INT64, 0)],
      INT64,
      (context, text: string, pattern: string, position: Int64, occurrence: Int64, side: Int64) => {
        if (side !== 0 && side !== 1) throw runtimeError("The last argument of REGEXP_INSTR must be 0 or 1");
        const found = occurrenceAt(context, text, pattern, position, occurrence);
        return found === null || pattern === "" ? 0 : positionAt(text, found[side]);
      },
    ),
  ),
  scalar(
    "REGEXP_REPLACE",
    "Replaces each match. In the replacement, `\\1` is the first group.",
    textual([TEXT, TEXT, TEXT], TEXT, replace),
  ),
];
