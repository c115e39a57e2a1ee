import { runtimeError } from "../../../common/errors.ts";
import type { StoredIndex } from "../../catalog/schema.ts";
import { GROUP_SHIFT, SLOT_MASK } from "../../pages/page.ts";
import { entryId, type TreeEntry } from "../../pages/tree-page.ts";
import { firstReached, lowerBound } from "../../search.ts";
import type { Draft } from "../../write/draft.ts";
import type { IndexUpdater } from "../method.ts";
import { type DocumentsPage, NO_DOCUMENTS, NO_TEXT, NOT_INDEXED } from "./documents-page.ts";
import { FileWriter } from "./file-writer.ts";
import { mergeSegments } from "./merge.ts";
import { type Segment, type TextRoot, TextRootPage } from "./root-page.ts";
import { DOCUMENTS, TEXT_ROOTS } from "./spaces.ts";
import { WordBuffer } from "./word-buffer.ts";

/**
 * A write pays for merges by the bytes that they read. Over its life a byte is merged about once for each sixfold
 * growth of its segment, and shrinks as it goes, so these rates keep merges ahead of writes.
 */
const CREDIT = { perWrite: 256, perByteAdded: 8, perWeightRemoved: 24 };
const DOCUMENT_STEPS = 4;

/** What an element adds to the size of its segment: its words, and 1. */
export function weightOf(lengths: Iterable<number>): number {
  let weight = 1;
  for (const length of lengths) weight += Math.max(length, 0);
  return weight;
}

/** Turns a transaction's changes into new segments, one each time that they fill their memory. */
export class TextUpdater implements IndexUpdater {
  readonly #draft: Draft;
  readonly #index: StoredIndex;
  #buffer: WordBuffer;
  #countedBytes = 0;
  #credit = 0;

  constructor(draft: Draft, index: StoredIndex) {
    this.#draft = draft;
    this.#index = index;
    this.#buffer = new WordBuffer(draft.pages.budget);
  }

