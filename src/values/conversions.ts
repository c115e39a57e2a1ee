import type { Type } from "./type.ts";
import { VALUE_TYPES } from "./types/index.ts";
import type { CastSetting } from "./types/value-type.ts";
import type { Value } from "./value.ts";

export type Conversion = (value: Value) => Value;

type Kind = Type["kind"];

/** What CAST does to a value that is not NULL, between two different simple types. Null if there is no such cast. */
export function scalarConversion(from: Kind, to: Kind, setting: CastSetting): Conversion | null {
  const convert = castBetween(from, to);
  return convert && ((value) => convert(value as never, setting));
}

export function hasScalarConversion(from: Kind, to: Kind): boolean {
  return castBetween(from, to) !== null || isSourceOfNamed(from, to);
}

/** What a message or an enum can be made from: by a cast, or from a literal or a parameter without one. */
export function isSourceOfNamed(from: Kind, to: Kind): boolean {
  if (to === "PROTO") return from === "STRING" || from === "BYTES";
  return to === "ENUM" && (from === "STRING" || from === "INT64");
}

function castBetween(from: Kind, to: Kind): ((value: never, setting: CastSetting) => Value) | null {
  if (from === "ANY" || to === "ANY") return null;
  return from === "STRING" ? VALUE_TYPES[to].parse : (VALUE_TYPES[from].casts[to] ?? null);
}
