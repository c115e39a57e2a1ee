import type { Expr, LabelExpr, Slot } from "../plan/expression.ts";
import type { Access, Arrival, EdgeChoice, Traverse } from "../plan/graph-operator.ts";
import type { Assignment, Plan, SortKey } from "../plan/operator.ts";
import type { Selector } from "../plan/pattern.ts";
import { type Mapper, mapExpr, mapPlan, mapRelation, visitor } from "../plan/traverse.ts";
import { describeExpression, describeLabel } from "./describe-expression.ts";
import type { PlannedQuery } from "./execute.ts";

const STRATEGIES: Record<Traverse["strategy"], string> = {
  enumerate: "Paths",
  reach: "Reach",
  anyShortest: "Shortest path",
  allShortest: "All shortest paths",
};

/** The plan as an indented tree, with each operator above those that it reads from. */
export function describePlan(planned: PlannedQuery, figures: (plan: Plan) => string[]): string[] {
  const describer = new OperatorDescriber(planned.slotNames);
  const lines = [`Result ${planned.columns.map((column) => column.name || "(unnamed)").join(", ")}`.trimEnd()];
  const addChildren = (children: readonly Plan[], indent: string): void => {
    children.forEach((child, index) => {
      const isLast = index === children.length - 1;
      const notes = figures(child).join(", ");
      lines.push(`${indent}${isLast ? "└─" : "├─"} ${describer.describe(child)}${notes && `  [${notes}]`}`);
      addChildren(
        childrenOf((mapper) => mapPlan(child, mapper)),
        indent + (isLast ? "   " : "│  "),
      );
    });
  };
  addChildren(
    childrenOf((mapper) => mapRelation(planned.relation, mapper)),
    "",
  );
  return lines;
}

/** Inputs, and the plans of subqueries. The one row that every plan starts from is left out. */
function childrenOf(walk: (mapper: Mapper) => unknown): Plan[] {
  const children: Plan[] = [];
  const mapper: Mapper = visitor(
    (expr) => mapExpr(expr, mapper),
    (plan) => children.push(plan),
  );
  walk(mapper);
  return children.filter((child) => child.kind !== "single");
}

class OperatorDescriber {
  readonly #slotNames: ReadonlyMap<Slot, string>;

  constructor(slotNames: ReadonlyMap<Slot, string>) {
    this.#slotNames = slotNames;
  }

