import { invalidQuery } from "../../common/errors.ts";
import { type CompositeKey, compositeKey } from "../../common/keys.ts";
import type { SchemaStatement, SchemaTarget } from "../../language/ast.ts";
import type { SchemaCommand } from "../../plan/statement.ts";
import type { IndexDefinition } from "../../storage/graph.ts";
import type { BindContext } from "../context.ts";
import { kindOfLabel, nameToWrite } from "./schema.ts";

export function bindSchemaCommand(context: BindContext, statement: SchemaStatement): SchemaCommand {
  const { place } = ("name" in statement && statement.name) || statement;
  switch (statement.kind) {
    case "createIndex":
      return {
        kind: "createIndex",
        index: bindTarget(context, statement, "index"),
        ifNotExists: statement.ifNotExists,
        place,
      };
    case "createConstraint": {
      const { rule, ifNotExists } = statement;
      const target = bindTarget(context, statement, rule === "notNull" ? "not_null" : rule);
      return { kind: "createConstraint", constraint: { ...target, rule }, ifNotExists, place };
    }
    case "dropIndex":
    case "dropConstraint":
      return { kind: statement.kind, name: statement.name.text, ifExists: statement.ifExists, place };
    case "showIndexes":
    case "showConstraints":
      return { kind: statement.kind, place };
  }
}

function bindTarget(context: BindContext, target: SchemaTarget, suffix: string): IndexDefinition {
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
function defaultName({ catalog }: BindContext, target: Omit<IndexDefinition, "name">, suffix: string): string {
  const keyOf = ({ kind, label, properties }: typeof target): CompositeKey => compositeKey(kind, label, properties);
  const others = [...(catalog?.indexes ?? []), ...(catalog?.constraints ?? [])].filter(
    (each) => keyOf(each) !== keyOf(target),
  );
  const base = [target.label, ...target.properties, suffix].join("_");
  let name = base;
  for (let number = 2; others.some((other) => other.name === name); number++) name = `${base}_${number}`;
  return name;
}
