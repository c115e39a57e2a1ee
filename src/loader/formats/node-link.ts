import { badRequest } from "../../common/errors.ts";
import type { Options } from "../../transfer/options.ts";
import type { ElementRecord } from "../../values/element.ts";
import type { Batches, PlacedElement, Source, SourceContext } from "../source.ts";
import { graphSource, UNDIRECTED } from "./graph.ts";
import type { JsonItem } from "./json-items.ts";
import { type Fields, fieldsOf, idOf, isFields, isLabelList, propertiesOf } from "./plain-values.ts";

const ID_FIELDS = ["id", "_id", "key", "name"];
const END_FIELDS = [
  ["source", "target"],
  ["from", "to"],
];

/**
 * Works out how a document of nodes and links names its nodes. NetworkX and today's D3 link them by `id`. Older D3
 * links them by their positions in the list, as in `{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":0,…}]}`.
 */
export class NodeLinkShape {
  isUndirected = false;
  /** Those that the first node has. */
  #idFields: readonly string[];
  #endFields: readonly (readonly string[])[];
  #hasTextIds = false;
  #areEndsNumbers = true;
  #nodes = 0;
  #edges = 0;
  #isInOrder = true;

  constructor(options: Options) {
    const [id, source, target] = ["id", "source", "target"].map((option) => options.get(option));
    this.#idFields = id === undefined ? ID_FIELDS : [id];
    this.#endFields =
      source === undefined && target === undefined ? END_FIELDS : [[source ?? "source", target ?? "target"]];
  }

  observeNode(plain: unknown): void {
    const node = nodeFields(plain);
    const present = this.#idFields.filter((field) => Object.hasOwn(node, field));
    // One node with no id is a fault of that node, and no reason to name the others by something else.
    if (this.#nodes++ === 0) this.#idFields = present;
    this.#hasTextIds ||=
      this.#idFields.length > 0 && present[0] === this.#idFields[0] && !/^-?\d+$/.test(idOf(node[present[0]]));
    this.#isInOrder &&= this.#edges === 0;
  }

  observeEdge(plain: unknown): void {
    const edge = isFields(plain) ? plain : {};
    const present = this.#endFields.filter((ends) => ends.every((field) => Object.hasOwn(edge, field)));
    if (this.#edges++ === 0 && present.length > 0) this.#endFields = present;
    this.#areEndsNumbers &&= this.#endFields[0].every((field) => Number.isInteger(edge[field] ?? 0));
  }

  source(items: () => Batches<JsonItem>, context: SourceContext): Source {
    const hasPositions = this.#edges > 0 && this.#areEndsNumbers && (this.#idFields.length === 0 || this.#hasTextIds);
    // A name need not be unique, so where links go by position it is only a property.
    const idField = this.#idFields.find((field) => !hasPositions || field !== "name" || context.options.has("id"));
    if (this.#nodes > 0 && idField === undefined && (context.options.has("id") || !this.#areEndsNumbers))
      throw badRequest("The nodes have no ids for the links to name", undefined, "Name the field with id=FIELD.");
    if (this.isUndirected) context.warnings.add(UNDIRECTED);
    const ends = this.#endFields[0];
    const idsByPosition: string[] = [];
    const endOf = (plain: unknown): string => {
      // Once D3 has laid a graph out, a link holds its nodes themselves.
      if (isFields(plain)) return idOf(plain[idField ?? "index"]);
      return (hasPositions && typeof plain === "number" ? idsByPosition[plain] : undefined) ?? idOf(plain);
    };
    async function* elements(): Batches<PlacedElement> {
      let position = 0;
      const elementOf = ({ member, value, line }: JsonItem): ElementRecord => {
        if (member !== "nodes") {
          const edge = fieldsOf(value, line);
          return {
            kind: "edge",
            id: null,
            source: endOf(edge[ends[0]]),
            target: endOf(edge[ends[1]]),
            ...contentOf(edge, ends),
          };
        }
        const node = nodeFields(value);
        const id = idField === undefined ? String(position) : idOf(node[idField]);
        if (hasPositions) idsByPosition[position] = id;
        position++;
        return { kind: "node", id, ...contentOf(node, idField === "_id" ? [idField] : []) };
      };
      for await (const batch of items()) yield batch.map((item) => ({ record: elementOf(item), line: item.line }));
    }
    return graphSource("node-link JSON", elements, this.#isInOrder, context);
  }
}

/** Some files list nodes by their ids alone. */
function nodeFields(plain: unknown): Fields {
  return isFields(plain) ? plain : { id: plain };
}

function contentOf(fields: Fields, used: readonly string[]): Pick<ElementRecord, "labels" | "properties"> {
  const { labels } = fields;
  if (isLabelList(labels)) return { labels, properties: propertiesOf(fields, [...used, "labels"]) };
  return { labels: [], properties: propertiesOf(fields, used) };
}
