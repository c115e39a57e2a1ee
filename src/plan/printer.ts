import { describeExpression, describeLabel } from "./describe-expression.ts";
import type { Expr, LabelExpr, Slot } from "./expression.ts";
import type { Arrival, EdgeChoice } from "./hop.ts";

/** Writes the parts of an operator for EXPLAIN, with the query's own names for its slots. */
export class PlanPrinter {
  readonly #slotNames: ReadonlyMap<Slot, string>;

  constructor(slotNames: ReadonlyMap<Slot, string>) {
    this.#slotNames = slotNames;
  }

  slot(slot: Slot): string {
    return this.#slotNames.get(slot) || `#${slot}`;
  }

  expr(expr: Expr): string {
    return describeExpression(expr, (slot) => this.slot(slot));
  }

  list(exprs: readonly Expr[]): string {
    return exprs.map((expr) => this.expr(expr)).join(", ");
  }

  element(slot: Slot, label: LabelExpr | null): string {
    return label === null ? this.slot(slot) : `${this.slot(slot)}:${describeLabel(label)}`;
  }

  node({ slot, label }: Arrival): string {
    return `(${this.element(slot, label)})`;
  }

  edge(slot: Slot | null, { direction, label }: EdgeChoice): string {
    const name = slot === null ? undefined : this.#slotNames.get(slot);
    const filler = `${name ?? ""}${label === null ? "" : `:${describeLabel(label)}`}`;
    return `${direction === "in" ? "<" : ""}-[${filler}]-${direction === "out" ? ">" : ""}`;
  }
}
