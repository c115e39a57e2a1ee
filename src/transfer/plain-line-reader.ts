import type { ElementRecord, Property } from "../values/element.ts";
import { detached } from "../values/strings.ts";
import { float64, type Value } from "../values/value.ts";

/** Escapes and control characters, which include tabs. A last carriage return is only the end of the line. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for.
const NOT_PLAIN = /[\x00-\x0c\x0e-\x1f\\]|\r./s;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const MOST_EXACT_DIGITS = 15;
/** Bounds the tree of keys, and the search at each of its nodes. */
const MOST_KEYS = 2048;
const MOST_CHOICES = 32;

const [SPACE, QUOTE, COMMA, COLON, ZERO, NINE, POINT] = Array.from(' ",:09.', (character) => character.charCodeAt(0));
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Array.from("[]{}", (character) => character.charCodeAt(0));
const LOWER_CASE_BIT = 0x20;
const EXPONENT = "e".charCodeAt(0);

const WORDS: readonly (readonly [string, Value])[] = [
  ["true", true],
  ["false", false],
  ["null", null],
];

/** A key, and the keys that have been seen to follow it. No path from the root has a name twice. */
interface Key {
  readonly name: string;
  readonly quoted: string;
  readonly parent: Key | null;
  readonly next: Key[];
}

/**
 * Reads the usual line of NDJSON several times as fast as the general reader: one with no escapes, whose properties are
 * scalars or flat lists. It gives null for any other line, and for every faulty one, and leaves those to that reader.
 *
 * Lines repeat their keys, so it keeps a tree of the sequences seen, as a JavaScript engine does for the shapes of
 * objects, and only compares the text with the keys that may come next. The strings that it gives are slices of the
 * line.
 */
export class PlainLineReader {
  readonly #fields: Key = { name: "", quoted: "", parent: null, next: [] };
  readonly #properties: Key = { name: "", quoted: "", parent: null, next: [] };
  #keyCount = 0;
  #labelsText = "[]";
  #labels: readonly string[] = [];
  #text = "";
  #at = 0;

