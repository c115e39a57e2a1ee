export interface Statement {
  readonly query: string;
  readonly params?: Readonly<Record<string, unknown>>;
}

/**
 * Makes a statement in which each interpolated value is a parameter, and never part of the text. Backslashes reach
 * the service as written.
 *
 * @example
 * await client.query(gql`MATCH (p:Person {name: ${name}}) RETURN p.id AS id`);
 */
export function gql(strings: TemplateStringsArray, ...values: unknown[]): Statement {
  const texts = strings.raw.map((text) => text.replace(/\\[\s\S]/g, (pair) => (pair === "\\`" ? "`" : pair)));
  return {
    // The space keeps a word right after the value out of the parameter's name.
    query: texts.reduce((query, text, index) => `${query}$p${index}${/^\w/.test(text) ? " " : ""}${text}`),
    params: Object.fromEntries(values.map((value, index) => [`p${index + 1}`, value])),
  };
}
