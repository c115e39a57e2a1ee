import type { CompileBudget } from "../common/compile-budget.ts";
import { DIALECT_RULES, type Dialect, type DialectRules } from "../common/dialect.ts";
import { invalidQuery, type Place } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { didYouMean } from "../common/suggest.ts";
import type { Expression, ParsedQuery } from "../language/ast.ts";
import type { Expr, ExprOf, LabelExpr, Slot } from "../plan/expression.ts";
import type { Catalog } from "../storage/graph.ts";
import { NO_PROTOS, type ProtoRegistry } from "../values/protos/registry.ts";
import type { Type } from "../values/type.ts";
import { typeOf } from "../values/type-of.ts";
import { replaceNullTypes, withRecords } from "../values/type-rules.ts";
import type { Value } from "../values/value.ts";
import type { Binders } from "./recursion.ts";
import { nameKey, Scope } from "./scope.ts";

export interface BindInput {
  /** Null when the request has no graph. */
  readonly catalog: Catalog | null;
  readonly parameters: ReadonlyMap<string, Value>;
  readonly timeZone: string;
  readonly budget: CompileBudget;
  /** Literals that are bound already, by a caller who wants to know which of them the plan depends on. */
  readonly literals?: ReadonlyMap<Expression, Expr>;
}

const STEPS_PER_PART = 20;

/** The state of binding one statement. */
export class BindContext {
  readonly dialect: Dialect;
  readonly rules: DialectRules;
  /** Whether the statement changes the graph, and so may outdate the catalogue as it runs. */
  readonly writes: boolean;
  /** As the statement itself names it, if it does. */
  readonly graphName: string | null;
  readonly catalog: Catalog | null;
  readonly protos: ProtoRegistry;
  readonly timeZone: string;
  readonly limits: Limits;
  readonly literals: BindInput["literals"];
  readonly bind: Binders<BindContext>;
  readonly emptyScope: Scope;
  readonly slotNames = new Map<Slot, string>();
  /** The label that a pattern gave to an element's slot. It narrows the types of the element's properties. */
  readonly slotLabels = new Map<Slot, LabelExpr>();
  /** The labels and properties that the statement itself has written so far, by `nameKey`. */
  readonly written = { label: new Map<string, string>(), property: new Map<string, string>() };
  readonly #budget: CompileBudget;
  /** Set by the first `COLLATE()`. Until then no type has a collation, and none need be searched for one. */
  usesCollation = false;
  /** The slots below this one were made before a DELETE, and so may hold what it deleted. */
  slotsBeforeDelete = 0;
  readonly #parameters: ReadonlyMap<string, Value>;
  readonly #parameterTypes = new Map<string, Type>();
  readonly #warnings = new Set<string>();
  #slotCount = 0;
  #tableCount = 0;
  #size = 0;
  #cacheable = true;

  constructor(
    { dialect, hasWrites, graphName }: Pick<ParsedQuery, "dialect" | "hasWrites" | "graphName">,
    input: BindInput,
    binders: Binders<BindContext>,
  ) {
    this.dialect = dialect;
    this.writes = hasWrites;
    this.graphName = graphName;
    this.rules = DIALECT_RULES[dialect];
    this.catalog = input.catalog;
    this.protos = input.catalog?.protos ?? NO_PROTOS;
    this.timeZone = input.timeZone;
    this.limits = input.budget.limits;
    this.literals = input.literals;
    this.#budget = input.budget;
    this.bind = binders;
    this.emptyScope = Scope.empty(this.rules);
    this.#parameters = input.parameters;
  }

  get slotCount(): number {
    return this.#slotCount;
  }

  get warnings(): string[] {
    return [...this.#warnings];
  }

  get cacheable(): boolean {
    return this.#cacheable;
  }

  /** The name is only for EXPLAIN. */
  newSlot(name = ""): Slot {
    this.grow();
    if (name !== "") this.slotNames.set(this.#slotCount, name);
    return this.#slotCount++;
  }

  newColumn(name: string, type: Type): ExprOf<"column"> {
    return { kind: "column", slot: this.newSlot(name), type };
  }

  /** A column that will hold one of the values, and so has a label that they all have. */
  columnFor(name: string, type: Type, values: readonly Expr[]): ExprOf<"column"> {
    const column = this.newColumn(name, type);
    const present = values.filter((value) => value.kind !== "constant");
    const labels = present.flatMap((value) => (value.kind === "column" && this.slotLabels.get(value.slot)) || []);
    const operands = [...new Set(labels.flatMap((label) => (label.kind === "or" ? label.operands : label)))];
    if (labels.length > 0 && labels.length === present.length)
      this.slotLabels.set(column.slot, { kind: "or", operands });
    return column;
  }

  newTable(): number {
    return this.#tableCount++;
  }

  /** Counts parts of the plan: stars, named windows and grouping sets can make many from a short text. */
  grow(parts = 1): void {
    this.#size += parts;
    this.#budget.step(parts * STEPS_PER_PART);
    if (this.#size > this.limits.planSize) throw limitExceeded("planSize", this.limits);
  }

  warn(message: string): void {
    this.#warnings.add(message);
  }

  nameKey(name: string): string {
    return nameKey(name, this.rules);
  }

  sameName(left: string, right: string): boolean {
    return this.nameKey(left) === this.nameKey(right);
  }

  parameter(written: string, place: Place): ExprOf<"parameter"> {
    const name = this.#parameters.has(written)
      ? written
      : this.#parameters.keys().find((sent) => this.sameName(sent, written));
    if (name === undefined) {
      const hint = this.#parameters.has(`$${written}`)
        ? `In "params", write its name without the $.`
        : (didYouMean(written, this.#parameters.keys()) ?? `Send it in "params".`);
      throw invalidQuery(`No value was given for the parameter ${written}`, place, hint);
    }
    return { kind: "parameter", name, type: this.#parameterType(name), place };
  }

  /** The value of a constant or a parameter, for when it shapes the plan. Undefined for any other expression. */
  valueOf(expr: Expr): Value | undefined {
    if (expr.kind === "constant") return expr.value;
    if (expr.kind !== "parameter") return undefined;
    this.#cacheable = false;
    return this.#parameters.get(expr.name);
  }

  #parameterType(name: string): Type {
    let type = this.#parameterTypes.get(name);
    if (type === undefined) {
      const sent = typeOf(this.#parameters.get(name) ?? null);
      // An empty list or a NULL field says nothing of the type that the sender had in mind.
      type = sent.kind === "NULL" ? sent : withRecords(replaceNullTypes(sent, "ANY"));
      this.#parameterTypes.set(name, type);
    }
    return type;
  }
}
