import { CATALOG_KEY } from "./catalog/catalog.ts";
import { JOURNAL_PREFIX } from "./durable/journal.ts";
import { EXTRA_PREFIX } from "./durable/kv.ts";
import { ADJACENCY_SHIFT } from "./pages/adjacency-page.ts";
import { overflowOwner } from "./pages/overflow-page.ts";
import { OVERFLOW_COLUMN } from "./pages/property-page.ts";
import {
  CHUNKS,
  INCOMING,
  KINDS,
  OUTGOING,
  OVERFLOW,
  pageKey,
  parseStorageKey,
  type Space,
  spaceOf,
  TREES,
} from "./pages/spaces.ts";
import { inlineCell, propertyPageOf, readCells } from "./read/cells.ts";
import { idsOf } from "./read/id-cursors.ts";
import type { GraphView } from "./read/view.ts";

/** The pages of these have no natural place, and are found only through another page. */
const POINTED_TO: readonly Space[] = [CHUNKS, OVERFLOW, TREES];

/** Finds large values that are lost, and keys that nothing leads to. On the way it decodes every property. */
export function* ownershipProblems(view: GraphView, keys: readonly string[]): Generator<string> {
  const { pages } = view;
  const owned = new Set([...chunkKeys(view), ...view.catalog.indexes.flatMap(({ root }) => treeKeys(view, root))]);
  for (const kind of KINDS) {
    for (const id of idsOf(view.scan(kind, null))) {
      readCells(pages, kind, id);
      const number = inlineCell(pages, propertyPageOf(pages, kind, id), OVERFLOW_COLUMN, id);
      if (typeof number !== "number") continue;
      owned.add(pageKey(OVERFLOW, number));
      if (pages.get(OVERFLOW, number).cells(overflowOwner(kind, id)).size === 0) {
        yield `The large values of ${kind} ${id} are lost`;
      }
    }
  }
  for (const key of keys) {
    if (key === CATALOG_KEY || key.startsWith(EXTRA_PREFIX) || key.startsWith(JOURNAL_PREFIX)) continue;
    const page = parseStorageKey(key);
    const isOwned = page !== null && (!POINTED_TO.includes(spaceOf(page)) || owned.has(page));
    if (!isOwned) yield `The key ${key} belongs to nothing`;
  }
}

function* chunkKeys(view: GraphView): Generator<number> {
  for (const space of [OUTGOING, INCOMING]) {
    for (let number = 0; number << ADJACENCY_SHIFT < view.idLimit("node"); number++) {
      for (const { chunks } of view.pages.get(space, number).hubs.values()) {
        yield* chunks.map(({ page }) => pageKey(CHUNKS, page));
      }
    }
  }
}

function treeKeys(view: GraphView, number: number): number[] {
  const children = view.pages.get(TREES, number).children ?? [];
  return [pageKey(TREES, number), ...children.flatMap((child) => treeKeys(view, child))];
}
