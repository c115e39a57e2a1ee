import type { ElementKind } from "../../values/value.ts";
import { FORMAT_1_SPACES } from "../format-1/pages.ts";
import { TEXT_SPACES } from "../indexes/text/spaces.ts";
import { keyOf, spaceIdOf } from "../keys.ts";
import { ChunkPage } from "./chunk-page.ts";
import { DirectoryPage } from "./directory-page.ts";
import { GroupPage } from "./group-page.ts";
import { IdPage } from "./id-page.ts";
import { LeafPage } from "./leaf-page.ts";
import { PackedPage, type Page } from "./page.ts";
import { SegmentPage } from "./segment-page.ts";
import { PARSING, type Space, space } from "./space.ts";
import { TreePage } from "./tree-page.ts";
import { CentroidPage, PartitionPage } from "./vector-pages.ts";

export const NODES = space("nodes", "placed", GroupPage.decode, PARSING);
export const EDGES = space("edges", "placed", GroupPage.decode, PARSING);
export const SEGMENTS = space("segments", "allocated", (bytes) => new SegmentPage(bytes));
export const OUTGOING = space("outgoing", "placed", DirectoryPage.decode, PARSING);
export const INCOMING = space("incoming", "placed", DirectoryPage.decode, PARSING);
export const LEAVES = space("leaves", "allocated", (bytes) => new LeafPage(bytes));
export const CHUNKS = space("chunks", "allocated", ChunkPage.decode, PARSING);
export const NODE_IDS = space("nodeIds", "placed", IdPage.decode);
export const EDGE_IDS = space("edgeIds", "placed", IdPage.decode);
export const TREES = space("trees", "allocated", TreePage.decode);
export const CENTROIDS = space("centroids", "allocated", CentroidPage.decode);
export const PARTITIONS = space("partitions", "allocated", (bytes) => new PartitionPage(bytes));
/** These last no longer than their transaction. */
export const SORTED_RUNS = space("sortedRuns", "allocated", (bytes) => new PackedPage(bytes));

const CURRENT: readonly Space[] = [
  NODES,
  EDGES,
  SEGMENTS,
  OUTGOING,
  INCOMING,
  LEAVES,
  CHUNKS,
  NODE_IDS,
  EDGE_IDS,
  TREES,
  SORTED_RUNS,
  CENTROIDS,
  PARTITIONS,
  ...TEXT_SPACES,
];
const SPACES = new Map([...CURRENT, ...FORMAT_1_SPACES.keys()].map((each) => [each.id, each]));

export const KINDS: readonly ElementKind[] = ["node", "edge"];

export function groupsOf(kind: ElementKind): Space<GroupPage> {
  return kind === "node" ? NODES : EDGES;
}

export function idBucketsOf(kind: ElementKind): Space<IdPage> {
  return kind === "node" ? NODE_IDS : EDGE_IDS;
}

export function pageKey(space: Space, number: number): number {
  return keyOf(space.id, number);
}

export function spaceOf(key: number): Space {
  return SPACES.get(spaceIdOf(key)) as Space;
}

export function decodePage(key: number, bytes: Uint8Array | null): Page {
  const page = spaceOf(key).decode(bytes);
  page.key = key;
  return page;
}