  read(text: string): ElementRecord | null {
    if (NOT_PLAIN.test(text) || !text.isWellFormed()) return null;
    this.#text = text;
    this.#at = 0;
    if (!this.#take(OPEN_OBJECT)) return null;
    let kind: string | undefined;
    let id: string | null = null;
    let source: string | undefined;
    let target: string | undefined;
    let labels: readonly string[] | undefined = [];
    let properties: readonly Property[] | undefined = [];
    let key: Key | undefined = this.#fields;
    do {
      key = this.#key(key);
      if (key === undefined) return null;
      if (key.name === "labels") labels = this.#readLabels();
      else if (key.name === "properties") properties = this.#readProperties();
      else {
        const value = this.#string();
        if (value === undefined) return null;
        if (key.name === "kind") kind = value;
        else if (key.name === "id") id = value;
        else if (key.name === "source") source = value;
        else if (key.name === "target") target = value;
        else return null;
      }
      if (labels === undefined || properties === undefined) return null;
    } while (this.#take(COMMA));
    if (!this.#take(CLOSE_OBJECT) || !this.#isAtEnd()) return null;
    if (source === undefined && target === undefined) return kind === "node" ? { kind, id, labels, properties } : null;
    if (kind !== "edge" || source === undefined || target === undefined) return null;
    return { kind, source, target, id, labels, properties };
  }

  /** From here on, undefined means that the line is not plain. */
  #key(previous: Key): Key | undefined {
    this.#peek();
    const key = previous.next.find(({ quoted }) => this.#skip(quoted)) ?? this.#newKey(previous);
    return this.#take(COLON) ? key : undefined;
  }

  #newKey(parent: Key): Key | undefined {
    const name = this.#string();
    if (name === undefined || name === "_id" || this.#keyCount === MOST_KEYS || parent.next.length === MOST_CHOICES)
      return undefined;
    for (let earlier: Key | null = parent; earlier !== null; earlier = earlier.parent) {
      if (earlier.name === name) return undefined;
    }
    const key = { name: detached(name), quoted: detached(`"${name}"`), parent, next: [] };
    parent.next.push(key);
    this.#keyCount++;
    return key;
  }

  #readLabels(): readonly string[] | undefined {
    this.#peek();
    const start = this.#at;
    if (this.#skip(this.#labelsText)) return this.#labels;
    const labels = this.#list();
    if (!labels?.every((label) => typeof label === "string")) return undefined;
    this.#labels = labels.map(detached);
    this.#labelsText = detached(this.#text.slice(start, this.#at));
    return this.#labels;
  }

  #readProperties(): Property[] | undefined {
    if (!this.#take(OPEN_OBJECT)) return undefined;
    const properties: Property[] = [];
    if (this.#take(CLOSE_OBJECT)) return properties;
    let key: Key | undefined = this.#properties;
    do {
      key = this.#key(key);
      const value = this.#peek() === OPEN_LIST ? this.#list() : this.#scalar();
      if (key === undefined || value === undefined) return undefined;
      properties.push([key.name, value]);
    } while (this.#take(COMMA));
    return this.#take(CLOSE_OBJECT) ? properties : undefined;
  }

  #list(): Value[] | undefined {
    if (!this.#take(OPEN_LIST)) return undefined;
    const items: Value[] = [];
    if (this.#take(CLOSE_LIST)) return items;
    do {
      const item = this.#scalar();
      if (item === undefined) return undefined;
      items.push(item);
    } while (this.#take(COMMA));
    return this.#take(CLOSE_LIST) ? items : undefined;
  }

  #scalar(): Value | undefined {
    const first = this.#peek();
    if (first === QUOTE) return this.#string();
    return first <= NINE ? (this.#naturalNumber() ?? this.#number()) : WORDS.find(([word]) => this.#skip(word))?.[1];
  }

  #string(): string | undefined {
    if (this.#peek() !== QUOTE) return undefined;
    const start = this.#at + 1;
    const end = this.#text.indexOf('"', start);
    if (end < 0) return undefined;
    this.#at = end + 1;
    return this.#text.slice(start, end);
  }

  #naturalNumber(): number | undefined {
    const text = this.#text;
    let end = this.#at;
    let value = 0;
    let code = text.charCodeAt(end);
    if (code === ZERO) return undefined;
    for (; code >= ZERO && code <= NINE; code = text.charCodeAt(++end)) value = value * 10 + (code - ZERO);
    const digits = end - this.#at;
    if (digits === 0 || digits > MOST_EXACT_DIGITS || code === POINT || (code | LOWER_CASE_BIT) === EXPONENT)
      return undefined;
    this.#at = end;
    return value;
  }

  #number(): Value | undefined {
    NUMBER.lastIndex = this.#at;
    if (!NUMBER.test(this.#text)) return undefined;
    const token = this.#text.slice(this.#at, NUMBER.lastIndex);
    const number = Number(token);
    this.#at = NUMBER.lastIndex;
    if (!Number.isInteger(number)) return Number.isFinite(number) ? number : undefined;
    if (/[.eE]/.test(token)) return float64(number);
    return Number.isSafeInteger(number) ? number + 0 : undefined;
  }

  #peek(): number {
    while (this.#text.charCodeAt(this.#at) === SPACE) this.#at++;
    return this.#text.charCodeAt(this.#at);
  }

  #take(code: number): boolean {
    if (this.#peek() !== code) return false;
    this.#at++;
    return true;
  }

  #skip(expected: string): boolean {
    if (!this.#text.startsWith(expected, this.#at)) return false;
    this.#at += expected.length;
    return true;
  }

  #isAtEnd(): boolean {
    return this.#at === this.#text.length || /^ *\r?$/.test(this.#text.slice(this.#at));
  }
}
