const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const SPACE = 0x20;

/** The tokens of JSON text. `string`, `word` and `number` start where `peek` stopped. */
export class JsonScanner {
  readonly #text: string;
  readonly #invalid: (reason: string) => Error;
  #at = 0;

  constructor(text: string, invalid: (reason: string) => Error) {
    this.#text = text;
    this.#invalid = invalid;
  }

  /** The next character that is not white space. */
  peek(): string | undefined {
    const text = this.#text;
    while (text.charCodeAt(this.#at) <= SPACE && " \t\n\r".includes(text[this.#at])) this.#at++;
    return text[this.#at];
  }

  take(punctuation: string): boolean {
    if (this.peek() !== punctuation) return false;
    this.#at++;
    return true;
  }

  /** After an item: true at a comma, and false at the closing bracket. */
  hasMore(closing: string): boolean {
    if (this.take(",")) return true;
    if (this.take(closing)) return false;
    throw this.expected(`"," or "${closing}"`);
  }

  /** A member's key and its colon. */
  key(): string {
    if (this.peek() !== '"') throw this.expected("a key in double quotes");
    const key = this.string();
    if (!this.take(":")) throw this.expected('":"');
    return key;
  }

  string(): string {
    const text = this.#text;
    const start = this.#at;
    let end = start + 1;
    while (end < text.length && text.charCodeAt(end) !== QUOTE) end += text.charCodeAt(end) === BACKSLASH ? 2 : 1;
    if (end >= text.length) throw this.fault("a string is not closed");
    let value: string;
    try {
      // Unlike a slice, the parsed string does not keep the whole text alive.
      value = JSON.parse(text.slice(start, end + 1));
    } catch {
      throw this.fault("a string holds a control character or a bad escape");
    }
    if (!value.isWellFormed()) throw this.fault("a string holds half of a surrogate pair");
    this.#at = end + 1;
    return value;
  }

  word<Meaning>(word: string, meaning: Meaning): Meaning {
    if (!this.#text.startsWith(word, this.#at)) throw this.expected("a value");
    this.#at += word.length;
    return meaning;
  }

  /** The scanner moves on only after `read`, so that a fault there points at the number. */
  number<Meaning>(read: (token: string, isInteger: boolean) => Meaning): Meaning {
    NUMBER.lastIndex = this.#at;
    const match = NUMBER.exec(this.#text);
    if (match === null) throw this.expected("a value");
    const [token, fraction, exponent] = match;
    const meaning = read(token, fraction === undefined && exponent === undefined);
    this.#at += token.length;
    return meaning;
  }

  expected(what: string): Error {
    const found = this.#text.codePointAt(this.#at);
    const description = found === undefined ? "the end of the text" : JSON.stringify(String.fromCodePoint(found));
    return this.fault(`expected ${what} but found ${description}`);
  }

  fault(reason: string): Error {
    return this.#invalid(`${reason} at character ${this.#at + 1}`);
  }
}
