import type { DialectRules } from "../../common/dialect.ts";
import type { TimeZone } from "../time/zone.ts";
import type { NamedType } from "../type.ts";
import type { EnumValue, ProtoValue, Value, ValueKind, ValuesByKind } from "../value.ts";

/** All that is particular to one kind of value, apart from the functions that take it and the way it is stored. */
export interface ValueType<Held extends Value> {
  /** What a query may call the type, in either family's words. */
  readonly names: readonly string[];
  readonly category: "null" | "boolean" | "number" | "text" | "temporal" | "json" | "composite" | "graph" | "proto";
  /** Values can be equal only within one rank, and ranks sort in ascending order. Indexes are stored in that order. */
  readonly rank: number;
  /** What a query may ask of two values. With `none`, only a dialect that does not check types compares them. */
  readonly comparison: "order" | "equality" | "none";
  /** A total order, within the rank. `other` may be of another kind that shares it. */
  order(value: Held, other: Held, orderItems: (a: Value, b: Value) => number): number;
  /** The same just when the values are not distinct. No key is the start of another, so keys can be joined. */
  key(value: Held, rules: DialectRules, keyOfItem: (item: Value, rules: DialectRules) => string): string;
  /** Estimated heap bytes, with the slot that holds the value. */
  size(value: Held, sizeOfItem: (item: Value) => number): number;
  /** The kinds that it converts to without a CAST, from the narrowest. */
  readonly coercesTo: readonly ValueKind[];
  /** CAST to other kinds. */
  readonly casts: { readonly [Target in ValueKind]?: (value: Held, setting: CastSetting) => ValuesByKind[Target] };
  /** CAST from STRING, if there is one. */
  readonly parse: ((text: string, setting: CastSetting) => Held) | null;
  /** Whether a STRING literal or parameter coerces to it, and a STRING compared with it is parsed as one. */
  readonly readsStrings: boolean;
}

export interface TextualType<Held extends Value> extends ValueType<Held> {
  /** Its text in results and in the exact form, which holds nothing that JSON would escape. */
  readonly wire: { print(value: Held): string; parse(text: string): Held };
}

export interface CastSetting {
  readonly zone: TimeZone;
  readonly rules: DialectRules;
  readonly protos?: ProtoCasts;
}

/** The casts that need a graph's descriptors. */
export interface ProtoCasts {
  /** From text, bytes or a number. Undefined for a value of a kind that has no such cast. */
  convert(value: Value, to: NamedType): ProtoValue | EnumValue | undefined;
  toText(value: ProtoValue): string;
  toBytes(value: ProtoValue): Uint8Array;
}

export const SLOT_BYTES = 8;
export const HEADER_BYTES = 16;
export const BOX_BYTES = 48;

/** For a value that is a small object of fixed size. */
export function boxSize(): number {
  return BOX_BYTES;
}

/** For a kind with no casts and no coercions. */
export const UNCONVERTIBLE = { coercesTo: [], casts: {}, parse: null, readsStrings: false } as const;
