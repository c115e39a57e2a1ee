import type { FunctionDeclaration } from "../declare.ts";
import { BUILDING } from "./building.ts";
import { ENCODING } from "./encoding.ts";
import { FORMAT } from "./format.ts";
import { REGEXP_FUNCTIONS } from "./regexp.ts";
import { SEARCHING } from "./searching.ts";
import { SLICING } from "./slicing.ts";

export const STRING_FUNCTIONS: readonly FunctionDeclaration[] = [
  ...SEARCHING,
  ...SLICING,
  ...BUILDING,
  ...REGEXP_FUNCTIONS,
  FORMAT,
  ...ENCODING,
];
