/*
 * A search index: an inverted index with positions, kept as a log of segments, as Lucene and SQLite's FTS5 keep theirs.
 *
 *   root ─┬→ a page of documents for each group of elements: their stamps and lengths
 *         └→ segments, oldest first ──→ a directory ──→ pages of postings, in order of term and id
 *
 * A write adds one segment with all of its words, so it costs the same few keys however many words it has. It changes
 * no older segment: giving an element a new stamp outdates its postings there, and a merge drops them later.
 */
import { unsupported } from "../../../common/errors.ts";
import type { StoredIndex } from "../../catalog/schema.ts";
import { keyOf } from "../../keys.ts";
import type { Space } from "../../pages/space.ts";
import type { Pages } from "../../read/pages.ts";
import type { GivenOption, IndexMethod } from "../method.ts";
import { problems } from "./problems.ts";
import { sourcesOf, TextRootPage } from "./root-page.ts";
import { DOCUMENTS, POSTINGS, TERM_DIRECTORIES, TEXT_ROOTS } from "./spaces.ts";
import { TextUpdater } from "./updater.ts";

/** Neo4j's analyzers that split by Unicode's rules, and neither stem words nor drop any. */
const PLAIN_ANALYZERS: readonly unknown[] = ["standard-no-stop-words", "standard-folding"];

export const TEXT: IndexMethod = {
  takesSeveral: { labels: true, properties: true },
  options(given) {
    for (const option of given) checkOption(option);
    return undefined;
  },
  create(draft, { properties }) {
    const root = draft.allocate(TEXT_ROOTS);
    draft.put(TEXT_ROOTS, root, TextRootPage.empty(properties.length));
    return root;
  },
  updater: (draft, index) => new TextUpdater(draft, index),
  pageKeys,
  problems,
};

/** An index has no settings. It takes those of Neo4j that ask for no more than it does anyway. */
function checkOption({ name, value, place }: GivenOption): void {
  if (name === "fulltext.eventually_consistent" && typeof value === "boolean") return;
  if (name !== "fulltext.analyzer") throw unsupported(`The option ${name} of a search index`, place);
  if (!PLAIN_ANALYZERS.includes(value))
    throw unsupported("This analyzer", place, `Leave it out, or name ${PLAIN_ANALYZERS.join(" or ")}.`);
}

function* pageKeys(pages: Pages, index: StoredIndex): Generator<number> {
  const keyOfRead = (space: Space, number: number): number => {
    pages.peek(space, number);
    return keyOf(space.id, number);
  };
  const { groups, segments } = pages.peek(TEXT_ROOTS, index.root).root;
  yield keyOf(TEXT_ROOTS.id, index.root);
  for (const number of groups.values()) yield keyOfRead(DOCUMENTS, number);
  for (const { file, freedPages } of segments.flatMap(sourcesOf)) {
    if (typeof file !== "number") continue;
    const directory = pages.peek(TERM_DIRECTORIES, file);
    yield keyOf(TERM_DIRECTORIES.id, file);
    for (const number of directory.pages.slice(freedPages)) yield keyOfRead(POSTINGS, number);
  }
}
