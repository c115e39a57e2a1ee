import { DIALECT_RULES } from "../common/dialect.ts";
import { runtimeError } from "../common/errors.ts";
import type { Property } from "../values/element.ts";
import { sizeOf } from "../values/size.ts";
import { ANY, arrayOf, BOOL, STRING } from "../values/type.ts";
import { kindOf } from "../values/type-of.ts";
import { type EdgeRef, type ElementKind, isList, NodeRef, StructValue, type Value } from "../values/value.ts";
import type { CallContext } from "./callable.ts";
import { ANY_STRUCT, type FunctionDeclaration, oneOf, overload, scalar } from "./declare.ts";

type Element = NodeRef | EdgeRef;

const ELEMENT = oneOf("NODE", "EDGE");

function identify(element: Element): [ElementKind, number] {
  return element instanceof NodeRef ? ["node", element.node] : ["edge", element.edge];
}

function sameNameAs(wanted: string, { dialect }: CallContext): (name: string) => boolean {
  const folded = DIALECT_RULES[dialect].ignoresCase ? wanted.toLowerCase() : null;
  return (name) => name === wanted || (folded !== null && name.toLowerCase() === folded);
}

/** The labels that the value in `:$(…)` stands for. */
export function labelsNamedBy(value: Value): readonly string[] {
  return (isList(value) ? value : [value]).map((name) => {
    if (typeof name === "string" && name !== "") return name;
    const found = name === "" ? "an empty one" : kindOf(name);
    throw runtimeError(`A dynamic label must be a STRING or a list of them, not ${found}`);
  });
}

function hasLabels(context: CallContext, element: Element | null, value: Value, needsAll: boolean): Value {
  const wanted = labelsNamedBy(value);
  if (element === null) return null;
  const labels = context.elements.labels(...identify(element));
  context.budget.step(wanted.length * (1 + (labels.length >> 3)));
  const has = (name: string): boolean => labels.some(sameNameAs(name, context));
  return needsAll ? wanted.every(has) : wanted.some(has);
}

function fieldsIn({ elements, budget }: CallContext, source: Element | StructValue): readonly Property[] {
  const fields =
    source instanceof StructValue
      ? source.names.map((name, index): Property => [name, source.values[index]])
      : elements.properties(...identify(source));
  budget.step(fields.length);
  return fields;
}

function propertyNamed(context: CallContext, element: Element, name: string): Value {
  const matches = sameNameAs(name, context);
  if (matches("_id")) return context.elements.externalId(...identify(element));
  return fieldsIn(context, element).find(([stored]) => matches(stored))?.[1] ?? null;
}

function withFields(context: CallContext, source: Element | StructValue, added: StructValue): Value {
  const fields = new Map([...fieldsIn(context, source), ...fieldsIn(context, added)]);
  const record = new StructValue([...fields.keys()], [...fields.values()]);
  context.budget.allowValue(sizeOf(record));
  return record;
}

function entry(_: CallContext, name: string | null, value: Value): Value {
  if (name === null || name === "") throw runtimeError("The name of a property cannot be NULL or empty");
  return new StructValue([name], [value]);
}

/** What the syntax becomes whose labels and property names are known only at run time. */
export const DYNAMIC_SYNTAX: readonly FunctionDeclaration[] = [
  scalar("$subscript", "`element[name]`: a property, or NULL.", [overload([ELEMENT, STRING], ANY, propertyNamed)]),
  scalar("$has_labels", "`element:$(names)` or `element:$any(names)`: whether it has all of the labels, or any.", [
    overload([ELEMENT, ANY, BOOL], BOOL, hasLabels, { takesNulls: true }),
  ]),
  scalar("$with_fields", "`value {.*, name: other}`: a record of all properties or fields, and some more.", [
    overload([oneOf("NODE", "EDGE", "STRUCT"), ANY_STRUCT], ANY, withFields),
  ]),
  scalar("$entry", "The record of one field that `SET element[name] = value` adds.", [
    overload([STRING, ANY], ANY, entry, { takesNulls: true }),
  ]),
  scalar("$as_list", "What UNWIND goes through in Cypher: a list as it is, and any other value as a list of one.", [
    overload([ANY], arrayOf(ANY), (_, value: Value) => (isList(value) ? value : [value])),
  ]),
];
