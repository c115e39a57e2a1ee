import { detached } from "../../../values/strings.ts";
import { ByteWriter } from "../../codec/varint.ts";
import type { Draft } from "../../write/draft.ts";
import { PostingsPage } from "./postings-page.ts";
import type { PostingsFile } from "./root-page.ts";
import { POSTINGS, TERM_DIRECTORIES } from "./spaces.ts";
import { TermDirectory } from "./term-directory.ts";

/** A page ends after the posting that takes it past this, so every block starts at an offset of 16 bits. */
const PAGE_BYTES = 16 * 1024;
/** A file no larger than this stays in the root, where it costs no key. */
const INLINE_BYTES = 4 * 1024;
const BLOCK_OVERHEAD = 4;
const BLOCK_STEPS = 2;

/** Writes postings, which come in order of term and id, as the pages of one file. */
export class FileWriter {
  /** The caller writes each posting's positions here. */
  readonly output = new ByteWriter();
  /** Of the pages that it has ended. */
  bytesWritten = 0;
  readonly #draft: Draft;
  readonly #directory: number | null;
  readonly #firstTerms: string[] = [];
  readonly #pages: number[] = [];
  #terms: string[] = [];
  #blockStarts: number[] = [];
  #termBytes = 0;
  #term: string | null = null;
  #lastId = 0;

  /** Given a directory, it goes on with that file. */
  constructor(draft: Draft, directory: number | null = null) {
    this.#draft = draft;
    this.#directory = directory;
    if (directory === null) return;
    const { terms, pages } = draft.pages.peek(TERM_DIRECTORIES, directory);
    this.#firstTerms = [...terms];
    this.#pages = [...pages];
  }

  /** Begins a posting. */
  add(term: string, id: number, count: number): void {
    const { output } = this;
    if (output.length + this.#termBytes >= PAGE_BYTES) this.#store(this.#endPage());
    if (term !== this.#term) {
      this.#draft.pages.budget.step(BLOCK_STEPS);
      this.#terms.push(term);
      this.#blockStarts.push(output.length);
      this.#termBytes += BLOCK_OVERHEAD + term.length;
      this.#term = term;
      this.#lastId = 0;
    }
    output.varint(((id - this.#lastId) << 1) | Number(count === 1));
    if (count !== 1) output.varint(count);
    this.#lastId = id;
  }

  /** Gives the whole file, or null if it has no postings. */
  finish(): PostingsFile | null {
    const isSmall = this.#pages.length === 0 && this.output.length + this.#termBytes <= INLINE_BYTES;
    return isSmall && this.#terms.length > 0 ? this.#endPage() : this.pause();
  }

  /** Gives a directory for a later writer to go on with, or null if there are no postings yet. */
  pause(): number | null {
    if (this.#terms.length > 0) this.#store(this.#endPage());
    if (this.#pages.length === 0) return null;
    const number = this.#directory ?? this.#draft.allocate(TERM_DIRECTORIES);
    this.#draft.put(TERM_DIRECTORIES, number, new TermDirectory(this.#firstTerms, this.#pages));
    return number;
  }

  #endPage(): PostingsPage {
    const page = PostingsPage.of(this.#terms, this.#blockStarts, this.output.written());
    this.bytesWritten += this.output.length + this.#termBytes;
    this.#terms = [];
    this.#blockStarts = [];
    this.#term = null;
    this.#termBytes = this.output.length = 0;
    return page;
  }

  #store(page: PostingsPage): void {
    const number = this.#draft.allocate(POSTINGS);
    this.#firstTerms.push(detached(page.term(0)));
    this.#pages.push(number);
    this.#draft.put(POSTINGS, number, page);
    this.#draft.spillIfFull();
  }
}
