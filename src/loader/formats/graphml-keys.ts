import { declaredType, TEXT } from "../../transfer/csv/column-types.ts";
import { typesIn } from "../../transfer/csv/layout.ts";
import { bracketedItems } from "../../transfer/csv/lists.ts";
import type { ElementRecord } from "../../values/element.ts";
import type { ElementKind, Value } from "../../values/value.ts";
import type { SourceContext } from "../source.ts";
import { type Retyper, retyper } from "./retype.ts";

export type Attributes = Readonly<Record<string, string | undefined>>;

/** A `<node>` or an `<edge>` that is being read. */
export interface OpenElement {
  readonly kind: ElementKind;
  readonly attributes: Attributes;
  readonly line: number;
  /** The text of each `<data>`, by its key. */
  readonly data: Map<string, string>;
  /** The text that yEd draws on it. */
  caption?: string;
}

interface Key {
  readonly name: string;
  readonly read: Retyper;
}

/** What a file's `<key>` tags declare, and so what each element's `<data>` means. */
export class GraphmlKeys {
  readonly #context: SourceContext;
  /** APOC uses one id for a key of nodes and a key of edges. */
  readonly #keys: Record<ElementKind, Map<string, Key>> = { node: new Map(), edge: new Map() };
  readonly #defaults: Record<ElementKind, Map<string, string>> = { node: new Map(), edge: new Map() };
  #declaredFor: readonly ElementKind[] = [];

  constructor(context: SourceContext) {
    this.#context = context;
  }

  declare(attributes: Attributes): void {
    const { id = "", for: domain = "all", "attr.name": name = id, "attr.list": itemType } = attributes;
    const typeName = itemType === undefined ? (attributes["attr.type"] ?? "string") : `${itemType}[]`;
    const { options, warnings } = this.#context;
    const declared = declaredType(typeName);
    if (declared === undefined) warnings.add(`The type ${typeName} of ${name} is not known, so its values are text.`);
    // The option `types` is applied afterwards, and then to the text as it is written.
    const type = typesIn(options).some(([column]) => column === name) ? TEXT : (declared ?? TEXT);
    const convert = retyper({ name }, type, new Map());
    const isBool = type.kind === "BOOL";
    // XML Schema also writes booleans as 1 and 0.
    const read: Retyper = (text, line) =>
      convert(isBool && /^\s*[01]\s*$/.test(String(text)) ? Number(text) === 1 : text, line);
    this.#declaredFor = (["node", "edge"] as const).filter((kind) => domain === "all" || domain === kind);
    for (const kind of this.#declaredFor) this.#keys[kind].set(id, { name, read });
  }

  /** Of the key that was declared last. */
  setDefault(id: string, text: string): void {
    for (const kind of this.#declaredFor) this.#defaults[kind].set(id, text);
  }

  recordOf({ kind, attributes, line, data, caption }: OpenElement): ElementRecord {
    const keys = this.#keys[kind];
    const properties = new Map<string, Value>(caption === undefined ? [] : [["label", caption]]);
    let labels = labelsIn((kind === "node" ? attributes.labels : attributes.label) ?? "");
    for (const [id, text] of [...this.#defaults[kind], ...data]) {
      const key = keys.get(id);
      const name = key?.name ?? id;
      if (holdsLabels(kind, id, name, text, keys)) labels = labelsIn(text);
      else properties.set(name, key === undefined ? text : key.read(text, line));
    }
    const common = { labels, properties: [...properties] };
    if (kind === "node") return { kind, id: attributes.id ?? "", ...common };
    return {
      kind,
      id: attributes.id || null,
      source: attributes.source ?? "",
      target: attributes.target ?? "",
      ...common,
    };
  }
}

/** GraphML has no labels, so this follows Neo4j and TinkerPop. To Gephi and yEd, a `label` is only a caption. */
function holdsLabels(
  kind: ElementKind,
  id: string,
  name: string,
  text: string,
  keys: ReadonlyMap<string, Key>,
): boolean {
  if (kind === "edge") return id === "label" || name === "labelE";
  return name === "labelV" || ((id === "labels" || (name === "labels" && !keys.has("labels"))) && /^[:[]/.test(text));
}

/** `KNOWS`, `:Person:Actor`, or a JSON array where a label has a colon in it. */
function labelsIn(text: string): string[] {
  const listed = text.startsWith('["') ? bracketedItems(text)?.map((item) => item.text ?? "") : undefined;
  return (listed ?? (text.startsWith(":") ? text.split(":") : [text])).filter(Boolean);
}
