import type { FunctionDeclaration } from "../declare.ts";
import { BUILDING } from "./building.ts";
import { ENCODING } from "./encoding.ts";
import { FORMAT } from "./format.ts";
import { REGEXP_FUNCTIONS } from "./regexp.ts";
import { REGEXP_EXTRACT_GROUPS } from "./regexp-groups.ts";
import { SEARCHING } from "./searching.ts";
import { SLICING } from "./slicing.ts";

export const STRING_FUNCTIONS: readonly FunctionDeclaration[] = [
  ...SEARCHING,
  ...SLICING,
  ...BUILDING,
  ...REGEXP_FUNCTIONS,
  REGEXP_EXTRACT_GROUPS,
  FORMAT,
  ...ENCODING,
];