  describe(plan: Plan): string {
    switch (plan.kind) {
      case "scan": {
        const element = this.#element(plan.slot, plan.label);
        return `${this.#access(plan.access)} ${plan.element === "node" ? `(${element})` : `[${element}]`}`;
      }
      case "expand": {
        const verb = plan.countSlot !== undefined ? "Count edges" : plan.to.bound ? "Expand into" : "Expand";
        return `${verb} (${this.#name(plan.from)})${this.#edge(plan.edge, plan)}${this.#node(plan.to)}`;
      }
      case "endpoints": {
        const edge = this.#edge(plan.edge, { direction: plan.direction, label: null });
        return `Endpoints ${this.#node(plan.left)}${edge}${this.#node(plan.right)}`;
      }
      case "traverse": {
        const verb =
          plan.countSlot === undefined
            ? STRATEGIES[plan.strategy]
            : `Count ${plan.strategy === "reach" ? "reach" : "paths"}`;
        const hops = `${this.#edge(plan.hop.edge, plan.hop)}{${plan.min},${Number.isFinite(plan.max) ? plan.max : ""}}`;
        const where = plan.hop.condition === null ? "" : ` where ${this.#text(plan.hop.condition)}`;
        return `${verb} (${this.#name(plan.from)})${hops}${this.#node(plan.to)}${where}`;
      }
      case "search": {
        const selector = plan.selector === null ? "" : ` ${describeSelector(plan.selector)}`;
        return `Path search${selector} from (${this.#name(plan.from)}) to ${this.#node(plan.to)}`;
      }
      case "factor": {
        const once = plan.anchor === null ? "" : `, once for each ${this.#name(plan.anchor)}`;
        return `${plan.countSlot === null ? "Semi-join" : "Count matches"}${once}`;
      }
      case "filter":
        return `Filter ${this.#text(plan.condition)}`;
      case "extend":
        return `Compute ${this.#assignments(plan.assignments)}`;
      case "unnest":
        return `Unnest ${this.#text(plan.array)} as ${this.#name(plan.slot)}`;
      case "apply":
        return plan.optional ? "Optional, for each row" : "For each row";
      case "join": {
        const on = plan.condition === null ? "" : ` on ${this.#text(plan.condition)}`;
        return `${plan.keys?.length ? "Hash" : "Loop"} join, ${plan.type}${on}`;
      }
      case "aggregate": {
        const calls = plan.calls.map(
          ({ callee, args, distinct }) => `${callee.name}(${distinct ? "DISTINCT " : ""}${this.#list(args) || "*"})`,
        );
        const by = plan.keys.length === 0 ? [] : ["by", this.#list(plan.keys.map((key) => key.value))];
        return ["Aggregate", calls.join(", "), ...by].filter((words) => words !== "").join(" ");
      }
      case "distinct":
        return `Distinct ${this.#list(plan.keys)}`;
      case "sort": {
        const verb = plan.presorted ? "Top rows, in index order," : plan.top ? "Top rows" : "Sort";
        return `${verb} by ${this.#sortKeys(plan.keys)}`;
      }
      case "limit": {
        const offset = plan.offset === null ? "" : ` offset ${this.#text(plan.offset)}`;
        return `Limit ${plan.count === null ? "none" : this.#text(plan.count)}${offset}`;
      }
      case "setOperation":
        return plan.operator === "otherwise"
          ? "Otherwise"
          : `Set ${plan.operator} ${plan.distinct ? "distinct" : "all"}`;
      case "window":
        return `Window ${plan.calls.map((call) => call.callee.name).join(", ")}`;
      case "withTable":
        return `With table ${plan.table}`;
      case "tableScan":
        return `Read table ${plan.table}`;
      case "recursive":
        return `Recursion over table ${plan.table}`;
      case "sample":
        return `Sample ${plan.method} ${this.#text(plan.size)}`;
      case "write":
        return plan.actions.length === 0
          ? "Read all rows"
          : `Write ${plan.actions.map((action) => action.kind).join(", ")}`;
      case "single":
      case "match":
        return plan.kind;
    }
  }

  #access(access: Access): string {
    if (access.kind === "all") return "Scan";
    if (access.kind === "index") return `Index scan ${access.name}`;
    const probe = `${access.probe.many ? "IN" : "="} ${this.#text(access.probe.value)}`;
    return access.kind === "id" ? `Find by _id ${probe}` : `Look up ${access.property} ${probe}`;
  }

  #node({ slot, label }: Arrival): string {
    return `(${this.#element(slot, label)})`;
  }

  #edge(slot: Slot, { direction, label }: EdgeChoice): string {
    const filler = `${this.#slotNames.get(slot) ?? ""}${label === null ? "" : `:${describeLabel(label)}`}`;
    return `${direction === "in" ? "<" : ""}-[${filler}]-${direction === "out" ? ">" : ""}`;
  }

  #element(slot: Slot, label: LabelExpr | null): string {
    return label === null ? this.#name(slot) : `${this.#name(slot)}:${describeLabel(label)}`;
  }

  #assignments(assignments: readonly Assignment[]): string {
    return assignments.map(({ slot, value }) => `${this.#name(slot)} = ${this.#text(value)}`).join(", ");
  }

  #sortKeys(keys: readonly SortKey[]): string {
    return keys.map(({ value, descending }) => `${this.#text(value)}${descending ? " DESC" : ""}`).join(", ");
  }

  #list(exprs: readonly Expr[]): string {
    return exprs.map((expr) => this.#text(expr)).join(", ");
  }

  #text(expr: Expr): string {
    return describeExpression(expr, (slot) => this.#name(slot));
  }

  #name(slot: Slot): string {
    return this.#slotNames.get(slot) || `#${slot}`;
  }
}

function describeSelector({ by, groups, count }: Selector): string {
  return `${by === "cost" ? "cheapest" : "shortest"} ${count}${groups ? " groups" : ""}`;
}
