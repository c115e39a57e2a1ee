import { checkSlots, type Slot } from "./template-faults.ts";

export interface Statement {
  readonly query: string;
  readonly params?: Readonly<Record<string, unknown>>;
}

/** Text, or a value that is sent as a parameter. */
type Part = string | { readonly value: unknown };

interface Fragment {
  readonly parts: readonly Part[];
  readonly slots: readonly Slot[];
}

/** Only what is listed here is spliced in as text, so no data that looks like a statement can pass for one. */
const fragments = new WeakMap<object, Fragment>();

/** A comment on a fragment's last line would swallow the rest of the line that it is spliced into. */
const LINE_COMMENT = /--|\/\/|#/;

/** What could end a name, or a string or a comment that the name was put into by mistake. */
const UNSAFE_IN_NAME = /[\\`'"*/\p{Cc}\u2028\u2029]/gu;

/**
 * Makes a statement in which each interpolated value is a parameter, and never part of the text. What `gql` itself
 * made is a fragment, and is spliced in with its own parameters. Backslashes reach the service as written.
 *
 * @example
 * const filter = name === undefined ? gql`` : gql`WHERE p.name = ${name}`;
 * await client.query(gql`MATCH (p:Person) ${filter} RETURN p.id AS id`);
 */
export function gql(strings: TemplateStringsArray, ...values: unknown[]): Statement {
  if (strings?.raw === undefined) throw new TypeError("gql is a tag: write gql`…`, with no parentheses");
  const texts = strings.raw.map((text) => text.replace(/\\[\s\S]/g, (pair) => (pair === "\\`" ? "`" : pair)));
  return fragmentOf(texts.flatMap((text, index) => (index === 0 ? [text] : [...partsOf(values[index - 1]), text])));
}

/**
 * A label, a property's name or a variable, quoted so that any text is safe to pass.
 *
 * @example
 * gql`MATCH (n:${gql.identifier(label)}) RETURN n.${gql.identifier(property)} AS value`;
 */
gql.identifier = (name: string): Statement => {
  if (typeof name !== "string" || name === "") throw new TypeError("gql.identifier needs a string that is not empty");
  const escaped = name.replace(UNSAFE_IN_NAME, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return fragmentOf([`\`${escaped}\``]);
};

/**
 * Fragments or values one after another, by default with commas between them.
 *
 * @example
 * gql`MATCH (p:Person) WHERE ${gql.join(conditions, gql` AND `)} RETURN p`;
 */
gql.join = (items: readonly unknown[], separator: Statement = gql`, `): Statement => {
  if (!isFragment(separator)) throw new TypeError("The separator of gql.join must be a fragment, such as gql` AND `");
  const between = partsOf(separator);
  return fragmentOf(items.flatMap((item, index) => (index === 0 ? partsOf(item) : [...between, ...partsOf(item)])));
};

export function isFragment(value: unknown): value is Statement {
  return fragments.has(value as object);
}

/** Checked when a statement is sent and not when it is made, since a fragment may be made and then left out. */
export function checkTemplate(statement: Statement): void {
  const slots = fragments.get(statement)?.slots ?? [];
  if (slots.length > 0) checkSlots(statement.query, slots);
}

function partsOf(value: unknown): readonly Part[] {
  const parts = fragments.get(value as object)?.parts;
  if (parts === undefined) return [{ value }];
  const { query } = value as Statement;
  return LINE_COMMENT.test(query.slice(query.lastIndexOf("\n") + 1)) ? [...parts, "\n"] : parts;
}

/** A fragment that is used twice keeps its parameters' names, so that GROUP BY sees one expression in both places. */
function fragmentOf(parts: readonly Part[]): Statement {
  const names = new Map<Part, string>();
  const params: Record<string, unknown> = {};
  const slots: Slot[] = [];
  let query = "";
  let followsParameter = false;
  for (const part of parts) {
    if (part === "") continue;
    if (typeof part === "string") {
      // The space keeps a word right after the value out of the parameter's name.
      query += followsParameter && /^[\w\u00aa-\uffff]/.test(part) ? ` ${part}` : part;
    } else {
      const name = names.get(part) ?? `p${names.size + 1}`;
      names.set(part, name);
      params[name] = part.value;
      slots.push({ value: part.value, start: query.length, end: query.length + name.length + 1 });
      query += `$${name}`;
    }
    followsParameter = typeof part !== "string";
  }
  const statement = { query, params };
  fragments.set(statement, { parts, slots });
  return statement;
}
