import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { fromLatin1, toLatin1 } from "../../values/bytes.ts";
import { arrayOf, BYTES, type Type } from "../../values/type.ts";
import { type Int64, isList, type Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { asParameter, type Body, type Overload, overload, type Parameter } from "../declare.ts";

const SURROGATE = /[\ud800-\udfff]/;
/** An array's slot and a short string's header. */
const PIECE_BYTES = 32;

/** In the signature of a textual function: STRING in one overload, and BYTES in the other. */
export const TEXT: Type = { kind: "STRING" };
export const TEXTS: Type = arrayOf(TEXT);

/** A function of STRING and of BYTES, written once. Its body sees bytes as a string with one character for each. */
export function textual(parameters: readonly (Type | Parameter)[], returns: Type, body: Body): Overload[] {
  const onBytes = (type: Type): Type => (type === TEXT ? BYTES : type === TEXTS ? arrayOf(BYTES) : type);
  const bytesParameters = parameters
    .map(asParameter)
    .map((parameter) => ({ ...parameter, type: onBytes(parameter.type) }));
  const bytesBody = (context: CallContext, ...values: Value[]): Value =>
    textAsBytes(body(context, ...(values.map(bytesAsText) as never[])));
  return [overload(parameters, returns, body), overload(bytesParameters, onBytes(returns), bytesBody)];
}

function bytesAsText(value: Value): Value {
  if (value instanceof Uint8Array) return toLatin1(value);
  return isList(value) ? value.map(bytesAsText) : value;
}

function textAsBytes(value: Value): Value {
  if (typeof value === "string") return fromLatin1(value);
  return isList(value) ? value.map(textAsBytes) : value;
}

export function isWhiteSpace(character: string): boolean {
  return /\p{White_Space}/u.test(character);
}

/** The number of code points. */
export function characterCount(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let at = 0; at < text.length; at += widthAt(text, at)) count++;
  return count;
}

/** How many UTF-16 units the character at this offset has. */
export function widthAt(text: string, at: number): number {
  return (text.codePointAt(at) as number) > 0xffff ? 2 : 1;
}

/** The UTF-16 offset after so many code points, or the end. */
export function offsetOf(text: string, characters: number): number {
  if (!SURROGATE.test(text)) return Math.min(characters, text.length);
  let at = 0;
  for (let count = 0; count < characters && at < text.length; count++) at += widthAt(text, at);
  return at;
}

/** The position, from 1, of the character at an offset. 0 for -1, which searches give for no match. */
export function positionAt(text: string, offset: number): number {
  return offset < 0 ? 0 : characterCount(text.slice(0, offset)) + 1;
}

/** Call before making an array of so many pieces of text. */
export function allowPieces(budget: Budget, count: number): void {
  budget.allowValue(count * PIECE_BYTES);
}

/** Call before a search. A long needle that almost matches everywhere takes the product of the two lengths. */
export function allowSearch(budget: Budget, text: string, sought: string): void {
  budget.step(Math.floor((text.length * sought.length) / 512));
}

/** A count as a number. One beyond the safe range is rounded, and still more than any length. */
export function atLeast(least: number, count: Int64, subject: string): number {
  if (count < least) throw runtimeError(`${subject} must be ${least} or more, not ${count}`);
  return Number(count);
}
