import type { GraphCatalog } from "../storage/catalog/catalog.ts";
import type { IndexMethodName } from "../storage/catalog/schema.ts";
import type { ConstraintDefinition, IndexDefinition } from "../storage/graph.ts";
import { excerpt } from "../values/strings.ts";
import type { Json } from "../values/value.ts";
import type { Content } from "./contents.ts";
import { expected, fromNewerRelease, listIn, objectIn, requireDistinct, textIn } from "./shapes.ts";

/** A new member of a definition, rule or method does not compile until it is in these tables, and so is restored. */
const MEMBERS: Record<keyof ConstraintDefinition | "method", true> = {
  name: true,
  kind: true,
  label: true,
  properties: true,
  rule: true,
  method: true,
};
const RULES: Record<ConstraintDefinition["rule"], true> = { unique: true, notNull: true, key: true };
const METHODS: Record<IndexMethodName, true> = { btree: true };

/** Indexes and constraints, as the definitions that would create them. The elements then fill and test them. */
export const INDEXES: Content = {
  save: inOrderOfCreation,
  restore(json, transaction) {
    for (const entry of listIn(json, "the indexes")) {
      const saved = objectIn(entry, Object.keys(MEMBERS), "an index");
      const definition = definitionIn(saved);
      if (saved.has("rule")) {
        transaction.createConstraint({ ...definition, rule: keyIn(saved.get("rule"), RULES, "the constraint") });
      } else {
        keyIn(saved.get("method"), METHODS, "the kind of index");
        transaction.createIndex(definition);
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

function definitionIn(saved: ReadonlyMap<string, Json>): IndexDefinition {
  const kind = saved.get("kind");
  if (kind !== "node" && kind !== "edge") throw expected("an index of nodes or of edges");
  const properties = listIn(saved.get("properties"), "an index's properties").map((name) => textIn(name, "a property"));
  if (properties.length === 0 || properties.includes("_id")) throw expected("an index of properties");
  requireDistinct(properties, "an index's properties");
  const [name, label] = [textIn(saved.get("name"), "an index's name"), textIn(saved.get("label"), "a label")];
  return { name, kind, label, properties };
}

function keyIn<Key extends string>(json: Json | undefined, table: Record<Key, true>, subject: string): Key {
  const key = textIn(json, subject);
  if (!Object.hasOwn(table, key)) throw fromNewerRelease(`${subject} ${excerpt(key)}`);
  return key as Key;
}
