import type { Source } from "../loader/source.ts";
import { textOf } from "../loader/value-text.ts";
import type { ElementRecord } from "../values/element.ts";
import { kindOf } from "../values/type-of.ts";
import { type ElementKind, isList, type Value } from "../values/value.ts";

/** What is known of one property's values, of one kind of element. */
interface Key {
  readonly id: string;
  readonly types: Set<string>;
}

const TYPES: Readonly<Record<string, string>> = { BOOL: "boolean", INT64: "long", FLOAT64: "double" };
/** The keys that Neo4j's tools read labels from. */
const LABEL_KEYS = { node: "labels", edge: "label" } as const;
const NOT_IN_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Writes elements as GraphML. It reads them twice, since every key and its type must be declared first. */
export async function* graphmlOf(source: Source, warnings: Set<string>): AsyncGenerator<string> {
  const keys = await keysOf(source);
  const escaped = (text: string): string => {
    const legal = text.replace(NOT_IN_XML, "\ufffd");
    if (legal !== text) warnings.add("XML cannot hold some control characters, and they were replaced with U+FFFD.");
    return legal.replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
  };
  const tagOf = (record: ElementRecord): string => {
    const { kind, id, labels, properties } = record;
    const ends = kind === "edge" ? ` source="${escaped(record.source)}" target="${escaped(record.target)}"` : "";
    const data = properties.map(([name, value]) => [keys[kind].get(name)?.id, written(value)]);
    if (labels.length > 0) data.unshift([LABEL_KEYS[kind], labelsText(kind, labels)]);
    const content = data.map(([key, text = ""]) => `<data key="${key}">${escaped(text)}</data>`);
    return `<${kind} id="${escaped(id ?? "")}"${ends}>${content.join("")}</${kind}>\n`;
  };

  yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n';
  for (const kind of ["node", "edge"] as const) {
    // Readers go by the name, and a property may have the same one.
    const labelName = keys[kind].has(LABEL_KEYS[kind]) ? `_${LABEL_KEYS[kind]}` : LABEL_KEYS[kind];
    yield `<key id="${LABEL_KEYS[kind]}" for="${kind}" attr.name="${labelName}" attr.type="string"/>\n`;
    for (const [name, { id, types }] of keys[kind])
      yield `<key id="${id}" for="${kind}" attr.name="${escaped(name)}" ${typeAttributes(types)}/>\n`;
  }
  yield '<graph edgedefault="directed">\n';
  for await (const batch of source.elements()) yield batch.map(({ record }) => tagOf(record)).join("");
  yield "</graph>\n</graphml>\n";
}

async function keysOf(source: Source): Promise<Record<ElementKind, Map<string, Key>>> {
  const keys = { node: new Map<string, Key>(), edge: new Map<string, Key>() };
  for await (const batch of source.elements()) {
    for (const { record } of batch) {
      for (const [name, value] of record.properties) {
        const own = keys[record.kind];
        const key = own.get(name) ?? { id: `${record.kind[0]}${own.size}`, types: new Set() };
        own.set(name, key);
        if (!isList(value)) key.types.add(typeOf(value));
        else
          for (const type of ["[]", ...value.filter((item) => item !== null).map((item) => `${typeOf(item)}[]`)])
            key.types.add(type);
      }
    }
  }
  return keys;
}

/** `wide` is an integer that a double would round, and `nested` a value that no list in GraphML can hold. */
function typeOf(value: Value): string {
  const kind = kindOf(value);
  if (kind === "ARRAY" || kind === "STRUCT" || kind === "JSON") return "nested";
  return typeof value === "bigint" ? "wide" : (TYPES[kind] ?? "string");
}

/** One type must hold all of a key's values. A list is JSON text, marked as APOC marks it. */
function typeAttributes(types: ReadonlySet<string>): string {
  const all = [...types];
  if (!all.every((type) => type.endsWith("[]"))) return `attr.type="${commonType(all)}"`;
  const items = all.map((type) => type.slice(0, -2)).filter(Boolean);
  return items.includes("nested") ? 'attr.type="string"' : `attr.type="string" attr.list="${commonType(items)}"`;
}

function commonType(types: readonly string[]): string {
  const holders = [["boolean"], ["long", "wide"], ["double", "long"]];
  return (types.length > 0 && holders.find((held) => types.every((type) => held.includes(type)))?.[0]) || "string";
}

function written(value: Value): string {
  return textOf(value) ?? "";
}

function labelsText(kind: ElementKind, labels: readonly string[]): string {
  if (labels.some((label) => /:|^\[/.test(label))) return JSON.stringify(labels);
  return kind === "edge" && labels.length === 1 ? labels[0] : `:${labels.join(":")}`;
}
