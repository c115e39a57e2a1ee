import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { toLatin1 } from "../../values/bytes.ts";
import { BOOL, BYTES, STRING, type Type } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import { type FunctionDeclaration, lazy, type Overload, scalar } from "../declare.ts";
import { widthAt } from "../string/text.ts";

/** What lies between two `%`: literal text, and null for each `_`. */
export type Segment = readonly (string | null)[];

export function segmentsOf(pattern: string): Segment[] {
  const segments: (string | null)[][] = [[]];
  for (const [token] of pattern.matchAll(/\\.?|[%_]|[^\\%_]+/gsu)) {
    if (token === "\\") throw runtimeError("A LIKE pattern cannot end with a backslash");
    if (token === "%") segments.push([]);
    else segments[segments.length - 1].push(token === "_" ? null : token.replace(/^\\/, ""));
  }
  return segments;
}

/** Where the segment ends if it starts here, or -1. */
function endOfMatch(segment: Segment, text: string, start: number): number {
  let at = start;
  for (const piece of segment) {
    if (piece === null ? at >= text.length : !text.startsWith(piece, at)) return -1;
    at += piece === null ? widthAt(text, at) : piece.length;
  }
  return at;
}

/** Each segment takes its first match, which leaves the most for the rest, so nothing is tried twice. */
function matches(segments: readonly Segment[], text: string, segmentSteps: number, budget: Budget): boolean {
  let at = endOfMatch(segments[0], text, 0);
  for (let i = 1; i < segments.length && at >= 0; i++) {
    const segment = segments[i];
    const isLast = i === segments.length - 1;
    if (isLast && segment.length === 0) return true;
    for (let start = at; ; start += widthAt(text, start)) {
      if (typeof segment[0] === "string") start = text.indexOf(segment[0], start);
      if (start < 0 || start > text.length) return false;
      budget.step(segmentSteps);
      at = endOfMatch(segment, text, start);
      if (isLast ? at === text.length : at >= 0) break;
    }
  }
  return at === text.length;
}

function like(type: Type, textOf: (value: Value) => string): Overload {
  return lazy([type, type], BOOL, ([subject, pattern], { budget }) => {
    let source: Value = null;
    let segments: Segment[] = [];
    let segmentSteps = 1;
    return () => {
      const value = subject();
      const written = pattern();
      if (value === null || written === null) return null;
      if (written !== source) {
        const text = textOf(written);
        budget.allowValue(text.length * 16);
        [source, segments, segmentSteps] = [written, segmentsOf(text), 1 + (text.length >> 4)];
      }
      const text = textOf(value);
      budget.step(segmentSteps * (1 + (text.length >> (type === BYTES ? 3 : 6))));
      return matches(segments, text, segmentSteps, budget);
    };
  });
}

export const LIKE: FunctionDeclaration = scalar(
  "$like",
  "`text LIKE pattern`, where `%` is any run, `_` one character, and a backslash escapes.",
  [like(STRING, (value) => value as string), like(BYTES, (value) => toLatin1(value as Uint8Array))],
);
