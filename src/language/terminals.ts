import type { Token, TokenKind } from "./token.ts";

/** A class of tokens, which the grammar writes as `%name`. */
export interface Terminal {
  /** For error messages. */
  readonly description: string;
  test(token: Token): boolean;
}

/** Keywords that also name a function. */
const FUNCTION_KEYWORDS = new Set(
  "COLLATE CONTAINS EDGES ELEMENTS FIRST FORMAT IF LAST LEFT MAX MIN OFFSET PATH RANGE RELATIONSHIPS REPLACE RIGHT".split(
    " ",
  ),
);

/** Keywords that can follow an expression or a table, and so cannot be an alias without AS. */
const CLAUSE_KEYWORDS = new Set(
  `ASC BY CALL COLLATE CROSS DELETE DESC DETACH END FILTER FINISH FOR FOREACH FROM FULL GROUP HASH HAVING INNER INSERT JOIN
  LATERAL LEFT LET LIMIT MATCH MERGE NATURAL NEXT NODETACH ON OPTIONAL ORDER OTHERWISE OUTER OVER REMOVE RETURN
  RIGHT SET TABLESAMPLE TO UNWIND USING WINDOW`.split(/\s+/),
);

function ofKind(kind: TokenKind, description: string): Terminal {
  return { description, test: (token) => token.kind === kind };
}

export const string = ofKind("string", "a string");
export const bytes = ofKind("bytes", "a string");
export const integer = ofKind("integer", "an integer");
export const float = ofKind("float", "a number");
export const parameter = ofKind("parameter", "a parameter");

/** A word that is no keyword, or a name in backticks. */
export const identifier = ofKind("identifier", "a name");

export const word: Terminal = {
  description: "a name",
  test: (token) => token.kind === "identifier" || (token.kind === "keyword" && /^\w+$/.test(token.text)),
};

export const name: Terminal = { description: "a name", test: (token) => word.test(token) && !token.reserved };

/** The variable before a map projection's braces. `RECORD {…}` is a literal. */
export const projected: Terminal = {
  description: "a name",
  test: (token) => name.test(token) && token.text !== "RECORD",
};

/** A variable alone in those braces. `COUNT { FINISH }` is a subquery. */
export const fieldVariable: Terminal = {
  description: "a name",
  test: (token) => name.test(token) && token.text !== "FINISH",
};

export const softName: Terminal = {
  description: "a name",
  test: (token) => name.test(token) && !CLAUSE_KEYWORDS.has(token.text),
};

export const callable: Terminal = {
  description: "a name",
  test: (token) => token.kind === "identifier" || FUNCTION_KEYWORDS.has(token.text),
};
