import { type Place, unsupported } from "../../common/errors.ts";
import type { Definition, IndexKind, Name, SchemaStatement } from "../ast.ts";
import { syntaxError } from "../literals.ts";
import { spelling, type Token } from "../token.ts";
import { type Indexed, type OwnedProperty, type SchemaName, type SchemaPattern, schemaTarget } from "./graph.ts";

// The words of these statements are no keywords, so that `vector`, `search` and `each` stay ordinary names.

/** By the word before INDEX. Neo4j's TEXT index finds what an ordinary one finds. */
const METHODS: Readonly<Record<string, IndexKind | undefined>> = {
  RANGE: "btree",
  BTREE: "btree",
  TEXT: "btree",
  VECTOR: "vector",
  SEARCH: "text",
  FULLTEXT: "text",
};

interface IndexClauses {
  /** Spanner's STORING, which changes nothing here: every property can be read through every index. */
  readonly storing: Token | null;
  /** The property of Spanner's `WHERE property IS NOT NULL`. */
  readonly present: Name | null;
  readonly options: { readonly given: readonly Definition[]; readonly place: Place } | null;
}

export function methodOf(word: Token | null): IndexKind | null {
  if (word === null) return null;
  const method = METHODS[spelling(word)];
  if (method === undefined) throw unsupported(`A ${spelling(word)} index`, word.place);
  return method;
}

export function createIndexOfKind(
  [, [word], , named, target, clauses]: [Token, [Token], Token, SchemaName, Indexed, IndexClauses],
  place: Place,
): SchemaStatement {
  const method = methodOf(word) as IndexKind;
  const { storing, present, options } = clauses;
  const clause = storing ?? present ?? options;
  if (method === "btree" && clause !== null)
    throw unsupported("STORING, WHERE or OPTIONS of an ordinary index", clause.place);
  // These indexes leave out an element that lacks their property anyway.
  const isIndexed = ({ text }: Name): boolean => text.toLowerCase() === present?.text.toLowerCase();
  if (present !== null && !target.properties.some(isIndexed))
    throw unsupported("An index's WHERE on a property that it does not hold", present.place);
  return { kind: "createIndex", method, options: options?.given ?? [], ...named, ...target, place };
}

/** `FOR (n:A) ON EACH [n.a, n.b]`. */
export function eachTarget([, pattern, , word, , properties]: [
  Token,
  SchemaPattern,
  Token,
  Token,
  Token,
  OwnedProperty[],
]): Indexed {
  expectWord(word, "EACH");
  return schemaTarget(pattern, properties);
}

export function storing([word]: [Token]): Token {
  expectWord(word, "STORING");
  return word;
}

function expectWord(word: Token, expected: string): void {
  if (spelling(word) !== expected) throw syntaxError(`Unexpected ${word.value}. Expected ${expected}`, word.place);
}
