import { readDecimal } from "../numeric.ts";
import { excerpt } from "../strings.ts";
import { float64, type Json } from "../value.ts";
import { JsonScanner } from "./scanner.ts";

/** JSON numbers are exact over the ranges of both signed and unsigned 64-bit integers. */
const SMALLEST_INTEGER = -(2n ** 63n);
const LARGEST_INTEGER = 2n ** 64n - 1n;
const LONGEST_INTEGER_TEXT = 20;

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
  readonly #tokens: JsonScanner;
  readonly #options: JsonReaderOptions;

  constructor(text: string, options: JsonReaderOptions) {
    this.#tokens = new JsonScanner(text, options.invalid);
    this.#options = options;
  }

  document(): Json {
    const json = this.#value(0);
    if (this.#tokens.peek() !== undefined) throw this.#tokens.expected("the end of the text");
    return json;
  }

  #value(depth: number): Json {
    const tokens = this.#tokens;
    switch (tokens.peek()) {
      case "{":
        return this.#object(depth + 1);
      case "[":
        return this.#array(depth + 1);
      case '"':
        return tokens.string();
      case "t":
        return tokens.word("true", true);
      case "f":
        return tokens.word("false", false);
      case "n":
        return tokens.word("null", null);
      default:
        return tokens.number(this.#number);
    }
  }

  #object(depth: number): Json {
    this.#open("{", depth);
    const members = new Map<string, Json>();
    if (this.#tokens.take("}")) return members;
    do {
      const key = this.#tokens.key();
      const value = this.#value(depth);
      if (this.#options.duplicates === "last" || !members.has(key)) members.set(key, value);
    } while (this.#tokens.hasMore("}"));
    return members;
  }

  #array(depth: number): Json {
    this.#open("[", depth);
    const items: Json[] = [];
    if (this.#tokens.take("]")) return items;
    do items.push(this.#value(depth));
    while (this.#tokens.hasMore("]"));
    return items;
  }

  #open(bracket: string, depth: number): void {
    if (depth > this.#options.maxDepth) throw this.#options.tooDeep();
    this.#tokens.take(bracket);
  }

  readonly #number = (token: string, isInteger: boolean): Json =>
    (isInteger ? readInteger(token) : null) ?? this.#double(token);

  #double(token: string): Json {
    const double = Number(token);
    if (!Number.isFinite(double)) throw this.#tokens.fault(`the number ${excerpt(token)} is out of range`);
    if (this.#options.exactNumbers && !survivesDouble(token, double)) {
      throw this.#tokens.fault(`the number ${excerpt(token)} cannot be stored without loss of precision`);
    }
    return float64(double);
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
