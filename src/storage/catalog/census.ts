import type { ElementKind } from "../../values/value.ts";
import { hashText } from "../hash.ts";
import type { IdRanges } from "./id-ranges.ts";

export interface KindCensus {
  count: number;
  /** Ids are handed out in order, and never twice. */
  idLimit: number;
  labelSets: { count: number; ranges: IdRanges }[];
  /** A generated `_id` is this, followed by the element's number. */
  idPrefix: string;
  /** False until an id of the generated form has been used. Until then the graph may take over an export's prefix. */
  idPrefixSettled: boolean;
  /** Numbers below this may spell an `_id` that was given to another element. */
  claimedBelow: number;
  /** The size of the table of given ids. It has no buckets until it is first used. */
  idBuckets: number;
  idBytes: number;
}

export type StoredConnection = [source: number, edge: number, target: number, count: number];

/** The part of the catalogue that every commit changes. It is plain data, and is stored as it stands. */
export interface Census {
  readonly name: string;
  /** Tells this graph from an earlier one of the same name. */
  readonly incarnation: string;
  /** Secret, so that nobody can choose ids that fall into one bucket. */
  readonly idSeed: number;
  commit: number;
  readonly node: KindCensus;
  readonly edge: KindCensus;
  connections: StoredConnection[];
  chunkPages: number;
  treePages: number;
  overflowPages: number;
  /** The pages that the last few commits changed, oldest first, so that a restart does not empty every replica. */
  recentChanges: number[][];
}

function newKindCensus(kind: ElementKind, graphName: string): KindCensus {
  // Drawn from the name, so that exports of different graphs can be merged.
  const idPrefix = `_${kind[0]}${hashText(graphName, 0).toString(36).padStart(6, "0")}_`;
  return {
    count: 0,
    idLimit: 0,
    labelSets: [],
    idPrefix,
    idPrefixSettled: false,
    claimedBelow: 0,
    idBuckets: 0,
    idBytes: 0,
  };
}

export function newCensus(name: string): Census {
  const [idSeed, ...random] = crypto.getRandomValues(new Uint32Array(3));
  return {
    name,
    incarnation: random.map((word) => word.toString(16).padStart(8, "0")).join(""),
    idSeed: idSeed >>> 2,
    commit: 0,
    node: newKindCensus("node", name),
    edge: newKindCensus("edge", name),
    connections: [],
    chunkPages: 0,
    treePages: 0,
    overflowPages: 0,
    recentChanges: [],
  };
}

function copyKindCensus(census: KindCensus): KindCensus {
  const labelSets = census.labelSets.map(({ count, ranges }) => ({
    count,
    ranges: ranges.map(([start, end]): IdRanges[number] => [start, end]),
  }));
  return { ...census, labelSets };
}

export function copyCensus(census: Census): Census {
  return {
    ...census,
    node: copyKindCensus(census.node),
    edge: copyKindCensus(census.edge),
    connections: census.connections.map((connection) => [...connection]),
  };
}
