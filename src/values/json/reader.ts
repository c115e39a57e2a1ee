import { readDecimal } from "../numeric.ts";
import { excerpt } from "../strings.ts";
import { float64, type Json } from "../value.ts";

/** JSON numbers are exact over the ranges of both signed and unsigned 64-bit integers. */
const SMALLEST_INTEGER = -(2n ** 63n);
const LARGEST_INTEGER = 2n ** 64n - 1n;
const LONGEST_INTEGER_TEXT = 20;

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const SPACE = 0x20;

export interface JsonReaderOptions {
  readonly maxDepth: number;
  /** Which of an object's members with one key is kept. */
  readonly duplicates: "first" | "last";
  /** Whether a number that a double would change is refused. */
  readonly exactNumbers: boolean;
  /** The error for a fault in the text. */
  invalid(reason: string): Error;
  tooDeep(): Error;
}

/** Reads JSON without loss: large integers stay exact, `1.0` stays a double, and members keep their order. */
export function readJson(text: string, options: JsonReaderOptions): Json {
  return new JsonReader(text, options).document();
}

class JsonReader {
  readonly #text: string;
  readonly #options: JsonReaderOptions;
  #at = 0;

  constructor(text: string, options: JsonReaderOptions) {
    this.#text = text;
    this.#options = options;
  }

  document(): Json {
    const json = this.#value(0);
    if (this.#peek() !== undefined) throw this.#expected("the end of the text");
    return json;
  }

  #value(depth: number): Json {
    switch (this.#peek()) {
      case "{":
        return this.#object(depth + 1);
      case "[":
        return this.#array(depth + 1);
      case '"':
        return this.#string();
      case "t":
        return this.#word("true", true);
      case "f":
        return this.#word("false", false);
      case "n":
        return this.#word("null", null);
      default:
        return this.#number();
    }
  }

  #object(depth: number): Json {
    this.#open(depth);
    const members = new Map<string, Json>();
    if (this.#take("}")) return members;
    do {
      if (this.#peek() !== '"') throw this.#expected("a key in double quotes");
      const key = this.#string();
      if (!this.#take(":")) throw this.#expected('":"');
      const value = this.#value(depth);
      if (this.#options.duplicates === "last" || !members.has(key)) members.set(key, value);
    } while (this.#take(","));
    if (!this.#take("}")) throw this.#expected('"," or "}"');
    return members;
  }

  #array(depth: number): Json {
    this.#open(depth);
    const items: Json[] = [];
    if (this.#take("]")) return items;
    do items.push(this.#value(depth));
    while (this.#take(","));
    if (!this.#take("]")) throw this.#expected('"," or "]"');
    return items;
  }

  #open(depth: number): void {
    if (depth > this.#options.maxDepth) throw this.#options.tooDeep();
    this.#at++;
  }

  #string(): string {
    const text = this.#text;
    const start = this.#at;
    let end = start + 1;
    while (end < text.length && text.charCodeAt(end) !== QUOTE) end += text.charCodeAt(end) === BACKSLASH ? 2 : 1;
    if (end >= text.length) throw this.#fault("a string is not closed");
    let value: string;
    try {
      // Unlike a slice, the parsed string does not keep the whole text alive.
      value = JSON.parse(text.slice(start, end + 1));
    } catch {
      throw this.#fault("a string holds a control character or a bad escape");
    }
    if (!value.isWellFormed()) throw this.#fault("a string holds half of a surrogate pair");
    this.#at = end + 1;
    return value;
  }

  #word(word: string, value: Json): Json {
    if (!this.#text.startsWith(word, this.#at)) throw this.#expected("a value");
    this.#at += word.length;
    return value;
  }

  #number(): Json {
    NUMBER.lastIndex = this.#at;
    const match = NUMBER.exec(this.#text);
    if (match === null) throw this.#expected("a value");
    const [token, fraction, exponent] = match;
    const value = (fraction === undefined && exponent === undefined ? readInteger(token) : null) ?? this.#double(token);
    this.#at += token.length;
    return value;
  }

  #double(token: string): Json {
    const double = Number(token);
    if (!Number.isFinite(double)) throw this.#fault(`the number ${excerpt(token)} is out of range`);
    if (this.#options.exactNumbers && !survivesDouble(token, double)) {
      throw this.#fault(`the number ${excerpt(token)} cannot be stored without loss of precision`);
    }
    return float64(double);
  }

  /** The next character that is not white space. */
  #peek(): string | undefined {
    const text = this.#text;
    while (text.charCodeAt(this.#at) <= SPACE && " \t\n\r".includes(text[this.#at])) this.#at++;
    return text[this.#at];
  }

  #take(punctuation: string): boolean {
    if (this.#peek() !== punctuation) return false;
    this.#at++;
    return true;
  }

  #expected(what: string): Error {
    const found = this.#text.codePointAt(this.#at);
    const description = found === undefined ? "the end of the text" : JSON.stringify(String.fromCodePoint(found));
    return this.#fault(`expected ${what} but found ${description}`);
  }

  #fault(reason: string): Error {
    return this.#options.invalid(`${reason} at character ${this.#at + 1}`);
  }
}

function readInteger(token: string): number | bigint | null {
  const double = Number(token);
  if (Number.isSafeInteger(double)) return double + 0;
  if (token.length > LONGEST_INTEGER_TEXT) return null;
  const integer = BigInt(token);
  return integer >= SMALLEST_INTEGER && integer <= LARGEST_INTEGER ? integer : null;
}

/** Whether printing the double gives back the number that was written. */
function survivesDouble(token: string, double: number): boolean {
  const written = readDecimal(token)?.digits ?? "";
  const [shortest] = Math.abs(double).toExponential().split("e");
  const kept = double === 0 ? "" : shortest.replace(".", "");
  return written.startsWith(kept) && !/[1-9]/.test(written.slice(kept.length));
}
