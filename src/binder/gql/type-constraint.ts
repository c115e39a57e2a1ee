import { invalidQuery } from "../../common/errors.ts";
import type { AllowedTypeSyntax } from "../../language/ast.ts";
import { allowedTypesText, typeConstraintsOn } from "../../storage/catalog/type-constraints.ts";
import type { AllowedType, SchemaDefinition, TypeConstraint } from "../../storage/graph.ts";
import { typeName } from "../../values/type.ts";
import { containsType, isGraphType } from "../../values/type-rules.ts";
import type { BindContext } from "../context.ts";
import { bindType } from "../expression/types.ts";

/** `isNamed` if the statement gave the name, which IF NOT EXISTS may then find taken. */
export function bindTypeConstraint(
  context: BindContext,
  target: SchemaDefinition,
  written: readonly AllowedTypeSyntax[],
  isNamed: boolean,
): TypeConstraint {
  const { name, kind, label, properties } = target;
  const { place } = written[0].type;
  if (properties.length > 1) throw invalidQuery("A constraint on a type is for one property", place);
  const types = written.map((syntax) => bindAllowedType(context, syntax));
  const rival = typeConstraintsOn(context.catalog?.constraints ?? [], kind, properties[0]).find(
    (other) => other.label === label && allowedTypesText(other) !== allowedTypesText({ types }),
  );
  if (rival !== undefined && !(isNamed && rival.name === name)) {
    const message = `The constraint ${rival.name} gives ${properties[0]} the type ${allowedTypesText(rival)} already`;
    throw invalidQuery(message, place, "Drop it first.");
  }
  return { ...target, rule: "type", types };
}

function bindAllowedType(context: BindContext, { type: syntax, refusesNullItems }: AllowedTypeSyntax): AllowedType {
  const type = bindType(syntax, context.protos);
  if (containsType(type, isGraphType)) throw invalidQuery(`No property can hold a ${typeName(type)}`, syntax.place);
  return refusesNullItems ? { type, refusesNullItems } : { type };
}
