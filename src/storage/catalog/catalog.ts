import { GqlError } from "../../common/errors.ts";
import type { Type } from "../../values/type.ts";
import type { ElementKind } from "../../values/value.ts";
import type { Catalog, Connection, ConstraintDefinition, LabelSet } from "../graph.ts";
import { pack, unpack } from "../pages/msgpack.ts";
import { Schema, type StoredIndex } from "./schema.ts";

export const FORMAT_VERSION = 1;
export const CATALOG_KEY = "catalog";

/** Connections are only estimates, so the rarest need not be kept. */
const MOST_CONNECTIONS = 4096;
const LABEL_SET_RANGE = 2 ** 15;

/** One state of one graph. A graph that is dropped and created again is another incarnation. */
export interface Version {
  readonly incarnation: string;
  readonly commit: number;
}

interface KindTotals {
  idLimit: number;
  /** By label set. */
  counts: number[];
  /** The size of the `_id` table. */
  idBuckets: number;
  idBytes: number;
}

/** The numbers that nearly every commit changes. */
interface Totals {
  name: string;
  incarnation: string;
  commit: number;
  node: KindTotals;
  edge: KindTotals;
  /** The last page number given out in each series that has no natural numbering. */
  lastPages: { chunk: number; overflow: number; tree: number };
}

type StoredCatalog = [format: number, totals: Totals, connections: [key: number, count: number][], schema: string];

export class GraphCatalog implements Catalog {
  readonly totals: Totals;
  /** Seeds the hashes of `_id`s, so that nobody can choose ids that collide. */
  readonly idSeed: number;
  schema: Schema;
  readonly #connections: Map<number, number>;
  #ownsSchema = false;

  private constructor(totals: Totals, connections: Map<number, number>, schema: Schema) {
    this.totals = totals;
    this.idSeed = Number.parseInt(totals.incarnation.slice(0, 7), 16);
    this.#connections = connections;
    this.schema = schema;
  }

  static empty(name: string): GraphCatalog {
    const none = (): KindTotals => ({ idLimit: 0, counts: [], idBuckets: 1, idBytes: 0 });
    const incarnation = crypto.randomUUID().slice(-12);
    const lastPages = { chunk: 0, overflow: 0, tree: 0 };
    return new GraphCatalog(
      { name, incarnation, commit: 0, node: none(), edge: none(), lastPages },
      new Map(),
      new Schema(null),
    );
  }

  /** Keeps `earlier`'s schema if it is the same, and with it the plans made for it. */
  static decode(bytes: Uint8Array, earlier: GraphCatalog | null = null): GraphCatalog {
    const [format, totals, connections, text] = unpack<StoredCatalog>(bytes);
    if (format !== FORMAT_VERSION) {
      const message = `This graph is stored in format ${format}, and this release reads formats up to ${FORMAT_VERSION}`;
      throw new GqlError("unsupported", message, { hint: "Deploy a newer release of durable-gql." });
    }
    return new GraphCatalog(
      totals,
      new Map(connections),
      earlier?.schema.text === text ? earlier.schema : new Schema(text),
    );
  }

  encode(): Uint8Array {
    const stored: StoredCatalog = [FORMAT_VERSION, this.totals, [...this.#connections], this.schema.text];
    return pack(stored);
  }

  /** The catalogue of the next commit, for a transaction to change. */
  next(): GraphCatalog {
    const { node, edge, lastPages, commit } = this.totals;
    const copy = (totals: KindTotals): KindTotals => ({ ...totals, counts: [...totals.counts] });
    const totals = {
      ...this.totals,
      commit: commit + 1,
      node: copy(node),
      edge: copy(edge),
      lastPages: { ...lastPages },
    };
    return new GraphCatalog(totals, new Map(this.#connections), this.schema);
  }

  /** Call right before changing the schema. */
  editSchema(): Schema {
    if (!this.#ownsSchema) this.schema = new Schema(this.schema.text);
    this.#ownsSchema = true;
    this.schema.touch();
    return this.schema;
  }

  countConnection(source: number, edge: number, target: number, change: number): void {
    const key = (source * LABEL_SET_RANGE + edge) * LABEL_SET_RANGE + target;
    const count = (this.#connections.get(key) ?? 0) + change;
    if (count <= 0) this.#connections.delete(key);
    else if (count > change || this.#connections.size < MOST_CONNECTIONS) this.#connections.set(key, count);
  }

  get version(): Version {
    return { incarnation: this.totals.incarnation, commit: this.totals.commit };
  }

  get schemaStamp(): number {
    return this.schema.stamp;
  }

  get indexes(): readonly StoredIndex[] {
    return this.schema.indexes;
  }

  get constraints(): readonly ConstraintDefinition[] {
    return this.schema.constraints;
  }

  count(kind: ElementKind): number {
    let total = 0;
    for (const count of this.totals[kind].counts) total += count;
    return total;
  }

  labelSets(kind: ElementKind): LabelSet[] {
    return this.schema
      .names(kind)
      .labelSets.map((labels, id) => ({ labels, count: this.totals[kind].counts[id] ?? 0 }));
  }

  labelNames(kind: ElementKind): string[] {
    return [...this.schema.names(kind).types.keys()].filter((label) => label !== null);
  }

  connections(): Connection[] {
    return Array.from(this.#connections, ([key, count]) => ({
      source: Math.floor(key / LABEL_SET_RANGE ** 2),
      edge: Math.floor(key / LABEL_SET_RANGE) % LABEL_SET_RANGE,
      target: key % LABEL_SET_RANGE,
      count,
    }));
  }

  propertyNames(kind: ElementKind, label?: string): readonly string[] {
    const names = this.schema.names(kind);
    return label === undefined ? names.properties : [...(names.types.get(label)?.keys() ?? [])];
  }

  propertyType(kind: ElementKind, name: string, label?: string): Type {
    return this.schema.names(kind).typeOf(name, label ?? null);
  }
}
