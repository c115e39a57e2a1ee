import { ByteReader, type ByteWriter } from "../../codec/varint.ts";
import type { Pages } from "../../read/pages.ts";
import { firstReached } from "../../search.ts";
import { NO_BYTES, type PostingsPage } from "./postings-page.ts";
import type { Bookmark, Source } from "./root-page.ts";
import { POSTINGS, TERM_DIRECTORIES } from "./spaces.ts";
import type { TermDirectory } from "./term-directory.ts";

/** The id after a term's last posting. It is above any element's. */
export const END = 2 ** 31 - 1;

const BYTES_PER_STEP = 12;
const BLOCK_STEPS = 2;
const SEEK_STEPS = 16;

/** A merge and the integrity check `peek`, so that they do not fill the cache. */
export type Loading = "get" | "peek";

/** Reads one file from a bookmark on, outdated postings too. It holds one page at a time. */
export class FileCursor {
  readonly source: Source;
  /** Null for a file that is in the root. */
  readonly directory: TermDirectory | null;
  /** The term that is being read, or that `open` would read. Null after the last. */
  term: string | null = null;
  id = END;
  /** How often the term occurs in the element. */
  count = 0;
  /** The page that the current posting, or the next term, is in. */
  pageIndex = 0;
  /** With their terms. */
  bytesRead = 0;
  readonly #pages: Pages;
  readonly #loading: Loading;
  readonly #from: Bookmark;
  readonly #input = new ByteReader(NO_BYTES);
  #page: PostingsPage | null = null;
  #block = 0;
  #blockEnd = 0;
  #positionsStart = 0;

  constructor(pages: Pages, loading: Loading, source: Source, from: Bookmark) {
    const { file, freedPages } = source;
    this.source = source;
    this.#pages = pages;
    this.#loading = loading;
    this.#from = from;
    pages.budget.step(SEEK_STEPS);
    if (typeof file === "number") {
      this.directory = pages[loading](TERM_DIRECTORIES, file);
      const { terms } = this.directory;
      // The page before the first that starts with the term may end with it.
      this.pageIndex = firstReached(freedPages + 1, terms.length, (at) => terms[at] >= from.term) - 1;
      this.term = terms.at(this.pageIndex) ?? null;
      if (this.term === null || this.term >= from.term) return;
    } else {
      this.directory = null;
      this.#page = file;
    }
    this.#moveTo(this.#currentPage().find(from.term));
  }

  /** Goes to the first posting of `term`. */
  open(): void {
    const firstId = this.term === this.#from.term ? this.#from.id : 0;
    this.#enterBlock();
    do this.next();
    while (this.id < firstId);
  }

  /** In place of `open`. It reads none of the pages that have only this term. */
  skipTerm(): void {
    const { term } = this;
    this.#pages.budget.step();
    const terms = this.directory?.terms ?? [];
    if (terms.at(this.pageIndex + 1) === term) {
      this.pageIndex = firstReached(this.pageIndex + 1, terms.length, (at) => terms[at] !== term) - 1;
      this.#page = null;
      this.#block = 0;
    }
    this.#moveTo(this.#block + 1);
  }

  /** After the term's last posting, `id` is END and `term` is the next. */
  next(): void {
    const input = this.#input;
    while (input.position >= this.#blockEnd) {
      const { term } = this;
      this.#moveTo(this.#block + 1);
      if (this.term !== term) {
        this.id = END;
        return;
      }
      this.#enterBlock();
    }
    const code = input.varint();
    this.id += code >>> 1;
    this.count = code & 1 ? 1 : input.varint();
    this.#positionsStart = input.position;
    input.skipVarints(this.count);
  }

  positions(): number[] {
    const input = this.#input;
    const positions: number[] = [];
    input.position = this.#positionsStart;
    for (let position = 0; positions.length < this.count; positions.push(position)) position += input.varint();
    return positions;
  }

  copyPositions(output: ByteWriter): void {
    output.copy(this.#input.bytes, this.#positionsStart, this.#input.position);
  }

  #currentPage(): PostingsPage {
    this.#page ??= this.#pages[this.#loading](POSTINGS, (this.directory as TermDirectory).pages[this.pageIndex]);
    return this.#page;
  }

  /** The directory gives the next page's first term, so that page is not read until it is needed. */
  #moveTo(block: number): void {
    const page = this.#currentPage();
    if (block < page.termCount) {
      this.#block = block;
      this.term = page.term(block);
      return;
    }
    this.#page = null;
    this.#block = 0;
    this.pageIndex++;
    this.term = this.directory?.terms.at(this.pageIndex) ?? null;
  }

  #enterBlock(): void {
    const page = this.#currentPage();
    const input = this.#input;
    input.bytes = page.blocks;
    input.position = page.blockStart(this.#block);
    this.#blockEnd = page.blockStart(this.#block + 1);
    this.id = 0;
    const bytes = this.#blockEnd - input.position;
    this.bytesRead += bytes + (this.term as string).length;
    this.#pages.budget.step(BLOCK_STEPS + Math.floor(bytes / BYTES_PER_STEP));
  }
}
