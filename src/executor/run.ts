import type { Budget } from "../common/budget.ts";
import type { Dialect } from "../common/dialect.ts";
import { badRequest, GqlError } from "../common/errors.ts";
import type { Evaluator } from "../functions/callable.ts";
import type { Expr, Slot } from "../plan/expression.ts";
import type { PhysicalPlan } from "../plan/plan.ts";
import { ABSENT, type GraphReader, type GraphWriter, type Scratch } from "../storage/graph.ts";
import type { ElementSource } from "../values/element.ts";
import { NO_PROTOS, type ProtoRegistry } from "../values/protos/registry.ts";
import { type ElementKind, Timestamp, type Value } from "../values/value.ts";
import type { Cursor, Run, TableSource } from "./cursor.ts";
import { compileExpression } from "./expressions/compile.ts";
import { compileElementId } from "./expressions/element.ts";
import { LiveValues } from "./expressions/live-values.ts";
import type { IndexSearch } from "./graph/index-search.ts";
import { buildCursor } from "./operators/index.ts";

export interface RunOptions {
  readonly dialect: Dialect;
  readonly timeZone: string;
  readonly parameters: ReadonlyMap<string, Value>;
  readonly slotCount: number;
  readonly graph: GraphReader | GraphWriter | null;
  readonly writes: boolean;
  readonly budget: Budget;
  /** Wraps each operator, for PROFILE. */
  readonly observe?: (plan: PhysicalPlan, cursor: Cursor) => Cursor;
}

export class QueryRun implements Run {
  readonly dialect: Dialect;
  readonly timeZone: string;
  readonly budget: Budget;
  readonly parameters: ReadonlyMap<string, Value>;
  readonly writes: boolean;
  readonly frame: Value[] = [];
  readonly tables = new Map<number, TableSource>();
  readonly deferredErrors: (GqlError | null)[] = [];
  readonly liveValues: LiveValues;
  readonly indexSearches: IndexSearch[] = [];
  readonly #options: RunOptions;
  #now: Timestamp | undefined;

  constructor(options: RunOptions) {
    this.dialect = options.dialect;
    this.timeZone = options.timeZone;
    this.budget = options.budget;
    this.parameters = options.parameters;
    this.writes = options.writes;
    this.liveValues = new LiveValues(options.budget);
    this.#options = options;
    for (let slot = 0; slot < options.slotCount; slot++) this.frame.push(null);
  }

  get now(): Timestamp {
    this.#now ??= new Timestamp(BigInt(Date.now()) * 1000n);
    return this.#now;
  }

  get graph(): GraphReader {
    if (this.#options.graph === null) throw badRequest("This query reads a graph, but none is named");
    return this.#options.graph;
  }

  get elements(): ElementSource {
    return this.#options.graph ?? NO_ELEMENTS;
  }

  get protos(): ProtoRegistry {
    return this.#options.graph?.catalog.protos ?? NO_PROTOS;
  }

  get scratch(): Scratch | null {
    return this.budget.limits.spillBytes > 0 ? (this.#options.graph?.scratch ?? null) : null;
  }

  isDeleted(kind: ElementKind, id: number): boolean {
    return (kind === "node" ? this.graph.nodeLabelSet(id) : this.graph.edgeLabelSet(id)) === ABSENT;
  }

  newSlot(): Slot {
    return this.frame.push(null) - 1;
  }

  writer(): GraphWriter {
    return writerOf(this.graph);
  }

  cursor(plan: PhysicalPlan): Cursor {
    const cursor = buildCursor(plan, this);
    return this.#options.observe?.(plan, cursor) ?? cursor;
  }

  evaluator(expr: Expr): Evaluator {
    return compileExpression(expr, this);
  }

  elementId(expr: Expr): () => number {
    return compileElementId(expr, this);
  }
}

/** The last check that a write has a transaction, behind the one that routing makes of the caller's token. */
export function writerOf(graph: GraphReader | GraphWriter): GraphWriter {
  if (!("endStatement" in graph)) throw new GqlError("forbidden", "This query writes, but may only read");
  return graph;
}

function noElement(): never {
  throw new Error("Expected no elements in a query that has no graph");
}

export const NO_ELEMENTS: ElementSource = {
  externalId: noElement,
  labels: noElement,
  properties: noElement,
  edgeSource: noElement,
  edgeTarget: noElement,
};
