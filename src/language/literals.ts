import type { DialectRules } from "../common/dialect.ts";
import { GqlError, type Place } from "../common/errors.ts";

const ESCAPE = /\\(?:[0-7]{3}|[xX][\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|U[\da-fA-F]{6}|[\s\S])/g;
/** Those that only a regular expression would hold. ISO queries write them for `=~` with one backslash. */
const PATTERN_ESCAPE = /^\\[-.+*^$|()[\]{}dDsSwW]$/;
const CONTROL_CHARACTERS = new Map(Object.entries({ a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" }));
const SELF_ESCAPING = "\\?\"'`";

export function syntaxError(message: string, place: Place, hint?: string): GqlError {
  return new GqlError("syntax_error", message, { place, hint });
}

export type QuoteStyle = Pick<DialectRules, "quotes" | "patternStrings">;

/** The contents of a quoted token. Those of a bytes literal come as one character for each byte. */
export function unquote(source: string, place: Place, style: QuoteStyle): string {
  const doublesQuotes = style.quotes === "doubled";
  const opening = source.search(/['"`]/);
  const prefix = source.slice(0, opening).toLowerCase();
  const quote = source[opening];
  const width = !doublesQuotes && source.length >= opening + 6 && source.startsWith(quote.repeat(3), opening) ? 3 : 1;
  let body = source.slice(opening + width, -width);
  if (doublesQuotes) {
    const pairs = new RegExp(prefix === "@" ? quote + quote : `\\\\[\\s\\S]|${quote}${quote}`, "g");
    body = body.replace(pairs, (pair) => (pair[0] === quote ? quote : pair));
  }
  const isBytes = prefix.includes("b");
  if (isBytes) body = Array.from(new TextEncoder().encode(body), (byte) => String.fromCharCode(byte)).join("");
  const read = (sequence: string): string =>
    style.patternStrings && PATTERN_ESCAPE.test(sequence) ? sequence : unescaped(sequence, isBytes, place);
  const text = /[r@]/.test(prefix) ? body : body.replace(ESCAPE, read);
  if (!text.isWellFormed()) throw syntaxError("This string holds half of a surrogate pair", place);
  return text;
}

function unescaped(sequence: string, isBytes: boolean, place: Place): string {
  const letter = sequence[1];
  if (sequence.length === 2) {
    const character = SELF_ESCAPING.includes(letter) ? letter : CONTROL_CHARACTERS.get(letter);
    if (character !== undefined) return character;
  } else {
    const code = /\d/.test(letter) ? Number.parseInt(sequence.slice(1), 8) : Number.parseInt(sequence.slice(2), 16);
    const isUnicode = letter === "u" || letter === "U";
    if (isUnicode ? !isBytes && code <= 0x10ffff : code <= 0xff) return String.fromCodePoint(code);
  }
  throw syntaxError(
    `${sequence.toWellFormed()} is not an escape sequence`,
    place,
    "Write \\\\ for a backslash, or use a raw string: r'…'.",
  );
}
