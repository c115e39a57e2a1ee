import type { ElementKind } from "../../values/value.ts";
import { AdjacencyPage } from "./adjacency-page.ts";
import { ChunkPage } from "./chunk-page.ts";
import { EDGE_SHIFT, ElementPage, NODE_SHIFT } from "./element-page.ts";
import { IdPage } from "./id-page.ts";
import { OverflowPage } from "./overflow-page.ts";
import type { Page } from "./page.ts";
import { EDGE_PROPERTY_SHIFT, NODE_PROPERTY_SHIFT, PropertyPage } from "./property-page.ts";
import { TreePage } from "./tree-page.ts";

/** A numbered series of pages of one layout. Ids and prefixes are part of the stored format. */
export interface Space<P extends Page = Page> {
  readonly id: number;
  readonly prefix: string;
  /** Null gives an empty page. */
  readonly decode: (bytes: Uint8Array | null) => P;
  /** The steps that loading costs for each stored byte. */
  readonly stepsPerByte: number;
}

const COPYING = 1 / 64;
const PARSING = 1 / 8;

function space<P extends Page>(
  id: number,
  prefix: string,
  decode: Space<P>["decode"],
  stepsPerByte = COPYING,
): Space<P> {
  return { id, prefix, decode, stepsPerByte };
}

export const NODES = space(0, "n", ElementPage.decodeNodes);
export const EDGES = space(1, "e", ElementPage.decodeEdges);
export const NODE_PROPERTIES = space(2, "np", (bytes) => PropertyPage.decode(1 << NODE_PROPERTY_SHIFT, bytes));
export const EDGE_PROPERTIES = space(3, "ep", (bytes) => PropertyPage.decode(1 << EDGE_PROPERTY_SHIFT, bytes));
export const OUTGOING = space(4, "ao", AdjacencyPage.decode);
export const INCOMING = space(5, "ai", AdjacencyPage.decode);
export const CHUNKS = space(6, "h", ChunkPage.decode);
export const OVERFLOW = space(7, "v", OverflowPage.decode);
export const NODE_IDS = space(8, "ni", IdPage.decode);
export const EDGE_IDS = space(9, "ei", IdPage.decode);
export const TREES = space(10, "t", TreePage.decode, PARSING);

export const SPACES: readonly Space[] = [
  NODES,
  EDGES,
  NODE_PROPERTIES,
  EDGE_PROPERTIES,
  OUTGOING,
  INCOMING,
  CHUNKS,
  OVERFLOW,
  NODE_IDS,
  EDGE_IDS,
  TREES,
];

/** Where the elements of one kind are kept. */
export interface KindLayout {
  readonly elements: Space<ElementPage>;
  /** An element's page in `elements` is its id shifted right by this. */
  readonly shift: number;
  readonly properties: Space<PropertyPage>;
  readonly propertyShift: number;
  readonly ids: Space<IdPage>;
}

const NODE_LAYOUT: KindLayout = {
  elements: NODES,
  shift: NODE_SHIFT,
  properties: NODE_PROPERTIES,
  propertyShift: NODE_PROPERTY_SHIFT,
  ids: NODE_IDS,
};
const EDGE_LAYOUT: KindLayout = {
  elements: EDGES,
  shift: EDGE_SHIFT,
  properties: EDGE_PROPERTIES,
  propertyShift: EDGE_PROPERTY_SHIFT,
  ids: EDGE_IDS,
};

export const KINDS: readonly ElementKind[] = ["node", "edge"];

export function layoutOf(kind: ElementKind): KindLayout {
  return kind === "node" ? NODE_LAYOUT : EDGE_LAYOUT;
}

/** A page's key and its stored bytes, or null if there is no such page. */
export type PageImage = readonly [key: number, bytes: Uint8Array | null];

const SPACE_COUNT = 16;

export function pageKey(space: Space, number: number): number {
  return number * SPACE_COUNT + space.id;
}

export function spaceOf(key: number): Space {
  return SPACES[key % SPACE_COUNT];
}

export function numberOf(key: number): number {
  return Math.floor(key / SPACE_COUNT);
}

export function decodePage(key: number, bytes: Uint8Array | null): Page {
  const page = spaceOf(key).decode(bytes);
  page.key = key;
  return page;
}

/** Padded, so that neighbouring pages are neighbours in storage. */
export function storageKey(key: number): string {
  return `${spaceOf(key).prefix}/${numberOf(key).toString(16).padStart(7, "0")}`;
}

/** The inverse of `storageKey`. Null if the text names no page. */
export function parseStorageKey(text: string): number | null {
  const [, prefix, digits] = /^([a-z]+)\/([0-9a-f]{7})$/.exec(text) ?? [];
  const found = SPACES.find((candidate) => candidate.prefix === prefix);
  return found === undefined ? null : pageKey(found, Number.parseInt(digits, 16));
}
