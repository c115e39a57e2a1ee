export interface ListItem {
  /** Null for `null`, `NULL` and `None` without quotes. */
  readonly text: string | null;
  readonly isQuoted: boolean;
}

/** About as many numbers as an element can hold. More would only take memory on their way to being refused. */
const MOST_ITEMS = 2 ** 18;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f" };

/**
 * The items of a list in brackets, as JSON, Python and DuckDB write one, or in PostgreSQL's braces. Null if the text is
 * no such list, or holds another.
 */
export function bracketedItems(text: string, delimiter = ","): ListItem[] | null {
  if (!(text.startsWith("[") && text.endsWith("]")) && !(text.startsWith("{") && text.endsWith("}"))) return null;
  const inside = text.slice(1, -1).trim();
  const items: ListItem[] = [];
  for (let at = 0; inside !== "" && at <= inside.length; ) {
    if (items.length === MOST_ITEMS) return null;
    while (inside[at] === " " || inside[at] === "\n") at++;
    const isQuoted = inside[at] === '"' || inside[at] === "'";
    const close = isQuoted ? closingQuote(inside, at) : at;
    const next = inside.indexOf(delimiter, close);
    const end = next < 0 ? inside.length : next;
    const bare = inside.slice(isQuoted ? close + 1 : at, end).trim();
    if (isQuoted ? close === inside.length || bare !== "" : bare === "" || /[[\]{}]/.test(bare)) return null;
    const content = isQuoted ? unescaped(inside.slice(at + 1, close)) : bare;
    if (!content.isWellFormed()) return null;
    items.push({ text: /^(?:null|NULL|None)$/.test(bare) ? null : content, isQuoted });
    at = end + delimiter.length;
  }
  return items;
}

/** The items of `a;b`. A backslash before the delimiter keeps it in the item, as Neptune has it. */
export function delimitedItems(text: string, delimiter: string): string[] {
  const items: string[] = [];
  let started = "";
  for (const piece of text === "" ? [] : text.split(delimiter)) {
    if (piece.endsWith("\\")) {
      started += piece.slice(0, -1) + delimiter;
    } else {
      items.push(started + piece);
      started = "";
    }
  }
  // A backslash at the very end has no delimiter to escape.
  return started === "" ? items : [...items, `${started.slice(0, -delimiter.length)}\\`];
}

function closingQuote(text: string, open: number): number {
  let at = open + 1;
  while (at < text.length && text[at] !== text[open]) at += text[at] === "\\" ? 2 : 1;
  return Math.min(at, text.length);
}

/** The text between the quotes of a string in JSON or Python. */
export function unescaped(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|x([\da-fA-F]{2})|([nrtbf"'/\\]))/g, (_, long, short, character) =>
    character === undefined
      ? String.fromCharCode(Number.parseInt(long ?? short, 16))
      : (ESCAPES[character] ?? character),
  );
}
