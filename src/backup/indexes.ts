import type { GraphCatalog } from "../storage/catalog/catalog.ts";
import {
  type AllowedType,
  type ConstraintDefinition,
  type IndexDefinition,
  labelsOf,
  type SchemaDefinition,
  type TypeConstraint,
} from "../storage/graph.ts";
import type { Transaction } from "../storage/index.ts";
import type { GivenOption } from "../storage/indexes/method.ts";
import { INDEX_METHODS, isIndexMethod } from "../storage/indexes/methods.ts";
import { isJsonObject } from "../values/json/model.ts";
import { excerpt } from "../values/strings.ts";
import type { Json } from "../values/value.ts";
import type { Content } from "./contents.ts";
import { typeIn } from "./names.ts";
import { expected, fromNewerRelease, listIn, objectIn, requireDistinct, textIn } from "./shapes.ts";

/** A new member of a definition, or a new rule, does not compile until it is in these tables, and so is restored. */
const MEMBERS: Record<keyof TypeConstraint | keyof IndexDefinition, true> = {
  name: true,
  kind: true,
  label: true,
  properties: true,
  rule: true,
  types: true,
  method: true,
  otherLabels: true,
  options: true,
};
const RULES: Record<ConstraintDefinition["rule"], true> = { unique: true, notNull: true, key: true, type: true };

/** Indexes and constraints, as the definitions that would create them. The elements then fill and test them. */
export const INDEXES: Content = {
  save: inOrderOfCreation,
  restore(json, transaction) {
    for (const entry of listIn(json, "the indexes")) {
      const saved = objectIn(entry, Object.keys(MEMBERS), "an index");
      const definition = definitionIn(saved);
      if (saved.has("rule")) {
        transaction.createConstraint(constraintIn(saved, definition, transaction));
      } else {
        transaction.createIndex(indexIn(saved, definition));
      }
    }
  },
};

/** Keeps the order of both lists. A unique constraint is in both, and creates its own index. */
function inOrderOfCreation({ indexes, constraints }: GraphCatalog): object[] {
  const ordered: object[] = [];
  let next = 0;
  for (const { root: _, ...index } of indexes) {
    const twin = constraints.findIndex(({ name }) => name === index.name);
    if (twin < 0) ordered.push(index);
    while (next <= twin) ordered.push(constraints[next++]);
  }
  return [...ordered, ...constraints.slice(next)];
}

function definitionIn(saved: ReadonlyMap<string, Json>): SchemaDefinition {
  const kind = saved.get("kind");
  if (kind !== "node" && kind !== "edge") throw expected("an index of nodes or of edges");
  const properties = listIn(saved.get("properties"), "an index's properties").map((name) => textIn(name, "a property"));
  if (properties.length === 0 || properties.includes("_id")) throw expected("an index of properties");
  requireDistinct(properties, "an index's properties");
  const [name, label] = [textIn(saved.get("name"), "an index's name"), textIn(saved.get("label"), "a label")];
  return { name, kind, label, properties };
}

function constraintIn(
  saved: ReadonlyMap<string, Json>,
  definition: SchemaDefinition,
  { catalog, pages }: Transaction,
): ConstraintDefinition {
  const rule = keyIn(saved.get("rule"), RULES, "the constraint");
  if (rule !== "type") return { ...definition, rule };
  const types = listIn(saved.get("types"), "a constraint's types").map((json): AllowedType => {
    const allowed = objectIn(json, ["type", "refusesNullItems"], "a constraint's type");
    const type = typeIn(allowed.get("type"), catalog, pages.budget.limits.nesting);
    if (!allowed.has("refusesNullItems")) return { type };
    if (allowed.get("refusesNullItems") !== true || type.kind !== "ARRAY")
      throw expected("only a list to refuse items");
    return { type, refusesNullItems: true };
  });
  if (types.length === 0 || definition.properties.length > 1) throw expected("some types for one property");
  return { ...definition, rule, types };
}

function indexIn(saved: ReadonlyMap<string, Json>, definition: SchemaDefinition): IndexDefinition {
  const method = textIn(saved.get("method"), "the kind of index");
  if (!isIndexMethod(method)) throw fromNewerRelease(`the kind of index ${excerpt(method)}`);
  const rules = INDEX_METHODS[method];
  const otherLabels = listIn(saved.get("otherLabels") ?? [], "an index's labels").map((name) =>
    textIn(name, "a label"),
  );
  requireDistinct(labelsOf({ ...definition, otherLabels }), "an index's labels");
  if (otherLabels.length > 0 && !rules.takesSeveral.labels) throw expected("an index of one label");
  if (definition.properties.length > 1 && !rules.takesSeveral.properties) throw expected("an index of one property");
  const options = rules.options(optionsIn(saved.get("options") ?? new Map()));
  return { ...definition, method, ...(otherLabels.length > 0 && { otherLabels }), ...(options && { options }) };
}

function optionsIn(json: Json): GivenOption[] {
  if (!isJsonObject(json)) throw expected("an object for an index's options");
  return Array.from(json, ([name, value]) => {
    if (typeof value === "string" || typeof value === "number" || typeof value === "boolean") return { name, value };
    throw expected("a string, a number or a boolean for an index's option");
  });
}

function keyIn<Key extends string>(json: Json | undefined, table: Record<Key, true>, subject: string): Key {
  const key = textIn(json, subject);
  if (!Object.hasOwn(table, key)) throw fromNewerRelease(`${subject} ${excerpt(key)}`);
  return key as Key;
}
