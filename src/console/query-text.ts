// What the console needs to know of a query before the service has parsed it.

/** Two dashes before `>` or `(` are an edge of Cypher. */
export const COMMENT = /(?:--(?![>(])|\/\/|#).*|\/\*[\s\S]*?\*\//;
export const STRING = /'(?:[^'\\]|\\[\s\S])*'?|"(?:[^"\\]|\\[\s\S])*"?/;
export const PARAMETER = /[$@](?:[\p{L}\p{M}\p{N}_]+|`[^`\n]+`)/u;

const TOKEN = new RegExp(`(${COMMENT.source})|${STRING.source}|${PARAMETER.source}|\`[^\`]*\`|\\w+|\\S`, "gu");

function tokensOf(query: string): string[] {
  return [...query.matchAll(TOKEN)].filter(([, comment]) => comment === undefined).map(([token]) => token);
}

export function parameterNames(query: string): string[] {
  const parameters = tokensOf(query).filter((token) => /^[$@]./.test(token));
  return [...new Set(parameters.map((token) => token.slice(1).replaceAll("`", "")))];
}

/** The graph that `GRAPH g`, `USE g` or `GRAPH_TABLE(g …)` names. */
export function graphNamedIn(query: string): string | undefined {
  const words = tokensOf(query).filter((token) => !/^(?:\(|IF|NOT|EXISTS)$/i.test(token));
  const before = words.findIndex(
    (word, index) => /^(?:GRAPH|USE|GRAPH_TABLE)$/i.test(word) && words[index - 1] !== ".",
  );
  return before < 0 ? undefined : words[before + 1]?.replaceAll("`", "");
}

export function asksForPlan(query: string): boolean {
  const [first = ""] = tokensOf(query).filter((token) => token.toUpperCase() !== "CYPHER");
  return /^(?:EXPLAIN|PROFILE)$/i.test(first);
}
