import { type Limits, limitExceeded } from "../common/limits.ts";
import type { GraphCatalog } from "../storage/catalog/catalog.ts";
import { Schema } from "../storage/catalog/schema.ts";
import { isStorable } from "../storage/codec/value-codec.ts";
import { MOST_LABEL_SETS } from "../storage/pages/group-page.ts";
import { KINDS } from "../storage/pages/spaces.ts";
import { excerpt } from "../values/strings.ts";
import { arrayOf, type SimpleKind, structOf, type Type } from "../values/type.ts";
import { VALUE_KINDS } from "../values/types/index.ts";
import type { Json } from "../values/value.ts";
import type { Content } from "./contents.ts";
import { expected, fromNewerRelease, listIn, objectIn, requireDistinct, textIn } from "./shapes.ts";

type Names = ReturnType<Schema["node"]["stored"]>;

/**
 * The label sets and property names, which the rows of elements give by number. They are saved whole, since a name and
 * its type stay known when no element has them any more. A type that understates its values is widened by them.
 */
export const NAMES: Content = {
  save: ({ schema }) => ({ node: schema.node.stored(), edge: schema.edge.stored() }),
  restore(json, { catalog, pages }) {
    const saved = objectIn(json, KINDS, "the names");
    const [node, edge] = KINDS.map((kind) => namesIn(saved.get(kind), catalog, pages.budget.limits));
    const { protos, text } = catalog.schema;
    catalog.schema = new Schema(JSON.stringify({ ...JSON.parse(text), node, edge }), null, protos);
    for (const kind of KINDS) catalog.totals[kind].counts = catalog.schema.names(kind).labelSets.map(() => 0);
  },
};

function namesIn(json: Json | undefined, catalog: GraphCatalog, limits: Limits): Names {
  const saved = objectIn(json, ["labelSets", "types"], "the names");
  const types = listIn(saved.get("types"), "the types").map((entry, at): Names["types"][number] => {
    const [label, properties] = listIn(entry, "a label's types");
    if (at === 0 && label !== null) throw expected("the types of all elements first");
    return [at === 0 ? null : nameIn(label, limits), propertiesIn(properties, catalog, limits)];
  });
  if (types.length === 0) throw expected("the types of all elements");
  const labels = types.map(([label]) => label);
  requireDistinct(labels, "the labels");
  const known = new Set(types[0][1].map(([name]) => name));
  if (known.size > limits.propertyNames) throw limitExceeded("propertyNames", limits);
  if (types.some(([, properties]) => properties.some(([name]) => !known.has(name))))
    throw expected("a label's properties to be among those of all elements");
  return { labelSets: labelSetsIn(saved.get("labelSets"), new Set(labels), limits), types };
}

function labelSetsIn(json: Json | undefined, known: ReadonlySet<string | null>, limits: Limits): string[][] {
  const sets = listIn(json, "the label sets").map((set) =>
    listIn(set, "a label set").map((label) => textIn(label, "a label")),
  );
  if (sets.length > Math.min(limits.labelSets, MOST_LABEL_SETS)) throw limitExceeded("labelSets", limits);
  if (!sets.every((set) => set.every((label, at) => known.has(label) && (at === 0 || set[at - 1] < label))))
    throw expected("each label set to list known labels in order");
  const keys = sets.map((set) => JSON.stringify(set));
  requireDistinct(keys, "the label sets");
  return sets;
}

function propertiesIn(json: Json | undefined, catalog: GraphCatalog, limits: Limits): [string, Type][] {
  const properties = listIn(json, "the properties").map((entry): [string, Type] => {
    const [name, type] = listIn(entry, "a property");
    if (name === "_id") throw expected("no property named _id");
    return [nameIn(name, limits), typeIn(type, catalog, limits.nesting)];
  });
  const names = properties.map(([name]) => name);
  requireDistinct(names, "the properties");
  return properties;
}

function nameIn(json: Json | undefined, limits: Limits): string {
  const name = textIn(json, "a name");
  if (name.length > limits.nameLength) throw limitExceeded("nameLength", limits);
  return name;
}

export function typeIn(json: Json | undefined, catalog: GraphCatalog, depth: number): Type {
  const type = objectIn(json, ["kind", "element", "fields", "name"], "a type");
  const named = textIn(type.get("kind"), "a type's kind");
  const kind = named === "ANY" ? named : VALUE_KINDS.find((known) => known === named && isStorable(known));
  if (kind === undefined) throw fromNewerRelease(`the type ${excerpt(named)}`);
  if (depth < 0) throw expected("a type that is less deeply nested");
  if (kind === "ARRAY") return arrayOf(typeIn(type.get("element"), catalog, depth - 1));
  if (kind === "STRUCT") {
    const fields = listIn(type.get("fields"), "a struct's fields").map((entry) => {
      const field = objectIn(entry, ["name", "type"], "a field");
      const name = field.get("name") === "" ? "" : textIn(field.get("name"), "a field's name");
      return { name, type: typeIn(field.get("type"), catalog, depth - 1) };
    });
    return structOf(fields);
  }
  if (kind !== "PROTO" && kind !== "ENUM") return { kind: kind satisfies SimpleKind };
  const registered = catalog.protos.find(textIn(type.get("name"), "a type's name"));
  if (registered?.kind !== kind) throw expected(`the descriptor of each ${kind} type`);
  catalog.noteStoredProto(registered.name);
  return registered;
}
