import { type GqlError, runtimeError } from "../common/errors.ts";
import { didYouMean } from "../common/suggest.ts";
import type { Catalog, IndexDefinition } from "../storage/graph.ts";
import { excerpt } from "../values/strings.ts";
import type { ElementKind, Value } from "../values/value.ts";

const NOUNS = { text: "search", vector: "vector" } as const;

/** The index that a procedure's argument names. */
export function indexNamed(
  name: Value,
  method: keyof typeof NOUNS,
  kind: ElementKind,
  catalog: Catalog,
): IndexDefinition {
  const indexes = catalog.indexes.filter((index) => index.method === method && index.kind === kind);
  const found = indexes.find((index) => index.name === name);
  if (found !== undefined) return found;
  throw noSuchIndex(`${NOUNS[method]} index on ${kind}s`, name, indexes);
}

export function noSuchIndex(noun: string, name: Value, candidates: readonly IndexDefinition[]): GqlError {
  const names = candidates.map((index) => index.name);
  const hint = didYouMean(String(name), names) ?? "SHOW INDEXES lists those that exist.";
  return runtimeError(`There is no ${noun} named ${excerpt(String(name))}`, hint);
}
