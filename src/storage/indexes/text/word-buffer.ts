import type { Budget } from "../../../common/budget.ts";
import { forEachWord, isSearchable, type Searchable } from "../../../values/search/words.ts";
import type { Value } from "../../../values/value.ts";
import { grown } from "../../typed-arrays.ts";
import { NO_TEXT } from "./documents-page.ts";
import type { FileWriter } from "./file-writer.ts";
import { Vocabulary } from "./vocabulary.ts";

/** Where one property's words lie in the stream, and how many they are. */
interface Span {
  readonly start: number;
  readonly end: number;
  readonly length: number;
}

const NO_SPAN: Span = { start: 0, end: 0, length: NO_TEXT };
const EMPTY_POSITION = -1;
/** Sorting takes an id and a position for each word. */
const SORTED_WORD_BYTES = 8;
const SPAN_BYTES = 64;

/** The words of the elements that a transaction has changed, until they are sorted into a segment. */
export class WordBuffer {
  readonly #budget: Budget;
  readonly #vocabulary: Vocabulary;
  /** The number of the term at each position of each text. */
  #stream = new Int32Array(256);
  #length = 0;
  /** A span for each property, or none for an element that is to leave the index. */
  readonly #elements = new Map<number, readonly Span[]>();
  #spanBytes = 0;

  constructor(budget: Budget) {
    this.#budget = budget;
    this.#vocabulary = new Vocabulary(budget);
  }

  get isEmpty(): boolean {
    return this.#elements.size === 0;
  }

  get bytes(): number {
    return this.#stream.byteLength + this.#length * SORTED_WORD_BYTES + this.#spanBytes + this.#vocabulary.bytes;
  }

  /** In place of what the element had. With no text among the values, it leaves the index. */
  set(id: number, values: readonly Value[]): void {
    const spanOf = (value: Value, at: number): Span => (isSearchable(value) ? this.#append(value, at) : NO_SPAN);
    const spans = values.some(isSearchable) ? values.map(spanOf) : [];
    this.#elements.set(id, spans);
    this.#spanBytes += SPAN_BYTES * (1 + spans.length);
  }

  /** The changed elements, in order. */
  ids(): Int32Array {
    return Int32Array.from(this.#elements.keys()).sort();
  }

  /** Of each property. None for an element that leaves the index. */
  lengthsOf(id: number): number[] {
    return (this.#elements.get(id) as Span[]).map(({ length }) => length);
  }

  /** Inverts the stream, with a counting sort by term. */
  writeTo(writer: FileWriter): void {
    const termCount = this.#vocabulary.size;
    this.#budget.step(this.#length >> 1);
    // A term's room may be partly unused, if an element was changed twice.
    const starts = new Int32Array(termCount + 1);
    for (let at = 0; at < this.#length; at++) if (this.#stream[at] !== EMPTY_POSITION) starts[this.#stream[at] + 1]++;
    for (let number = 0; number < termCount; number++) starts[number + 1] += starts[number];
    const { ids, positions, ends } = this.#distribute(starts);
    this.#vocabulary.forEach((term, number) => {
      for (let at = starts[number], end = at; at < ends[number]; ) {
        while (end < ends[number] && ids[end] === ids[at]) end++;
        writer.add(term, ids[at], end - at);
        for (let last = 0; at < end; last = positions[at++]) writer.output.varint(positions[at] - last);
      }
    });
  }

  #distribute(starts: Int32Array): { ids: Int32Array; positions: Int32Array; ends: Int32Array } {
    const stream = this.#stream;
    const [ids, positions, ends] = [new Int32Array(this.#length), new Int32Array(this.#length), starts.slice()];
    for (const id of this.ids()) {
      for (const { start, end } of this.#elements.get(id) as Span[]) {
        for (let at = start; at < end; at++) {
          if (stream[at] === EMPTY_POSITION) continue;
          const place = ends[stream[at]]++;
          ids[place] = id;
          positions[place] = at - start;
        }
      }
    }
    return { ids, positions, ends };
  }

  #append(text: Searchable, property: number): Span {
    const start = this.#length;
    let length = 0;
    forEachWord(text, this.#budget, (word, position) => {
      if (start + position >= this.#stream.length)
        this.#stream = grown(this.#stream, Math.ceil(1.5 * (start + position)));
      while (this.#length < start + position) this.#stream[this.#length++] = EMPTY_POSITION;
      this.#stream[this.#length++] = this.#vocabulary.numberOf(property, word);
      length++;
    });
    return { start, end: this.#length, length };
  }
}
