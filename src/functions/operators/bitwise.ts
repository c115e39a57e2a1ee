import { runtimeError } from "../../common/errors.ts";
import { int64 } from "../../values/numbers.ts";
import { BYTES, INT64 } from "../../values/type.ts";
import type { Int64 } from "../../values/value.ts";
import { type FunctionDeclaration, type Overload, overload, scalar } from "../declare.ts";

/** A bitwise operation, on 32-bit and on wider integers. */
export interface BitOperation {
  small(a: number, b: number): number;
  large(a: bigint, b: bigint): bigint;
}

export const AND: BitOperation = { small: (a, b) => a & b, large: (a, b) => a & b };
export const OR: BitOperation = { small: (a, b) => a | b, large: (a, b) => a | b };
export const XOR: BitOperation = { small: (a, b) => a ^ b, large: (a, b) => a ^ b };

export function combineIntegers(operation: BitOperation, a: Int64, b: Int64): Int64 {
  const isSmall = typeof a === "number" && typeof b === "number" && (a | 0) === a && (b | 0) === b;
  return isSmall ? operation.small(a, b) : int64(operation.large(BigInt(a), BigInt(b)));
}

export function combineBytes(operation: BitOperation, a: Uint8Array, b: Uint8Array): Uint8Array {
  if (a.length !== b.length)
    throw runtimeError(`Bitwise operands must have one length, not ${a.length} and ${b.length}`);
  return a.map((byte, i) => operation.small(byte, b[i]));
}

function binary(operation: BitOperation): Overload[] {
  return [
    overload([INT64, INT64], INT64, (_, a: Int64, b: Int64) => combineIntegers(operation, a, b)),
    overload([BYTES, BYTES], BYTES, (_, a: Uint8Array, b: Uint8Array) => combineBytes(operation, a, b)),
  ];
}

function distance(bits: Int64): number {
  if (bits < 0) throw runtimeError("A shift cannot be by a negative number of bits");
  return Number(bits);
}

/** Zeros come in from either side: a shift to the right does not extend the sign. */
function shift(direction: 1 | -1): Overload[] {
  return [
    overload([INT64, INT64], INT64, (_, value: Int64, bits: Int64) =>
      int64(BigInt.asIntN(64, BigInt.asUintN(64, BigInt(value)) << BigInt(direction * Math.min(distance(bits), 64)))),
    ),
    overload([BYTES, INT64], BYTES, (_, bytes: Uint8Array, bits: Int64) => {
      const offset = direction * distance(bits);
      const whole = Math.floor(offset / 8);
      const pairAt = (i: number): number => ((bytes[i] ?? 0) << 8) | (bytes[i + 1] ?? 0);
      return bytes.map((_, i) => pairAt(i + whole) >> (8 - (offset - whole * 8)));
    }),
  ];
}

function countOnes(integer: bigint | number): number {
  return integer.toString(2).replaceAll("0", "").length;
}

export const BITWISE: readonly FunctionDeclaration[] = [
  scalar("&", "Bitwise AND.", binary(AND)),
  scalar("|", "Bitwise OR.", binary(OR)),
  scalar(
    "^",
    "Bitwise XOR, in the GoogleSQL dialect.",
    binary(XOR).map((form) => ({ ...form, when: (rules) => rules.caret === "xor" })),
  ),
  scalar("~", "Bitwise NOT.", [
    overload([INT64], INT64, (_, a: Int64) => int64(~BigInt(a))),
    overload([BYTES], BYTES, (_, bytes: Uint8Array) => bytes.map((byte) => ~byte)),
  ]),
  scalar("<<", "Shifts left.", shift(1)),
  scalar(">>", "Shifts right, filling with zeros.", shift(-1)),
  scalar("BIT_COUNT", "The number of bits that are set.", [
    overload([INT64], INT64, (_, a: Int64) => countOnes(BigInt.asUintN(64, BigInt(a)))),
    overload([BYTES], INT64, ({ budget }, bytes: Uint8Array) => {
      budget.step(bytes.length);
      return bytes.reduce((total, byte) => total + countOnes(byte), 0);
    }),
  ]),
];