  change(entry: TreeEntry, adds: boolean, memoryBytes: number): void {
    this.#buffer.set(entryId(entry), adds ? entry.slice(0, -1) : []);
    this.#count(this.#buffer.bytes);
    if (this.#countedBytes > memoryBytes) this.#flush();
  }

  settle(): void {
    if (!this.#buffer.isEmpty) this.#flush();
    if (this.#credit === 0) return;
    this.#store(mergeSegments(this.#draft, this.#root(), this.#credit));
    this.#credit = 0;
  }

  #flush(): void {
    const { name, properties } = this.#index;
    const change = new RootChange(this.#draft, this.#root(), properties.length);
    if (change.stamp === NOT_INDEXED)
      throw runtimeError(`The index ${name} has used up its stamps`, "Drop it, and create it anew.");
    const ids = this.#buffer.ids();
    for (let start = 0, end = 0; start < ids.length; start = end) {
      end = lowerBound(ids, start, ids.length, (ids[start] | SLOT_MASK) + 1);
      change.restamp(ids.subarray(start, end), this.#buffer);
    }
    if (change.added + change.removed > 0) {
      const writer = new FileWriter(this.#draft);
      this.#buffer.writeTo(writer);
      this.#store(change.rootWith(writer.finish()));
      this.#credit += CREDIT.perWrite + CREDIT.perByteAdded * writer.bytesWritten;
      this.#credit += CREDIT.perWeightRemoved * change.removed;
    }
    this.#buffer = new WordBuffer(this.#draft.pages.budget);
    this.#count(0);
  }

  #root(): TextRoot {
    return this.#draft.pages.get(TEXT_ROOTS, this.#index.root).root;
  }

  #store(root: TextRoot): void {
    this.#draft.put(TEXT_ROOTS, this.#index.root, new TextRootPage(root));
  }

  #count(bytes: number): void {
    this.#draft.memory.waitingBytes += bytes - this.#countedBytes;
    this.#countedBytes = bytes;
    this.#draft.recount();
  }
}

/** Gives changed elements a new stamp, which outdates their old postings, and keeps the root's totals right. */
class RootChange {
  readonly stamp: number;
  /** The weights of the new versions of the elements, and of the old. */
  added = 0;
  removed = 0;
  readonly #draft: Draft;
  readonly #propertyCount: number;
  readonly #debt: number;
  readonly #textCounts: number[];
  readonly #wordCounts: number[];
  readonly #groups: Map<number, number>;
  readonly #segments: Segment[];

  constructor(draft: Draft, root: TextRoot, propertyCount: number) {
    draft.pages.budget.step(root.groups.size + root.segments.length);
    this.stamp = root.stamp + 1;
    this.#draft = draft;
    this.#propertyCount = propertyCount;
    this.#debt = root.debt;
    this.#textCounts = [...root.textCounts];
    this.#wordCounts = [...root.wordCounts];
    this.#groups = new Map(root.groups);
    this.#segments = [...root.segments];
  }

  /** For elements of one group, in order. */
  restamp(ids: Int32Array, buffer: WordBuffer): void {
    const { pages } = this.#draft;
    const group = ids[0] >> GROUP_SHIFT;
    const number = this.#groups.get(group);
    const old = number === undefined ? NO_DOCUMENTS : pages.peek(DOCUMENTS, number);
    const page = old.copy((ids[ids.length - 1] & SLOT_MASK) + 1, this.#propertyCount);
    pages.budget.step((page.lengths.length >> 6) + ids.length * (DOCUMENT_STEPS + this.#propertyCount));
    const changedBefore = this.added + this.removed;
    for (const id of ids) this.#replace(page, id & SLOT_MASK, buffer.lengthsOf(id));
    if (this.added + this.removed === changedBefore) return;
    if (number !== undefined && page.isEmpty) {
      this.#groups.delete(group);
      this.#draft.free(DOCUMENTS, number);
    } else {
      const kept = number ?? this.#draft.allocate(DOCUMENTS);
      this.#groups.set(group, kept);
      this.#draft.put(DOCUMENTS, kept, page);
    }
    this.#draft.spillIfFull();
  }

  /** `file` has the postings of the new versions. */
  rootWith(file: Segment["file"]): TextRoot {
    const { stamp, added } = this;
    if (added > 0) this.#segments.push({ lastStamp: stamp, live: added, dead: 0, file, merge: null });
    const totals = { textCounts: this.#textCounts, wordCounts: this.#wordCounts };
    return { stamp, ...totals, groups: this.#groups, segments: this.#segments, debt: this.#debt };
  }

  #replace(page: DocumentsPage, slot: number, newLengths: readonly number[]): void {
    const lengths = page.lengths.subarray(slot * this.#propertyCount, (slot + 1) * this.#propertyCount);
    if (page.stamps[slot] !== NOT_INDEXED) this.#outdate(page.stamps[slot], weightOf(lengths));
    this.#tally(lengths, -1);
    lengths.fill(NO_TEXT).set(newLengths);
    this.#tally(lengths, 1);
    page.stamps[slot] = newLengths.length === 0 ? NOT_INDEXED : this.stamp;
    if (newLengths.length > 0) this.added += weightOf(lengths);
  }

  #outdate(stamp: number, weight: number): void {
    const segments = this.#segments;
    const at = firstReached(0, segments.length, (place) => segments[place].lastStamp >= stamp);
    segments[at] = { ...segments[at], live: segments[at].live - weight, dead: segments[at].dead + weight };
    this.removed += weight;
  }

  #tally(lengths: Int32Array, sign: 1 | -1): void {
    for (const [property, length] of lengths.entries()) {
      if (length === NO_TEXT) continue;
      this.#textCounts[property] += sign;
      this.#wordCounts[property] += sign * length;
    }
  }
}
