import { invalidQuery, type Place } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import type { Name } from "../../language/ast.ts";
import { conjunction, conjuncts, filtered } from "../../plan/build.ts";
import { planDependencies } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Logical, LogicalPlan } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import { unify } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { compare } from "../expression/comparison.ts";
import { choose, isNull } from "../expression/operators.ts";
import { materializeForReading } from "../materialize.ts";
import type { Column } from "../table.ts";
import { mergeRanges, type Source } from "./sources.ts";

export interface JoinSides {
  readonly type: Logical<"join">["type"];
  readonly left: Source;
  readonly right: Source;
  readonly place: Place;
}

function readsFrom(right: Source, left: Source): boolean {
  const { slots } = planDependencies(right.plan);
  return slots.size > 0 && definedSlots(left.plan).some((slot) => slots.has(slot));
}

/** The names that a join shows, to its ON clause as to the rest of the query. */
export function joinedNames(context: BindContext, { left, right, place }: JoinSides): Omit<Source, "plan"> {
  context.grow((left.columns.length + left.ranges.length) >> 2);
  return {
    columns: [...left.columns, ...right.columns],
    unlisted: [...(left.unlisted ?? []), ...(right.unlisted ?? [])],
    ranges: mergeRanges(context, left.ranges, right.ranges, place),
  };
}

export function joinPlans({ type, left, right, place }: JoinSides, condition: Expr | null): LogicalPlan {
  if (!readsFrom(right, left)) return { kind: "join", type, input: left.plan, right: right.plan, condition };
  if (type === "right" || type === "full") {
    throw invalidQuery(`The right side of a ${type.toUpperCase()} JOIN cannot read its left side`, place);
  }
  if (type === "inner" && right.plan.kind === "unnest" && right.plan.input.kind === "single") {
    return filtered({ ...right.plan, input: left.plan }, conjuncts(condition));
  }
  const body = filtered(right.plan, conjuncts(condition));
  return { kind: "apply", input: left.plan, body, optional: type === "left" };
}

/** Each USING column appears once, ahead of the other columns of both sides. */
export function joinUsing(context: BindContext, sides: JoinSides, using: readonly Name[]): Source {
  const keys = new Set(using.map(({ text }) => context.nameKey(text)));
  if (keys.size !== using.length) throw invalidQuery("USING lists a column twice", sides.place);
  const pairs = using.map(({ text: name, place }) => {
    const left = usingValue(context, sides.left, name, "left", place);
    return { name, place, left, right: usingValue(context, sides.right, name, "right", place) };
  });
  const condition = conjunction(pairs.map(({ left, right, place }) => compare(context, "=", left, right, place)));
  const columns = pairs.map(({ name, left, right, place }): Column => {
    if (sides.type !== "full") return { name, value: sides.type === "right" ? right : left };
    const [first, second] = unify(context, [left, right], `The columns named ${name}`, place).exprs;
    return { name, value: choose(isNull(left), second, first) };
  });
  const merged = materializeForReading(context, { plan: joinPlans(sides, condition), columns });
  const isKept = ({ name }: { readonly name: string }): boolean => !keys.has(context.nameKey(name));
  const remainder = (source: Source): Source => ({
    ...source,
    columns: source.columns.filter(isKept),
    ranges: source.ranges.filter(isKept),
  });
  const others = joinedNames(context, { ...sides, left: remainder(sides.left), right: remainder(sides.right) });
  return { ...others, plan: merged.plan, columns: [...merged.columns, ...others.columns] };
}

function usingValue(context: BindContext, source: Source, name: string, side: string, place: Place): Expr {
  const range = source.ranges.find((candidate) => context.sameName(candidate.name, name));
  if (range?.binding.kind === "value") return range.binding.value;
  const found = source.columns.filter((column) => context.sameName(column.name, name));
  if (found.length === 1) return found[0].value;
  if (found.length > 1) throw invalidQuery(`The column ${name} is ambiguous on the ${side} side of the join`, place);
  const names = source.columns.map((column) => column.name);
  throw invalidQuery(`The ${side} side of the join has no column ${name}`, place, didYouMean(name, names));
}
