import type { GqlError } from "../../common/errors.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { GroupPart, PatternPart } from "../../plan/pattern.ts";
import type { Logical, LogicalPlan } from "../../plan/plan.ts";
import { type Mapper, mapExpr, mapPlan } from "../../plan/traverse.ts";
import type { BindContext } from "../context.ts";
import { isColumnPath } from "../table.ts";
import { sameExpression } from "./same-expression.ts";

/** An expression over the input's rows, and what stands for it once they are grouped. */
export interface GroupingKey {
  readonly value: Expr;
  readonly grouped: Expr;
}

/** Rewrites expressions that were bound over single rows to read the keys of their groups, in subqueries too. */
export class Regrouper implements Mapper<LogicalPlan> {
  readonly #context: BindContext;
  readonly #keys: readonly GroupingKey[];
  readonly #rowSlots: ReadonlySet<Slot>;
  readonly #refuse: (name: string, reference: Expr) => GqlError;

  /** `rowSlots` are those that grouping hides. `refuse` makes the error for reading one outside of a key. */
  constructor(
    context: BindContext,
    keys: readonly GroupingKey[],
    rowSlots: ReadonlySet<Slot>,
    refuse: (name: string, reference: Expr) => GqlError,
  ) {
    this.#context = context;
    this.#keys = keys;
    this.#rowSlots = rowSlots;
    this.#refuse = refuse;
  }

  expr(expr: Expr): Expr {
    // A constant stays itself even where it is a key: only an item that GROUP BY names is NULL in a rolled-up row.
    if (exprDependencies(expr).slots.isDisjointFrom(this.#rowSlots)) return expr;
    const key = this.#keyFor(expr);
    if (key !== undefined && (isColumnPath(expr) || !this.#readsOnlyKeys(expr))) {
      return { ...key.grouped, place: expr.place };
    }
    if (isColumnPath(expr) && !this.#startsWithKey(expr)) throw this.#refuse(this.#nameOf(expr), expr);
    return mapExpr(expr, this);
  }

  plan(plan: LogicalPlan): LogicalPlan {
    return mapPlan(plan.kind === "match" ? this.#reimport(plan) : plan, this);
  }

  #keyFor(expr: Expr): GroupingKey | undefined {
    this.#context.grow(this.#keys.length >> 4);
    return this.#keys.find((key) => sameExpression(key.value, expr));
  }

  /** GoogleSQL works `a + 1` out from the key `a` even where it is a key itself. Grouping sets show the difference. */
  #readsOnlyKeys(expr: Expr): boolean {
    const read = exprDependencies(expr).slots.intersection(this.#rowSlots);
    return [...read].every((slot) => this.#columnKey(slot) !== undefined);
  }

  #columnKey(slot: Slot): GroupingKey | undefined {
    return this.#keys.find(({ value }) => value.kind === "column" && value.slot === slot);
  }

  #startsWithKey(path: Expr): boolean {
    const prefix = prefixOf(path);
    return prefix !== null && (this.#keyFor(prefix) !== undefined || this.#startsWithKey(prefix));
  }

  #nameOf(path: Expr): string {
    if (path.kind === "column") return this.#context.slotNames.get(path.slot) ?? "a column";
    const prefix = prefixOf(path);
    const fields = prefix?.type.kind === "STRUCT" ? prefix.type.fields : [];
    const name = path.kind === "property" ? path.names[0] : path.kind === "field" && fields[path.index].name;
    const isNamed = prefix !== null && (prefix.kind !== "column" || this.#context.slotNames.has(prefix.slot));
    return isNamed ? `${this.#nameOf(prefix)}.${name}` : `${name}`;
  }

  /** A pattern names the elements that it takes from outside by their slots. */
  #reimport(match: Logical<"match">): LogicalPlan {
    const renamed = (slot: Slot): Slot => {
      if (!this.#rowSlots.has(slot)) return slot;
      const key = this.#columnKey(slot);
      if (key?.grouped.kind === "column") return key.grouped.slot;
      const reference: Expr = { kind: "column", slot, type: { kind: "ANY" } };
      throw this.#refuse(this.#nameOf(reference), reference);
    };
    const renameGroup = (group: GroupPart): GroupPart => ({ ...group, parts: group.parts.map(renamePart) });
    const renamePart = (part: PatternPart): PatternPart => {
      if (part.kind === "union") return { ...part, branches: part.branches.map(renameGroup) };
      return part.kind === "group" ? renameGroup(part) : { ...part, slot: renamed(part.slot) };
    };
    const paths = match.pattern.paths.map((path) => ({ ...path, body: renameGroup(path.body) }));
    return { ...match, pattern: { ...match.pattern, paths, imported: match.pattern.imported.map(renamed) } };
  }
}

/** What a property or a field is read from. */
export function prefixOf(expr: Expr): Expr | null {
  if (expr.kind === "property") return expr.element;
  return expr.kind === "field" ? expr.operand : null;
}
