import { NULL, type Type, typeName } from "../../values/type.ts";
import { unionType } from "../../values/type-of.ts";
import { containsType } from "../../values/type-rules.ts";
import type { ElementKind } from "../../values/value.ts";
import type { ConstraintDefinition, TypeConstraint } from "../graph.ts";
import type { Schema } from "./schema.ts";

/** As a query writes it, such as `INT64 | ARRAY<STRING NOT NULL>`. */
export function allowedTypesText({ types }: Pick<TypeConstraint, "types">): string {
  return types
    .map(({ type, refusesNullItems }) => typeName(type).replace(/>$/, refusesNullItems ? " NOT NULL>" : ">"))
    .join(" | ");
}

export function typeConstraintsOn(
  constraints: readonly ConstraintDefinition[],
  kind: ElementKind,
  property: string,
): TypeConstraint[] {
  return constraints.filter(
    (each): each is TypeConstraint => each.rule === "type" && each.kind === kind && each.properties[0] === property,
  );
}

/**
 * The type that a property's values have between statements: under a label, or under null on any element. The schema
 * records every type that it has ever held, and a constraint overrides that for as long as it stands.
 */
export function typeOfProperty(schema: Schema, kind: ElementKind, name: string, label: string | null): Type {
  const names = schema.names(kind);
  const recorded = (under: string | null): Type => names.typeOf(name, under) ?? NULL;
  if (schema.constraints.length === 0) return recorded(label);
  const constraints = typeConstraintsOn(schema.constraints, kind, name).filter(fixesType);
  const declared = (labels: readonly (string | null)[]): Type | undefined =>
    constraints.find((constraint) => labels.includes(constraint.label))?.types[0].type;
  if (label !== null || constraints.length === 0) return declared([label]) ?? recorded(label);

  // An element has the property only if each of its labels has had it.
  const holders = names.labelSets.filter((labels) => labels.every((each) => recorded(each).kind !== "NULL"));
  return holders.map((labels) => declared(labels) ?? recorded(labels[0] ?? null)).reduce(unionType, NULL);
}

/** A record passes with its fields in any order, while a query that knows its type reads them by position. */
function fixesType({ types }: TypeConstraint): boolean {
  return types.length === 1 && !containsType(types[0].type, ({ kind }) => kind === "STRUCT" || kind === "ANY");
}
