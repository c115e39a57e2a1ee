import type { Dialect } from "../common/dialect.ts";
import type { Limits } from "../common/limits.ts";
import { Lru } from "../common/lru.ts";
import { type ParsedQuery, parse } from "../language/index.ts";

export interface Prepared extends ParsedQuery {
  /** Names this parse in the plan cache. */
  readonly serial: number;
  readonly textLength: number;
}

/** In characters of query text; a tree takes some tens of bytes for each. */
const CAPACITY = 96 * 1024;
const ENTRY_OVERHEAD = 64;

/** A parse depends on nothing but its text, so tenants can share it: only one who sends the text gets it back. */
const parses = new Lru<string, { readonly dialect: Dialect | undefined; readonly prepared: Prepared }[]>(CAPACITY);
/** The last text too long for the cache, which one request prepares twice: to route it and to run it. */
let oversized:
  | WeakRef<{ readonly text: string; readonly dialect: Dialect | undefined; readonly prepared: Prepared }>
  | undefined;
let serial = 0;

export function prepare(text: string, dialect: Dialect | undefined, limits: Limits): Prepared {
  const variants = parses.get(text) ?? [];
  for (const variant of variants) if (variant.dialect === dialect) return variant.prepared;
  const last = oversized?.deref();
  if (last?.text === text && last.dialect === dialect) return last.prepared;

  const prepared = { ...parse(text, dialect, limits), serial: serial++, textLength: text.length };
  const weight = (variants.length + 1) * (text.length + ENTRY_OVERHEAD);
  if (weight > CAPACITY / 4) oversized = new WeakRef({ text, dialect, prepared });
  else parses.set(text, [...variants, { dialect, prepared }], weight);
  return prepared;
}
