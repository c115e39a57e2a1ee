/*
 * Tiered merging, in steps. About six neighbouring segments of like size become one, so a word is rewritten, and a
 * search opens files, in proportion to the logarithm of the index's size. A segment that is over half outdated is
 * rewritten by itself.
 *
 * A merge can stop after any posting, and a later write takes it up. So each write does a share in proportion to its
 * own size, and a small one never rewrites a large segment.
 */
import { detached } from "../../../values/strings.ts";
import type { Draft } from "../../write/draft.ts";
import { Documents } from "./documents.ts";
import { FileCursor } from "./file-cursor.ts";
import { FileWriter } from "./file-writer.ts";
import { PostingsCursor } from "./postings-cursor.ts";
import { type Bookmark, type Segment, type Source, sourcesOf, type TextRoot } from "./root-page.ts";
import { POSTINGS, TERM_DIRECTORIES } from "./spaces.ts";

const TIER_RATIO = 6;
const MOST_SOURCES = 128;
/** In weight. Lighter segments count as this, and heavier ones are not merged with others. */
const LIGHTEST = 64;
const HEAVIEST = 32_000_000;
/** A merge this light never waits for credit, so that few small segments gather in the root. */
const ALWAYS_MERGED = 16_000;
/** Each step rewrites a directory and leaves a page part full, so it is worth taking only if it reads this much. */
const SMALLEST_STEP_BYTES = 128 * 1024;
/** Of a source's page, with its terms as text. */
const SOURCE_BYTES = 48 * 1024;
/** The commit pays for writing the pages that a merge leaves in memory: this many steps, and one for so many bytes. */
const LATER_WORK = { steps: 2000, bytesPerStep: 8 };
const POSTINGS_PER_CHECK = 256;

/** `credit` is how many bytes the write has paid to have read. */
export function mergeSegments(draft: Draft, root: TextRoot, credit: number): TextRoot {
  const { budget } = draft.pages;
  let { segments } = root;
  let balance = credit - root.debt;
  for (;;) {
    segments = withMergesBegun(segments);
    const [lightest] = segments.filter(({ merge }) => merge !== null).sort((a, b) => a.live - b.live);
    if (lightest === undefined || !budget.allowsUpkeep) break;
    const isLight = lightest.live + lightest.dead <= ALWAYS_MERGED && lightest.merge?.next.term === "";
    if (balance <= 0 && !isLight) break;
    budget.upkeep(() => {
      const step = new MergeStep(draft, root, lightest);
      const merged = step.run(Math.max(balance, SMALLEST_STEP_BYTES));
      const isGone = merged.live === 0 && merged.file === null && merged.merge === null;
      segments = segments.toSpliced(segments.indexOf(lightest), 1, ...(isGone ? [] : [merged]));
      balance -= step.bytesRead;
      return LATER_WORK.steps + Math.ceil(Math.min(step.bytesRead, draft.bytes) / LATER_WORK.bytesPerStep);
    });
  }
  return { ...root, segments, debt: Math.max(0, -balance) };
}

function withMergesBegun(segments: readonly Segment[]): Segment[] {
  const result: Segment[] = [];
  for (let at = 0; at < segments.length; ) {
    const tier = tierAt(segments, at);
    const isOutdated = segments[at].merge === null && segments[at].dead > segments[at].live;
    result.push(tier.length > 0 ? mergeOf(tier) : isOutdated ? mergeOf([segments[at]]) : segments[at]);
    at += Math.max(tier.length, 1);
  }
  return result;
}

/** The segments from `start` on, if they are worth merging. Each counts as heavy as any newer one among them. */
function tierAt(segments: readonly Segment[], start: number): Segment[] {
  const following = segments.slice(start, start + MOST_SOURCES);
  const end = following.findIndex(({ merge, live }) => merge !== null || live > HEAVIEST);
  const tier = end < 0 ? following : following.slice(0, end);
  let heaviest = LIGHTEST;
  let total = 0;
  for (const { live } of tier.toReversed()) {
    heaviest = Math.max(heaviest, live);
    total += heaviest;
  }
  return total >= TIER_RATIO * heaviest ? tier : [];
}

function mergeOf(segments: readonly Segment[]): Segment {
  return {
    lastStamp: segments[segments.length - 1].lastStamp,
    live: segments.reduce((sum, { live }) => sum + live, 0),
    dead: 0,
    file: null,
    merge: { next: { term: "", id: 0 }, sources: segments.flatMap(sourcesOf) },
  };
}

/** Moves some postings of a segment's sources into its own file, and leaves out those that are outdated. */
class MergeStep {
  readonly #draft: Draft;
  readonly #segment: Segment;
  readonly #documents: Documents;
  readonly #files: readonly FileCursor[];
  readonly #writer: FileWriter;

  constructor(draft: Draft, root: TextRoot, segment: Segment) {
    const { next, sources } = segment.merge as NonNullable<Segment["merge"]>;
    this.#draft = draft;
    this.#segment = segment;
    this.#documents = new Documents(draft.pages, root);
    this.#files = sources.map((source) => new FileCursor(draft.pages, "peek", source, next));
    this.#writer = new FileWriter(draft, segment.file as number | null);
  }

  get bytesRead(): number {
    return this.#files.reduce((sum, { bytesRead }) => sum + bytesRead, 0);
  }

  run(mostBytes: number): Segment {
    const { memory } = this.#draft;
    const heldBytes = this.#files.reduce(
      (sum, { directory }) => sum + (directory ? SOURCE_BYTES + directory.bytes : 0),
      0,
    );
    memory.waitingBytes += heldBytes;
    const next = this.#copy(mostBytes);
    memory.waitingBytes -= heldBytes;
    const sources = this.#files.flatMap((file) => this.#freeWhatWasRead(file, next));
    if (next === null) return { ...this.#segment, file: this.#writer.finish(), merge: null };
    return { ...this.#segment, file: this.#writer.pause(), merge: { next, sources } };
  }

  /** Gives where it stopped, or null at the end. */
  #copy(mostBytes: number): Bookmark | null {
    const { budget } = this.#draft.pages;
    const writer = this.#writer;
    const cursor = new PostingsCursor(this.#files, budget);
    let unchecked = 0;
    for (let term = cursor.nextTerm(); term !== null; term = cursor.nextTerm()) {
      for (let file = cursor.next(), lastId = -1; file !== null; file = cursor.next()) {
        // A bookmark cannot lie between two postings of one element.
        if (++unchecked > POSTINGS_PER_CHECK && file.id !== lastId) {
          budget.step(unchecked >> 2);
          unchecked = 0;
          if (this.bytesRead >= mostBytes || !budget.allowsUpkeep) return { term: detached(term), id: file.id };
        }
        lastId = file.id;
        if (!this.#documents.isCurrent(file)) continue;
        writer.add(term, file.id, file.count);
        file.copyPositions(writer.output);
      }
    }
    return null;
  }

  /** Gives what is left of the source, if anything is. */
  #freeWhatWasRead({ source, directory, pageIndex, term }: FileCursor, next: Bookmark | null): Source[] {
    const isLeft = next !== null && term !== null;
    if (directory === null) return isLeft ? [source] : [];
    for (const number of directory.pages.slice(source.freedPages, pageIndex)) this.#draft.free(POSTINGS, number);
    if (!isLeft) this.#draft.free(TERM_DIRECTORIES, source.file as number);
    this.#draft.spillIfFull();
    return isLeft ? [{ ...source, freedPages: pageIndex }] : [];
  }
}
