import { type CastContext, caster } from "./cast.ts";
import { truncatedToMicros } from "./time/parse.ts";
import { STRING, type Type } from "./type.ts";
import type { Value } from "./value.ts";

const CLOCK_KINDS: readonly Type["kind"][] = ["TIME", "DATETIME", "TIMESTAMP"];

/** The value of `TYPE 'text'`. Unlike a CAST, a literal may write a time more finely than it is kept. */
export function literalValue(type: Type, text: string, context: CastContext): Value {
  return caster(STRING, type, "cast", context)(CLOCK_KINDS.includes(type.kind) ? truncatedToMicros(text) : text);
}
