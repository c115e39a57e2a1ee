import type { Budget } from "../../../common/budget.ts";
import { hashText } from "../../hash.ts";
import { grown } from "../../typed-arrays.ts";

const FREE = -1;
const CHARACTERS_PER_CALL = 4096;
/** Writing a segment holds three numbers for each term: its place in order, and where its postings start and end. */
const SORTED_TERM_BYTES = 12;

/**
 * Numbers the terms that a transaction meets. It is a hash table over typed arrays, since a `Map` of strings takes
 * twice the memory, and more than twice the time to fill and sort.
 */
export class Vocabulary {
  size = 0;
  readonly #budget: Budget;
  readonly #seed = Math.floor(Math.random() * 2 ** 30);
  /** The terms end to end, each as `termFor` would give it. */
  #characters = new Uint16Array(256);
  /** Where each term starts, and then where the next will. */
  #starts = new Int32Array(64);
  /** Two cells for each place: a term's number, and its hash. At most half of the places are taken. */
  #table = new Int32Array(2 * 128).fill(FREE);

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  get bytes(): number {
    const arrays = 2 * this.#characters.byteLength + this.#starts.byteLength + this.#table.byteLength;
    return arrays + this.size * SORTED_TERM_BYTES;
  }

  numberOf(property: number, word: string): number {
    const table = this.#table;
    const hash = hashText(word, this.#seed + property);
    for (let cell = (2 * hash) & (table.length - 1); ; cell = (cell + 2) & (table.length - 1)) {
      const number = table[cell];
      if (number === FREE) return this.#add(cell, hash, property, word);
      if (table[cell + 1] !== hash) continue;
      if (this.#equals(number, property, word)) return number;
      this.#budget.step();
    }
  }

  /** Visits each term in order. */
  forEach(visit: (term: string, number: number) => void): void {
    const text = this.#text();
    this.#budget.step(this.size);
    for (const number of this.#sorted()) visit(text.slice(this.#starts[number], this.#starts[number + 1]), number);
  }

  /**
   * Multikey quicksort: it splits a range three ways by one character, and goes on to the next only among the equal.
   * So a prefix that many terms share is read once.
   */
  #sorted(): Int32Array {
    const [characters, starts] = [this.#characters, this.#starts];
    const characterOf = (number: number, place: number): number =>
      starts[number] + place < starts[number + 1] ? characters[starts[number] + place] : -1;
    const order = new Int32Array(this.size).map((_, number) => number);
    const ranges = [{ start: 0, end: order.length, place: 0 }];
    for (let range = ranges.pop(); range !== undefined; range = ranges.pop()) {
      const { start, end, place } = range;
      this.#budget.step((end - start) >> 4);
      const pivot = characterOf(order[start + Math.floor(Math.random() * (end - start))], place);
      let [below, above] = [start, end];
      for (let at = start; at < above; ) {
        const number = order[at];
        const character = characterOf(number, place);
        const to = character > pivot ? --above : character < pivot ? below++ : at;
        order[at] = order[to];
        order[to] = number;
        if (character <= pivot) at++;
      }
      if (below - start > 1) ranges.push({ start, end: below, place });
      if (above - below > 1) ranges.push({ start: below, end: above, place: place + 1 });
      if (end - above > 1) ranges.push({ start: above, end, place });
    }
    return order;
  }

  #equals(number: number, property: number, word: string): boolean {
    const characters = this.#characters;
    const start = this.#starts[number];
    if (this.#starts[number + 1] - start !== word.length + 1 || characters[start] !== property) return false;
    for (let at = 0; at < word.length; at++) if (characters[start + 1 + at] !== word.charCodeAt(at)) return false;
    return true;
  }

  #add(cell: number, hash: number, property: number, word: string): number {
    const number = this.size++;
    const start = this.#starts[number];
    const end = start + 1 + word.length;
    this.#budget.step();
    if (end > this.#characters.length) {
      const larger = new Uint16Array(Math.ceil(1.5 * end));
      larger.set(this.#characters);
      this.#characters = larger;
    }
    this.#characters[start] = property;
    for (let at = 0; at < word.length; at++) this.#characters[start + 1 + at] = word.charCodeAt(at);
    if (this.size === this.#starts.length) this.#starts = grown(this.#starts, 2 * this.size);
    this.#starts[this.size] = end;
    this.#table[cell] = number;
    this.#table[cell + 1] = hash;
    if (4 * this.size > this.#table.length) this.#growTable();
    return number;
  }

  #growTable(): void {
    const old = this.#table;
    const table = new Int32Array(2 * old.length).fill(FREE);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === FREE) continue;
      let cell = (2 * old[from + 1]) & (table.length - 1);
      while (table[cell] !== FREE) cell = (cell + 2) & (table.length - 1);
      table[cell] = old[from];
      table[cell + 1] = old[from + 1];
    }
    this.#table = table;
  }

  #text(): string {
    const used = this.#characters.subarray(0, this.#starts[this.size]);
    const pieces: string[] = [];
    for (let at = 0; at < used.length; at += CHARACTERS_PER_CALL) {
      pieces.push(Reflect.apply(String.fromCharCode, null, used.subarray(at, at + CHARACTERS_PER_CALL)));
    }
    return pieces.join("");
  }
}
