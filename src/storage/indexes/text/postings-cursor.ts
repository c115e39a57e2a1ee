import TinyQueue from "tinyqueue";
import type { Budget } from "../../../common/budget.ts";
import type { Pages } from "../../read/pages.ts";
import { END, FileCursor, type Loading } from "./file-cursor.ts";
import { type Segment, sourcesOf } from "./root-page.ts";

/**
 * Reads several files as one, term by term. An element can come once from each file, but only one of those postings
 * is not outdated.
 */
export class PostingsCursor {
  /** The file whose posting is the current one. */
  #current: FileCursor | null = null;
  /** The current file's postings come next while their ids are below this, the lowest of the other files. */
  #runnerUp = END;
  /** Whether any of the current term's postings have been read. */
  #isOpen = false;
  /** The files that have the current term. */
  readonly #reading: FileCursor[] = [];
  readonly #waiting: TinyQueue<FileCursor>;
  readonly #budget: Budget;
  readonly #isWanted: (term: string) => boolean;
  readonly #queueSteps: number;

  /** It ends at the first term that is not wanted. */
  constructor(files: readonly FileCursor[], budget: Budget, isWanted: (term: string) => boolean = () => true) {
    this.#budget = budget;
    this.#isWanted = isWanted;
    this.#waiting = new TinyQueue([], byTerm);
    this.#queueSteps = Math.ceil(Math.log2(files.length + 1) / 2);
    for (const file of files) this.#enqueue(file);
  }

  /** Null after the last. A term's postings are either all read with `next`, or none are. */
  nextTerm(): string | null {
    for (let file = this.#reading.pop(); file !== undefined; file = this.#reading.pop()) {
      if (!this.#isOpen) file.skipTerm();
      this.#enqueue(file);
    }
    this.#isOpen = false;
    const term = this.#waiting.peek()?.term ?? null;
    while (this.#waiting.peek()?.term === term) this.#reading.push(this.#waiting.pop() as FileCursor);
    return term;
  }

  /** The file that stands at the term's next posting, in order of id. Null after the last. */
  next(): FileCursor | null {
    let current = this.#current;
    current?.next();
    if (current !== null && current.id < this.#runnerUp) return current;
    if (!this.#isOpen) for (const file of this.#reading) file.open();
    this.#isOpen = true;
    current = null;
    let lowest = END;
    this.#runnerUp = END;
    this.#budget.step(this.#reading.length >> 4);
    for (const file of this.#reading) {
      this.#runnerUp = Math.min(this.#runnerUp, Math.max(file.id, lowest));
      if (file.id >= lowest) continue;
      lowest = file.id;
      current = file;
    }
    this.#current = current;
    return current;
  }

  #enqueue(file: FileCursor): void {
    this.#budget.step(this.#queueSteps);
    if (file.term !== null && this.#isWanted(file.term)) this.#waiting.push(file);
  }
}

/** A cursor for each file of the segments, from this term on. */
export function openFiles(pages: Pages, loading: Loading, segments: readonly Segment[], term: string): FileCursor[] {
  return segments.flatMap((segment) => {
    const { merge } = segment;
    return sourcesOf(segment).map((source) => {
      const isMergedAlready = merge !== null && source.file !== segment.file && term <= merge.next.term;
      return new FileCursor(pages, loading, source, isMergedAlready ? merge.next : { term, id: 0 });
    });
  });
}

function byTerm(a: FileCursor, b: FileCursor): number {
  return (a.term as string) < (b.term as string) ? -1 : 1;
}
