import type { ElementKind } from "../../values/value.ts";
import type { Upgrade } from "../catalog/catalog.ts";
import { MOVED_COLUMN } from "../catalog/schema.ts";
import { ABSENT } from "../graph.ts";
import { GROUP_SHIFT, type Page, SLOT_MASK } from "../pages/page.ts";
import { groupsOf, KINDS, pageKey } from "../pages/spaces.ts";
import type { Transaction } from "../write/transaction.ts";
import type { OldRecords } from "./keys.ts";
import { SAME_NUMBER } from "./translator.ts";

/** Listing a key of format 1 loads its value, and deleting it frees several pages of SQLite. */
const STEPS_PER_OLD_KEY = 2000;
const ID_BUCKETS_PER_EXTRA_STEP = 1024;

/**
 * One bounded step of an upgrade, as an ordinary transaction whose catalogue records how far it has got. It moves the
 * nodes, then the edges, then the adjacency leaves, and then the chunks and the trees.
 */
export function moveSome(transaction: Transaction, old: OldRecords): void {
  const { totals } = transaction.catalog;
  const { budget } = transaction.pages;
  const before = totals.upgrade as Upgrade;
  const moving = KINDS.find((kind) => before[kind].next < before[kind].idLimit);
  // A step that moves given ids rewrites most of their table, so it does more as that grows.
  const scale = 1 + (moving === undefined ? 0 : totals[moving].idBuckets / ID_BUCKETS_PER_EXTRA_STEP);
  const hasTime = (): boolean => budget.steps < budget.limits.upgradeSteps * scale;
  const node = { ...before.node, next: moveElements(transaction, "node", before, hasTime) };
  const edge = { ...before.edge, next: moveElements(transaction, "edge", before, hasTime) };
  let { nextDirectory } = before;
  while (nextDirectory << GROUP_SHIFT < node.idLimit && hasTime()) transaction.adjacencyWriter.rewrite(nextDirectory++);
  const isFinished = hasTime() && rewritePages(transaction, old, hasTime);
  totals.upgrade = { node, edge, nextDirectory, finishedAt: isFinished ? totals.commit : null };
}

/** The last steps delete the keys of format 1, once no reader can want them. */
export function sweepSome(transaction: Transaction, old: OldRecords): void {
  const most = Math.ceil(transaction.pages.budget.limits.upgradeSteps / STEPS_PER_OLD_KEY);
  if (old.sweep(most, transaction.counters)) transaction.catalog.totals.upgrade = null;
}

/** Gives the first id that has still not had its turn. */
function moveElements(transaction: Transaction, kind: ElementKind, upgrade: Upgrade, hasTime: () => boolean): number {
  const { draft } = transaction;
  let id = upgrade[kind].next;
  for (; id < upgrade[kind].idLimit && hasTime(); id++) {
    transaction.pages.budget.step();
    if (transaction.labelSetOf(kind, id) !== ABSENT && transaction.unmoved?.has(kind, id))
      transaction.moveElement(kind, id);
    // This also makes sure that a group with no elements is written.
    else transaction.setCell(kind, id, MOVED_COLUMN, null);
    if ((id & SLOT_MASK) === SLOT_MASK) draft.flush(groupsOf(kind), id >> GROUP_SHIFT);
    draft.spillIfFull();
  }
  return id;
}

/** Gives whether none is left. */
function rewritePages({ draft, pages, counters }: Transaction, old: OldRecords, hasTime: () => boolean): boolean {
  for (const [space, prefix] of SAME_NUMBER) {
    for (const number of old.numbers(prefix, counters)) {
      if (!hasTime()) return false;
      pages.budget.step(STEPS_PER_OLD_KEY);
      draft.put(space, number, pages.load(pageKey(space, number)) as Page);
      draft.spillIfFull();
    }
  }
  return true;
}
