import { pack, unpack } from "../../codec/msgpack.ts";
import { Page } from "../../pages/page.ts";

const ENTRY_BYTES = 48;

/** The pages of one file of postings, with the first term of each. A term's postings may go on over many pages. */
export class TermDirectory extends Page {
  readonly terms: readonly string[];
  readonly pages: readonly number[];

  constructor(terms: readonly string[], pages: readonly number[]) {
    super(terms.reduce((bytes, term) => bytes + ENTRY_BYTES + 2 * term.length, 0));
    this.terms = terms;
    this.pages = pages;
  }

  static decode(bytes: Uint8Array | null): TermDirectory {
    return bytes === null ? new TermDirectory([], []) : new TermDirectory(...unpack<[string[], number[]]>(bytes));
  }

  encode(): Uint8Array {
    return pack([this.terms, this.pages]);
  }
}
