import { GqlError } from "../../common/errors.ts";
import { randomId, randomWords } from "../../common/random-ids.ts";
import { compareBytes } from "../../values/bytes.ts";
import { checkCompatible } from "../../values/protos/compatibility.ts";
import type { ProtoRegistry } from "../../values/protos/registry.ts";
import { isNamedType, type Type } from "../../values/type.ts";
import type { ElementKind } from "../../values/value.ts";
import { pack, unpack } from "../codec/msgpack.ts";
import type { Catalog, Connection, ConstraintDefinition, LabelSet, NameKind } from "../graph.ts";
import { PageMap, type StoredPageMap } from "./page-map.ts";
import { type PackedSchema, Schema, type StoredIndex } from "./schema.ts";
import { typeOfProperty } from "./type-constraints.ts";

export const FORMAT_VERSION = 2;

/**
 * The additions to this format that this release can read. A graph that comes to use one, such as a kind of index or of
 * value, lists it in `requires`. A release that lacks it then refuses that graph alone, and no new format is needed.
 */
const KNOWN_FEATURES: readonly string[] = ["protocol buffers", "vector indexes", "text indexes", "type constraints"];

/** Connections are only estimates, so the rarest need not be kept. */
const MOST_CONNECTIONS = 4096;
const LABEL_SET_RANGE = 2 ** 15;

/** One state of one graph. A graph that is dropped and created again is another incarnation. */
export interface Version {
  readonly incarnation: string;
  readonly commit: number;
}

/** The prefix of the generated ids below this limit, and from the limit before it. */
export type IdPrefix = readonly [prefix: string, idLimit: number];

export interface KindTotals {
  idLimit: number;
  /** By label set. */
  counts: number[];
  /** The size of the `_id` table. */
  idBuckets: number;
  idCount: number;
  /** After a restore or a recovery: the incarnations that created the first elements. */
  earlierPrefixes?: readonly IdPrefix[];
}

/** How much of one kind of element a graph had in format 1. Those from `next` on have not had their turn to move. */
export interface UpgradeOfKind {
  readonly next: number;
  readonly idLimit: number;
  /** Of format 1's `_id` table. Zero if that is empty. */
  readonly idBuckets: number;
}

/** The progress of an upgrade from format 1. */
export interface Upgrade {
  readonly node: UpgradeOfKind;
  readonly edge: UpgradeOfKind;
  readonly nextDirectory: number;
  /** The commit from which nothing needs the keys of format 1. */
  readonly finishedAt: number | null;
}

/** What every commit writes. */
export interface Totals {
  name: string;
  incarnation: string;
  commit: number;
  /** The secret key of the `_id` tables' hash. */
  idKey: readonly [number, number];
  node: KindTotals;
  edge: KindTotals;
  requires: readonly string[];
  upgrade: Upgrade | null;
}

export type StoredConnections = [key: number, count: number][];

/** The schema has a key of its own, since few commits change it. It comes along only on the way to a replica. */
type StoredCatalog = [format: number, totals: Totals, pages: StoredPageMap, StoredConnections, schema?: PackedSchema];

function newerFormat(detail: string): GqlError {
  return new GqlError("unsupported", `This graph is stored in ${detail}`, {
    hint: "Deploy a newer release of durable-gql.",
  });
}

export function checkFormat(format: number): void {
  if (format !== FORMAT_VERSION)
    throw newerFormat(`format ${format}, and this release reads formats up to ${FORMAT_VERSION}`);
}

export function newIdKey(): [number, number] {
  const [low, high] = randomWords(2);
  return [low, high];
}

export class GraphCatalog implements Catalog {
  readonly totals: Totals;
  readonly pageMap: PageMap;
  schema: Schema;
  readonly #connections: Map<number, number>;
  #ownsSchema = false;

  constructor(totals: Totals, pageMap: PageMap, connections: Iterable<[number, number]>, schema: Schema) {
    this.totals = totals;
    this.pageMap = pageMap;
    this.#connections = new Map(connections);
    this.schema = schema;
  }

  static empty(name: string): GraphCatalog {
    const none = (): KindTotals => ({ idLimit: 0, counts: [], idBuckets: 1, idCount: 0 });
    const incarnation = randomId().slice(-12);
    return new GraphCatalog(
      { name, incarnation, commit: 0, idKey: newIdKey(), node: none(), edge: none(), requires: [], upgrade: null },
      new PageMap(),
      [],
      new Schema(null),
    );
  }

