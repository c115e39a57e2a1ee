import { CompileBudget } from "../common/compile-budget.ts";
import type { Dialect } from "../common/dialect.ts";
import type { Limits } from "../common/limits.ts";
import { IsolateLru } from "../common/lru.ts";
import { type Parse, parse } from "../language/index.ts";
import { heapBytesOf, stringBytes } from "./heap-size.ts";
import { newShapeId, type Shape, shapeOf } from "./shape.ts";

export interface Prepared extends Parse {
  /** Null if it shares no plan with other texts. */
  readonly shape: Shape | null;
  /** Names it in the plan cache. */
  readonly id: number;
  /** The memory of its text, all of which any name in its tree or its plan may keep alive. */
  readonly textBytes: number;
}

export interface PrepareOptions {
  /** That of the request. */
  readonly budget?: CompileBudget;
  /** From a parse of the same text elsewhere. */
  readonly derivation?: string;
}

const CAPACITY_BYTES = 4 * 1024 * 1024;
/** For taking the shape and the weight of a tree. */
const BYTES_PER_STEP = 16;

interface Entry {
  readonly prepared: Prepared;
  readonly dialect: Dialect | undefined;
}

/** A parse depends on nothing but its text, so tenants can share it: only one who sends the text gets it back. */
const parses = new IsolateLru<string, Entry>(CAPACITY_BYTES);

export function findPrepared(text: string, dialect: Dialect | undefined): Prepared | undefined {
  const entry = parses.get(text);
  return entry !== undefined && entry.dialect === dialect ? entry.prepared : undefined;
}

export function prepare(
  text: string,
  dialect: Dialect | undefined,
  limits: Limits,
  options: PrepareOptions = {},
): Prepared {
  const known = findPrepared(text, dialect);
  if (known !== undefined) return known;

  const { budget = new CompileBudget(limits), derivation } = options;
  const parsed = parse(text, dialect, limits, budget, derivation);
  // EXPLAIN prints the literals.
  const shape = parsed.explain === null ? shapeOf(parsed.statement) : null;
  const prepared = { ...parsed, shape, id: shape?.id ?? newShapeId(), textBytes: stringBytes(text) };
  const bytes = heapBytesOf(prepared) + prepared.textBytes;
  budget.step(Math.ceil(bytes / BYTES_PER_STEP));
  if (bytes <= CAPACITY_BYTES / 4) parses.set(text, { prepared, dialect }, bytes);
  return prepared;
}
