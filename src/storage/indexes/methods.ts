import { type Place, unsupported } from "../../common/errors.ts";
import type { IndexMethodName } from "../graph.ts";
import { BTREE } from "./btree.ts";
import type { IndexMethod } from "./method.ts";
import { TEXT } from "./text/index.ts";

/** Null for a method that is not built. */
const INDEX_METHODS: Readonly<Record<IndexMethodName, IndexMethod | null>> = {
  btree: BTREE,

  vector: null,

  text: TEXT,
};

export function indexMethod(name: IndexMethodName, place?: Place): IndexMethod {
  const method = INDEX_METHODS[name];
  if (method === null) throw unsupported(`A ${name} index`, place);
  return method;
}

export function isIndexMethod(name: string): name is IndexMethodName {
  return Object.hasOwn(INDEX_METHODS, name);
}
