import { invalidQuery } from "../../common/errors.ts";
import type { SchemaStatement, SchemaTarget } from "../../language/ast.ts";
import type { SchemaCommand } from "../../plan/statement.ts";
import type { IndexDefinition } from "../../storage/graph.ts";
import type { BindContext } from "../context.ts";
import { kindOfLabel, nameToWrite } from "./schema.ts";

export function bindSchemaCommand(context: BindContext, statement: SchemaStatement): SchemaCommand {
  switch (statement.kind) {
    case "createIndex":
      return {
        kind: "createIndex",
        index: bindTarget(context, statement, "index"),
        ifNotExists: statement.ifNotExists,
      };
    case "createConstraint": {
      const { rule, ifNotExists } = statement;
      const target = bindTarget(context, statement, rule === "unique" ? "unique" : "not_null");
      return { kind: "createConstraint", constraint: { ...target, rule }, ifNotExists };
    }
    case "dropIndex":
    case "dropConstraint":
      return { kind: statement.kind, name: statement.name.text, ifExists: statement.ifExists };
    default:
      return { kind: statement.kind };
  }
}

/** One with no name is named for its label, its properties and `suffix`. */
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
  return { name: target.name?.text ?? [label, ...properties, suffix].join("_"), kind, label, properties };
}
