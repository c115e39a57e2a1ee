import { forEachWord, isSearchable } from "../../../values/search/words.ts";
import type { StoredIndex } from "../../catalog/schema.ts";
import { hashText, MultisetHash } from "../../hash.ts";
import { entryId, type TreeEntry } from "../../pages/tree-page.ts";
import type { Pages } from "../../read/pages.ts";
import { Documents } from "./documents.ts";
import { NO_TEXT } from "./documents-page.ts";
import { openFiles, PostingsCursor } from "./postings-cursor.ts";
import type { TextRoot } from "./root-page.ts";
import { TEXT_ROOTS } from "./spaces.ts";
import { weightOf } from "./updater.ts";

const POSTINGS_PER_PAUSE = 1024;

/** Splits every text again, and compares its words, their positions and all the totals with what the index has. */
export function* problems(pages: Pages, index: StoredIndex, entries: Iterable<TreeEntry>): Generator<string | null> {
  const { root } = pages.get(TEXT_ROOTS, index.root);
  const expected = new MultisetHash();
  for (const entry of entries) {
    addEntry(expected, entry, pages);
    yield null;
  }
  const listed = new MultisetHash();
  if (!(yield* addLengths(listed, pages, root))) yield `The totals of the index ${index.name} are wrong`;
  if (!(yield* addPostings(listed, pages, root))) yield `The index ${index.name} is out of order`;
  if (!listed.equals(expected)) yield `The index ${index.name} disagrees with its ${index.kind}s`;
}

function addEntry(hash: MultisetHash, entry: TreeEntry, { budget }: Pages): void {
  const id = entryId(entry);
  for (const [property, value] of entry.slice(0, -1).entries()) {
    if (!isSearchable(value)) continue;
    let length = 0;
    forEachWord(value, budget, (word, position) => {
      hash.add(hashText(word, property), id, position);
      length++;
    });
    hash.add(id, property, length);
  }
}

/** Gives whether the lengths add up to the root's totals. */
function* addLengths(hash: MultisetHash, pages: Pages, root: TextRoot): Generator<null, boolean> {
  const documents = new Documents(pages, root);
  const [texts, words] = [[...root.textCounts], [...root.wordCounts]];
  const weights = root.segments.map(({ live }) => live);
  for (const id of documents.ids()) {
    const lengths = texts.map((_, property) => documents.lengthOf(id, property));
    const segment = root.segments.findIndex(({ lastStamp }) => lastStamp >= documents.stampOf(id));
    if (segment < 0) return false;
    weights[segment] -= weightOf(lengths);
    for (const [property, length] of lengths.entries()) {
      if (length === NO_TEXT) continue;
      hash.add(id, property, length);
      texts[property]--;
      words[property] -= length;
    }
    yield null;
  }
  return [...texts, ...words, ...weights].every((left) => left === 0);
}

/** Gives whether they came in order. */
function* addPostings(hash: MultisetHash, pages: Pages, root: TextRoot): Generator<null, boolean> {
  const documents = new Documents(pages, root);
  let isInOrder = true;
  let postings = 0;
  for (const segment of root.segments) {
    const cursor = new PostingsCursor(openFiles(pages, "peek", [segment], ""), pages.budget);
    for (let term = cursor.nextTerm(), lastTerm = ""; term !== null; lastTerm = term, term = cursor.nextTerm()) {
      const word = hashText(term.slice(1), term.charCodeAt(0));
      for (let file = cursor.next(), lastId = -1; file !== null; file = cursor.next()) {
        if (++postings % POSTINGS_PER_PAUSE === 0) yield null;
        if (!documents.isCurrent(file)) continue;
        isInOrder &&= term > lastTerm && file.id > lastId;
        lastId = file.id;
        for (const position of file.positions()) hash.add(word, file.id, position);
      }
    }
  }
  return isInOrder;
}
