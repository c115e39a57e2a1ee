import type { Budget } from "../../../common/budget.ts";
import { hashText } from "../../hash.ts";
import { sortedPositions } from "../../radix-sort.ts";
import { grown } from "../../typed-arrays.ts";

const FREE = -1;
/** Terms are sorted by radix on this many characters, and compared only where those are equal. */
const RADIX_CHARACTERS = 8;
const CHARACTERS_PER_CALL = 4096;
/** Sorting holds these for each term: its keys, its place, and that again. */
const SORTED_TERM_BYTES = 4 * (RADIX_CHARACTERS + 2);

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
    const termOf = (number: number): string => text.slice(this.#starts[number], this.#starts[number + 1]);
    const keys = Array.from({ length: RADIX_CHARACTERS }, (_, place) => this.#charactersAt(place));
    const order = sortedPositions(this.size, keys);
    this.#budget.step(2 * this.size);
    for (let start = 0, end = 1; start < order.length; start = end++) {
      while (end < order.length && areTied(keys, order[start], order[end])) end++;
      if (end - start > 1) {
        this.#budget.step(Math.ceil((end - start) * Math.log2(end - start)));
        order.subarray(start, end).sort((a, b) => (termOf(a) < termOf(b) ? -1 : 1));
      }
      for (let at = start; at < end; at++) visit(termOf(order[at]), order[at]);
    }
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

  /** Each term's character at a place, or 0 past its end. */
  #charactersAt(place: number): Int32Array {
    const starts = this.#starts;
    const key = new Int32Array(this.size);
    for (let number = 0; number < key.length; number++) {
      if (starts[number] + place < starts[number + 1]) key[number] = this.#characters[starts[number] + place];
    }
    return key;
  }
}

function areTied(keys: readonly Int32Array[], a: number, b: number): boolean {
  for (let at = keys.length - 1; at >= 0; at--) if (keys[at][a] !== keys[at][b]) return false;
  return true;
}
