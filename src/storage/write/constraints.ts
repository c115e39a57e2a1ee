import type { Budget } from "../../common/budget.ts";
import { hasType } from "../../values/has-type.ts";
import { excerpt } from "../../values/strings.ts";
import { typeName } from "../../values/type.ts";
import { typeOf } from "../../values/type-of.ts";
import { isList, type Value } from "../../values/value.ts";
import { exactJson } from "../../values/wire/index.ts";
import type { StoredIndex } from "../catalog/schema.ts";
import { allowedTypesText } from "../catalog/type-constraints.ts";
import type { ConstraintDefinition, TypeConstraint } from "../graph.ts";
import { idsStartingWith } from "../indexes/tree-scan.ts";
import type { GraphView } from "../read/view.ts";
import { Violation } from "./violation.ts";

/** Such a constraint has an index of its own name, which finds the elements that break it. */
export function needsIndex({ rule }: ConstraintDefinition): boolean {
  return rule === "unique" || rule === "key";
}

/** Whether an element breaks a constraint, whatever the others hold. `values` start with those of its properties. */
export function breaksAlone(constraint: ConstraintDefinition, values: readonly Value[], budget: Budget): boolean {
  if (constraint.rule === "type") return !isAllowed(values[0], constraint, budget);
  return constraint.rule !== "unique" && values.includes(null);
}

/** For an element that the constraint covers, with the values of its properties. Its index must be settled. */
export function checkConstraint(view: GraphView, constraint: ConstraintDefinition, id: number, values: Value[]): void {
  const { name, kind, label, properties } = constraint;
  const violation = (fault: string, culprits: number[]): Violation =>
    new Violation(`${fault}, against the constraint ${name}`, kind, culprits);
  if (breaksAlone(constraint, values, view.pages.budget)) {
    throw violation(`A ${label} ${kind} would have ${faultOf(constraint, values, view.pages.budget)}`, [id]);
  }
  if (!needsIndex(constraint) || values.includes(null)) return;
  const { root } = view.catalog.indexes.find((index) => index.name === name) as StoredIndex;
  const [, second] = idsStartingWith(view.pages, root, values);
  if (second === undefined) return;
  const key = properties.map((property, at) => `${property} ${excerpt(exactJson(values[at]))}`).join(" and ");
  throw violation(`Two ${label} ${kind}s would have ${key}`, [second, id]);
}

function isAllowed(value: Value, { types }: TypeConstraint, budget: Budget): boolean {
  const holdsNull = isList(value) && value.includes(null);
  return types.some(({ type, refusesNullItems }) => !(refusesNullItems && holdsNull) && hasType(value, type, budget));
}

function faultOf(constraint: ConstraintDefinition, values: readonly Value[], budget: Budget): string {
  if (constraint.rule !== "type") return `no ${constraint.properties[values.indexOf(null)]}`;
  const [value] = values;
  const fault = `${constraint.properties[0]} ${described(value)} rather than ${allowedTypesText(constraint)}`;
  // The excerpt of a long list may not show what is wrong with it.
  if (!isList(value) || !constraint.types.some(({ type }) => type.kind === "ARRAY")) return fault;
  const at = value.findIndex((item) => !isAllowed([item], constraint, budget));
  return at < 0 ? fault : `${fault} (item ${at} is ${described(value[at])})`;
}

function described(value: Value): string {
  return `${excerpt(exactJson(value))} of the type ${excerpt(typeName(typeOf(value)))}`;
}