  /** `schemaOf` is given the schema, if that came along. It is not called for a format that is refused. */
  static decode(bytes: Uint8Array, schemaOf: (packed: PackedSchema | undefined) => Schema): GraphCatalog {
    const [format, totals, pages, connections, schema] = unpack<StoredCatalog>(bytes);
    checkFormat(format);
    const unknown = totals.requires.find((feature) => !KNOWN_FEATURES.includes(feature));
    if (unknown !== undefined) throw newerFormat(`format ${format} with ${unknown}, which this release cannot read`);
    return new GraphCatalog(totals, new PageMap(pages), connections, schemaOf(schema));
  }

  encode({ withSchema = false } = {}): Uint8Array {
    const stored: StoredCatalog = [FORMAT_VERSION, this.totals, this.pageMap.stored, [...this.#connections]];
    return pack(withSchema ? [...stored, this.schema.packed] : stored);
  }

  /** The catalogue of the next commit, for a transaction to change. */
  next(): GraphCatalog {
    const { node, edge, commit } = this.totals;
    const copy = (totals: KindTotals): KindTotals => ({ ...totals, counts: [...totals.counts] });
    const totals = { ...this.totals, commit: commit + 1, node: copy(node), edge: copy(edge) };
    return new GraphCatalog(totals, this.pageMap.copy(), this.#connections, this.schema);
  }

  /** Call right before changing the schema. */
  editSchema(): Schema {
    if (!this.#ownsSchema) this.schema = new Schema(this.schema);
    this.#ownsSchema = true;
    this.schema.touch();
    return this.schema;
  }

  /** Replaces the graph's descriptors, unless a stored value would not fit the new ones. */
  registerProtos(protos: ProtoRegistry): void {
    if (compareBytes(protos.descriptors, this.protos.descriptors) === 0) return;
    checkCompatible(this.protos, protos, this.schema.storedProtoTypes ?? []);
    this.#require("protocol buffers");
    this.editSchema().protos = protos;
  }

  /** Call for each message and enum that a property is given. */
  noteStoredProto(type: string): void {
    const stored = this.schema.storedProtoTypes ?? [];
    if (stored.includes(type)) return;
    this.#require("protocol buffers");
    this.editSchema().storedProtoTypes = [...stored, type];
  }

  addIndex(index: StoredIndex): void {
    if (index.method !== "btree") this.#require(`${index.method} indexes`);
    const schema = this.editSchema();
    schema.indexes = [...schema.indexes, index];
  }

  addConstraint(constraint: ConstraintDefinition): void {
    if (constraint.rule === "type") {
      this.#require("type constraints");
      for (const { type } of constraint.types) this.#noteProtosIn(type);
    }
    const schema = this.editSchema();
    schema.constraints = [...schema.constraints, constraint];
  }

  #noteProtosIn(type: Type): void {
    if (isNamedType(type)) this.noteStoredProto(type.name);
    if (type.kind === "ARRAY") this.#noteProtosIn(type.element);
    if (type.kind === "STRUCT") for (const field of type.fields) this.#noteProtosIn(field.type);
  }

  #require(feature: string): void {
    const { totals } = this;
    if (!totals.requires.includes(feature)) totals.requires = [...totals.requires, feature];
  }

  countConnection(source: number, edge: number, target: number, change: number): void {
    const key = (source * LABEL_SET_RANGE + edge) * LABEL_SET_RANGE + target;
    const count = (this.#connections.get(key) ?? 0) + change;
    if (count <= 0) this.#connections.delete(key);
    else if (count > change || this.#connections.size < MOST_CONNECTIONS) this.#connections.set(key, count);
  }

  get name(): string {
    return this.totals.name;
  }

  get version(): Version {
    return { incarnation: this.totals.incarnation, commit: this.totals.commit };
  }

  get schemaStamp(): string {
    return this.schema.stamp;
  }

  get protos(): ProtoRegistry {
    return this.schema.protos;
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
    return this.schema.names(kind).labels;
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
    return label === undefined ? names.properties : names.propertiesOf(label);
  }

  spellings(kind: ElementKind, what: NameKind, name: string, ignoresCase: boolean): readonly string[] {
    return this.schema.names(kind).spellings(what, name, ignoresCase);
  }

  propertyType(kind: ElementKind, name: string, label?: string): Type {
    return typeOfProperty(this.schema, kind, name, label ?? null);
  }
}
