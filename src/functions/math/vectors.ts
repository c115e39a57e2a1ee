import { invalidQuery, runtimeError } from "../../common/errors.ts";
import { supertype } from "../../values/coercion.ts";
import { ANY, FLOAT64, type Type, typeName } from "../../values/type.ts";
import { float64, StructValue, type Value } from "../../values/value.ts";
import { numberOf } from "../aggregate/statistics.ts";
import { type FunctionDeclaration, oneOf, overload, scalar } from "../declare.ts";

type Vector = readonly number[];

const VECTOR = oneOf("ARRAY");

const MAGNITUDE_KINDS = ["ANY", "NULL", "INT64", "NUMERIC", "FLOAT64"];
const DIMENSION_KINDS = ["ANY", "NULL", "INT64", "STRING"];

function isEntryType(type: Type): boolean {
  if (type.kind !== "STRUCT") return MAGNITUDE_KINDS.includes(type.kind);
  const kinds = type.fields.map((field) => field.type.kind);
  return kinds.length === 2 && DIMENSION_KINDS.includes(kinds[0]) && MAGNITUDE_KINDS.includes(kinds[1]);
}

/** Refuses arrays that cannot be vectors of one kind. */
function measureType(types: readonly Type[]): Type {
  const entries = types.map((type) => (type.kind === "ARRAY" ? type.element : ANY));
  const shared = supertype(
    entries.map((type) => ({ type, origin: "expression" })),
    "googlesql",
  );
  if (shared !== null && entries.every(isEntryType)) return FLOAT64;
  throw invalidQuery(
    `Expected vectors of one kind but found ${types.map(typeName).join(" and ")}`,
    undefined,
    "A vector is an array of numbers, or of (dimension, magnitude) structs whose dimensions are INT64 or STRING.",
  );
}

function magnitudeOf(value: Value): number {
  if (value === null) throw runtimeError("A vector cannot hold NULL");
  return numberOf(value);
}

/** A sparse vector is an array of (dimension, magnitude) structs. */
function sparse(entries: readonly Value[]): Map<Value, Value> {
  const magnitudes = new Map<Value, Value>();
  for (const entry of entries) {
    if (!(entry instanceof StructValue) || entry.values.length !== 2 || entry.values[0] === null) {
      throw runtimeError("Each element of a sparse vector must be a dimension and a magnitude");
    }
    if (magnitudes.has(entry.values[0])) throw runtimeError("A sparse vector repeats a dimension");
    magnitudes.set(entry.values[0], entry.values[1]);
  }
  return magnitudes;
}

function aligned(a: readonly Value[], b: readonly Value[]): Vector[] {
  if ((a[0] ?? b[0]) instanceof StructValue) {
    const vectors = [sparse(a), sparse(b)];
    const dimensions = [...new Set(vectors.flatMap((vector) => [...vector.keys()]))];
    return vectors.map((vector) => dimensions.map((at) => (vector.has(at) ? magnitudeOf(vector.get(at) as Value) : 0)));
  }
  if (a.length !== b.length) throw runtimeError(`The vectors must have one length, not ${a.length} and ${b.length}`);
  return [a.map(magnitudeOf), b.map(magnitudeOf)];
}

function finite(result: number, vectors: readonly Vector[]): Value {
  const overflowed = !Number.isFinite(result) && vectors.every((vector) => vector.every(Number.isFinite));
  if (overflowed) throw runtimeError("The result overflows FLOAT64");
  return float64(result);
}

function ofPair(name: string, summary: string, measure: (a: Vector, b: Vector) => number): FunctionDeclaration {
  return scalar(name, summary, [
    overload([VECTOR, VECTOR], measureType, ({ budget }, left: Value[], right: Value[]) => {
      budget.step((left.length + right.length) >> 1);
      const [a, b] = aligned(left, right);
      return finite(measure(a, b), [a, b]);
    }),
  ]);
}

function ofOne(name: string, summary: string, measure: (vector: Vector) => number): FunctionDeclaration {
  return scalar(name, summary, [
    overload([VECTOR], measureType, ({ budget }, values: Value[]) => {
      budget.step(values.length >> 1);
      const vector = values.map(magnitudeOf);
      return finite(measure(vector), [vector]);
    }),
  ]);
}

const dot = (a: Vector, b: Vector): number => a.reduce((sum, x, i) => sum + x * b[i], 0);
const minus = (a: Vector, b: Vector): Vector => a.map((x, i) => x - b[i]);
const l1Norm = (vector: Vector): number => vector.reduce((sum, x) => sum + Math.abs(x), 0);
const l2Norm = (vector: Vector): number => Math.sqrt(dot(vector, vector));

function cosineDistance(a: Vector, b: Vector): number {
  const lengths = l2Norm(a) * l2Norm(b);
  if (lengths === 0) throw runtimeError("COSINE_DISTANCE is undefined for a vector of zeros");
  return 1 - dot(a, b) / lengths;
}

export const VECTORS: readonly FunctionDeclaration[] = [
  ofPair(
    "COSINE_DISTANCE",
    "One minus the cosine of the angle between vectors: arrays of numbers, or of (dimension, magnitude).",
    cosineDistance,
  ),
  ofPair("EUCLIDEAN_DISTANCE", "The straight distance between vectors.", (a, b) => l2Norm(minus(a, b))),
  ofPair("MANHATTAN_DISTANCE", "The sum of the distances along each dimension.", (a, b) => l1Norm(minus(a, b))),
  ofPair("DOT_PRODUCT", "The dot product of vectors.", dot),
  ofOne("L1_NORM", "The sum of a vector's magnitudes.", l1Norm),
  ofOne("L2_NORM", "A vector's length.", l2Norm),
];
