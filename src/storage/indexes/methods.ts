import type { IndexMethodName } from "../catalog/schema.ts";
import { BTREE } from "./btree.ts";
import type { IndexMethod } from "./method.ts";

export const INDEX_METHODS: Readonly<Record<IndexMethodName, IndexMethod>> = { btree: BTREE };
