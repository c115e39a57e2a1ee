import type { Budget } from "../../common/budget.ts";
import { invalidQuery, runtimeError } from "../../common/errors.ts";
import { supertype } from "../../values/coercion.ts";
import { ANY, FLOAT64, type Type, typeName } from "../../values/type.ts";
import { float64, StructValue, type Value } from "../../values/value.ts";
import { denseVector, dotProduct, MEASURES, type Metric, SCORES } from "../../values/vectors.ts";
import { numberOf } from "../aggregate/statistics.ts";
import type { CallContext } from "../callable.ts";
import { type FunctionDeclaration, named, oneOf, overload, scalar } from "../declare.ts";

type Vector = Float64Array;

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

/** The slow way finds the item to blame. */
function dense(values: readonly Value[]): Vector {
  return denseVector(values) ?? Float64Array.from(values, magnitudeOf);
}

function aligned(a: readonly Value[], b: readonly Value[], budget: Budget): Vector[] {
  budget.step((a.length + b.length) >> 4);
  if ((a[0] ?? b[0]) instanceof StructValue) {
    budget.step((a.length + b.length) >> 1);
    const vectors = [sparse(a), sparse(b)];
    const dimensions = [...new Set(vectors.flatMap((vector) => [...vector.keys()]))];
    return vectors.map((vector) =>
      Float64Array.from(dimensions, (at) => (vector.has(at) ? magnitudeOf(vector.get(at) as Value) : 0)),
    );
  }
  if (a.length !== b.length) throw runtimeError(`The vectors must have one length, not ${a.length} and ${b.length}`);
  return [dense(a), dense(b)];
}

function finite(result: number, vectors: readonly Vector[]): Value {
  const overflowed = !Number.isFinite(result) && vectors.every((vector) => vector.every(Number.isFinite));
  if (overflowed) throw runtimeError("The result overflows FLOAT64");
  return float64(result);
}

function ofPair(name: string, summary: string, measure: (a: Vector, b: Vector) => number): FunctionDeclaration {
  return scalar(name, summary, [
    overload([VECTOR, VECTOR], measureType, ({ budget }, left: Value[], right: Value[]) => {
      const [a, b] = aligned(left, right, budget);
      return finite(measure(a, b), [a, b]);
    }),
  ]);
}

function ofOne(name: string, summary: string, measure: (vector: Vector) => number): FunctionDeclaration {
  return scalar(name, summary, [
    overload([VECTOR], measureType, ({ budget }, values: Value[]) => {
      budget.step(values.length >> 1);
      const vector = dense(values);
      return finite(measure(vector), [vector]);
    }),
  ]);
}

/** Where a search would otherwise fail, or rank an element that has no distance, this gives NULL. */
function approximate(name: string, exact: string, metric: Metric): FunctionDeclaration {
  const body = ({ budget }: CallContext, left: Value[] | null, right: Value[] | null): Value => {
    if (left === null || right === null) return null;
    const [a, b] = aligned(left, right, budget);
    const result = MEASURES[metric](a, b);
    return Number.isFinite(result) ? float64(result) : null;
  };
  return scalar(name, `${exact}, or NULL where that is undefined. A vector index can sort by it.`, [
    overload([VECTOR, VECTOR, named("options", ANY, null)], (types) => measureType(types.slice(0, 2)), body, {
      takesNulls: true,
    }),
  ]);
}

const l1Norm = (vector: Vector): number => vector.reduce((sum, x) => sum + Math.abs(x), 0);
const l2Norm = (vector: Vector): number => Math.sqrt(dotProduct(vector, vector));

function cosineDistance(a: Vector, b: Vector): number {
  const distance = MEASURES.COSINE(a, b);
  if (Number.isFinite(distance) || l2Norm(a) * l2Norm(b) !== 0) return distance;
  throw runtimeError("COSINE_DISTANCE is undefined for a vector of zeros");
}

/** The functions of two vectors that give one of `MEASURES` wherever that is finite. */
export const MEASURE_FUNCTIONS: ReadonlyMap<string, { readonly metric: Metric; readonly isApproximate: boolean }> =
  new Map([
    ["COSINE_DISTANCE", { metric: "COSINE", isApproximate: false }],
    ["EUCLIDEAN_DISTANCE", { metric: "EUCLIDEAN", isApproximate: false }],
    ["DOT_PRODUCT", { metric: "DOT_PRODUCT", isApproximate: false }],
    ["APPROX_COSINE_DISTANCE", { metric: "COSINE", isApproximate: true }],
    ["APPROX_EUCLIDEAN_DISTANCE", { metric: "EUCLIDEAN", isApproximate: true }],
    ["APPROX_DOT_PRODUCT", { metric: "DOT_PRODUCT", isApproximate: true }],
  ]);

export const VECTORS: readonly FunctionDeclaration[] = [
  ofPair(
    "COSINE_DISTANCE",
    "One minus the cosine of the angle between vectors: arrays of numbers, or of (dimension, magnitude).",
    cosineDistance,
  ),
  ofPair("EUCLIDEAN_DISTANCE", "The straight distance between vectors.", MEASURES.EUCLIDEAN),
  ofPair("MANHATTAN_DISTANCE", "The sum of the distances along each dimension.", (a, b) =>
    l1Norm(a.map((x, at) => x - b[at])),
  ),
  ofPair("DOT_PRODUCT", "The dot product of vectors.", dotProduct),
  approximate("APPROX_COSINE_DISTANCE", "The cosine distance", "COSINE"),
  approximate("APPROX_EUCLIDEAN_DISTANCE", "The Euclidean distance", "EUCLIDEAN"),
  approximate("APPROX_DOT_PRODUCT", "The dot product", "DOT_PRODUCT"),
  ofPair("VECTOR.SIMILARITY.COSINE", "Neo4j's score from 0 to 1: (1 + cosine) / 2.", (a, b) =>
    SCORES.COSINE(cosineDistance(a, b)),
  ),
  ofPair("VECTOR.SIMILARITY.EUCLIDEAN", "Neo4j's score from 0 to 1: 1 / (1 + distance²).", (a, b) =>
    SCORES.EUCLIDEAN(MEASURES.EUCLIDEAN(a, b)),
  ),
  ofOne("L1_NORM", "The sum of a vector's magnitudes.", l1Norm),
  ofOne("L2_NORM", "A vector's length.", l2Norm),
];
