import { type GqlError, runtimeError } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";

const SPACES = /\s*/y;

/** Walks the text that a format describes. Each method consumes what it reads, or fails and says what it wanted. */
export class Scanner {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  /** The pattern must be sticky. */
  match(pattern: RegExp, wanted: string): RegExpExecArray {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match === null) throw this.#expected(wanted);
    this.#at += match[0].length;
    return match;
  }

  skipSpaces(): void {
    this.match(SPACES, "white space");
  }

  literal(wanted: string): void {
    if (!this.#text.startsWith(wanted, this.#at)) throw this.#expected(`"${excerpt(wanted)}"`);
    this.#at += wanted.length;
  }

  digits(fewest: number, most: number, wanted: string): string {
    const [digits] = /^\d*/.exec(this.#text.slice(this.#at, this.#at + most)) as RegExpExecArray;
    if (digits.length < fewest) throw this.#expected(wanted);
    this.#at += digits.length;
    return digits;
  }

  /** A number between two bounds, in at most as many digits as the upper one has. */
  number(least: number, most: number, wanted: string, fewestDigits = 1): number {
    const start = this.#at;
    const number = Number(this.digits(fewestDigits, String(most).length, wanted));
    if (number >= least && number <= most) return number;
    this.#at = start;
    throw this.#expected(`${wanted} from ${least} to ${most}`);
  }

  /** The position of the first of the words that comes next, in any case. */
  word(words: readonly string[], wanted: string): number {
    const position = words.findIndex(
      (word) => this.#text.slice(this.#at, this.#at + word.length).toLowerCase() === word.toLowerCase(),
    );
    if (position < 0) throw this.#expected(wanted);
    this.#at += words[position].length;
    return position;
  }

  end(): void {
    this.skipSpaces();
    if (this.#at < this.#text.length) throw this.#expected("the end of the text");
  }

  fault(reason: string): GqlError {
    return runtimeError(`Failed to parse "${excerpt(this.#text)}": ${reason}`);
  }

  #expected(wanted: string): GqlError {
    return this.fault(`expected ${wanted} at character ${this.#at + 1}`);
  }
}

export function abbreviations(names: readonly string[]): string[] {
  return names.map((name) => name.slice(0, 3));
}

/** The microseconds in the digits after a decimal point. Finer digits are dropped. */
export function fractionMicros(digits: string): number {
  return Number(digits.slice(0, 6).padEnd(6, "0"));
}
