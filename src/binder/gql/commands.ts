import { invalidQuery } from "../../common/errors.ts";
import { type CompositeKey, compositeKey } from "../../common/keys.ts";
import type { Definition, SchemaStatement, SchemaTarget } from "../../language/ast.ts";
import type { SchemaCommand } from "../../plan/statement.ts";
import type { IndexDefinition, IndexMethodName, SchemaDefinition } from "../../storage/graph.ts";
import type { GivenOption } from "../../storage/indexes/method.ts";
import { INDEX_METHODS } from "../../storage/indexes/methods.ts";
import { StructValue } from "../../values/value.ts";
import type { BindContext } from "../context.ts";
import { knownValue } from "../privacy/options.ts";
import { kindOfLabel, nameToWrite } from "./schema.ts";
import { bindTypeConstraint } from "./type-constraint.ts";

const NAME_SUFFIXES: Readonly<Record<IndexMethodName, string>> = { btree: "index", vector: "vector", text: "search" };

export function bindSchemaCommand(context: BindContext, statement: SchemaStatement): SchemaCommand {
  const { place } = ("name" in statement && statement.name) || statement;
  switch (statement.kind) {
    case "createIndex":
      return { kind: "createIndex", index: bindIndex(context, statement), ifNotExists: statement.ifNotExists, place };
    case "createConstraint": {
      const { rule, ifNotExists } = statement;
      const [other] = statement.otherLabels;
      if (other !== undefined) throw invalidQuery("A constraint is for one label", other.place);
      const constraint =
        typeof rule === "string"
          ? { ...bindTarget(context, statement, rule === "notNull" ? "not_null" : rule), rule }
          : bindTypeConstraint(context, bindTarget(context, statement, "type"), rule, statement.name !== null);
      return { kind: "createConstraint", constraint, ifNotExists, place };
    }
    case "dropIndex":
    case "dropConstraint":
      return { ...statement, name: statement.name.text, place };
  }
}

function bindIndex(
  context: BindContext,
  statement: Extract<SchemaStatement, { kind: "createIndex" }>,
): IndexDefinition {
  const { method, otherLabels, properties } = statement;
  const rules = INDEX_METHODS[method];
  if (otherLabels.length > 0 && !rules.takesSeveral.labels)
    throw invalidQuery("This kind of index is for one label", otherLabels[0].place);
  if (properties.length > 1 && !rules.takesSeveral.properties)
    throw invalidQuery("This kind of index is on one property", properties[1].place);
  const target = bindTarget(context, statement, NAME_SUFFIXES[method]);
  const labels = new Set(otherLabels.map(({ text }) => nameToWrite(context, "label", target.kind, text)));
  labels.delete(target.label);
  const options = rules.options(bindOptions(context, statement.options));
  return { ...target, method, ...(labels.size > 0 && { otherLabels: [...labels] }), ...(options && { options }) };
}

/** Neo4j puts the settings in a map of their own, `indexConfig`, and they are taken out of it. */
function bindOptions(context: BindContext, written: readonly Definition[]): GivenOption[] {
  const given = written.flatMap(({ name: { text, place }, value: syntax }): GivenOption[] => {
    const name = text.toLowerCase();
    if (name === "indexconfig" && syntax.kind === "record") return bindOptions(context, syntax.fields);
    const bound = context.bind.expression(context, syntax, context.emptyScope);
    const value = knownValue(context, bound, `The option ${text}`, syntax.place);
    if (name !== "indexconfig" || !(value instanceof StructValue)) return [{ name, value, place }];
    return value.names.map((field, at) => ({ name: field.toLowerCase(), value: value.values[at], place }));
  });
  const seen = new Set<string>();
  for (const { name, place } of given) {
    if (seen.has(name)) throw invalidQuery(`The option ${name} is given twice`, place);
    seen.add(name);
  }
  return given;
}

function bindTarget(context: BindContext, target: SchemaTarget, suffix: string): SchemaDefinition {
  const kind = target.element ?? kindOfLabel(context, target.label);
  const label = nameToWrite(context, "label", kind, target.label.text);
  const properties: string[] = [];
  for (const { text, place } of target.properties) {
    const property = nameToWrite(context, "property", kind, text);
    if (property === "_id") throw invalidQuery("_id is already indexed, unique and never NULL", place);
    if (properties.includes(property)) throw invalidQuery(`The property ${text} is listed twice`, place);
    properties.push(property);
  }
  return {
    name: target.name?.text ?? defaultName(context, { kind, label, properties }, suffix),
    kind,
    label,
    properties,
  };
}

/**
 * The label, the properties and `suffix`. Joining them is ambiguous, as `(a_b)` and `(a, b)` show, and IF NOT EXISTS
 * would then take one definition for the other. So a name that stands for something else gets a number.
 */
function defaultName({ catalog }: BindContext, target: Omit<SchemaDefinition, "name">, suffix: string): string {
  const keyOf = ({ kind, label, properties }: typeof target): CompositeKey => compositeKey(kind, label, properties);
  const others = [...(catalog?.indexes ?? []), ...(catalog?.constraints ?? [])].filter(
    (each) => keyOf(each) !== keyOf(target),
  );
  const base = [target.label, ...target.properties, suffix].join("_");
  let name = base;
  for (let number = 2; others.some((other) => other.name === name); number++) name = `${base}_${number}`;
  return name;
}
