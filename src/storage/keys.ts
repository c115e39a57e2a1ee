/**
 * Everything stored is a numbered record in one of these spaces. The ids are part of the stored format, and a new kind
 * of page takes a free one. Those from 24 on are never stored: they stand for keys of format 1 while a graph is
 * upgraded, and for pages that are made in the cache.
 */
export const SPACE_IDS = {
  root: 0,
  journal: 1,
  nodes: 2,
  edges: 3,
  segments: 4,
  outgoing: 5,
  incoming: 6,
  leaves: 7,
  chunks: 8,
  nodeIds: 9,
  edgeIds: 10,
  trees: 11,
  sortedRuns: 12,
  centroids: 13,
  partitions: 14,
  textRoots: 17,
  documents: 18,
  termDirectories: 19,
  postings: 20,
  scratch: 23,
  oldEdges: 24,
  oldNodeProperties: 25,
  oldEdgeProperties: 26,
  oldOverflow: 27,
  oldNodeIds: 28,
  oldEdgeIds: 29,
  unpackedOutgoing: 30,
  unpackedIncoming: 31,
} as const;

export type SpaceName = keyof typeof SPACE_IDS;

export const SPACE_COUNT = 32;

/** A record's space and number in one small integer, which makes a cheap key for a Map. */
export function keyOf(spaceId: number, number: number): number {
  return number * SPACE_COUNT + spaceId;
}

export function spaceIdOf(key: number): number {
  return key % SPACE_COUNT;
}

export function numberOf(key: number): number {
  return Math.floor(key / SPACE_COUNT);
}

/** Such as `segments/17`, for messages. */
export function describeKey(key: number): string {
  const [name] = Object.entries(SPACE_IDS).find(([, id]) => id === spaceIdOf(key)) ?? [spaceIdOf(key)];
  return `${name}/${numberOf(key)}`;
}

/** Every graph has these three, and reads them together when it wakes. */
export const CATALOG_KEY = keyOf(SPACE_IDS.root, 0);
export const SCHEMA_KEY = keyOf(SPACE_IDS.root, 1);
export const JOURNAL_INDEX_KEY = keyOf(SPACE_IDS.root, 2);
/** Read with them, and there only while a query has spilled. */
export const SCRATCH_MARKER_KEY = keyOf(SPACE_IDS.scratch, 0);
