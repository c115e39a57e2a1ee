import type { IndexMethodName } from "../graph.ts";
import { BTREE } from "./btree.ts";
import type { IndexMethod } from "./method.ts";
import { TEXT } from "./text/index.ts";
import { VECTOR } from "./vector/index.ts";

export const INDEX_METHODS: Readonly<Record<IndexMethodName, IndexMethod>> = {
  btree: BTREE,
  vector: VECTOR,
  text: TEXT,
};

export function isIndexMethod(name: string): name is IndexMethodName {
  return Object.hasOwn(INDEX_METHODS, name);
}
