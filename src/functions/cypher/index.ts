import type { FunctionDeclaration } from "../declare.ts";
import { COMPONENT } from "./components.ts";
import { CYPHER_CONVERSIONS } from "./conversions.ts";
import { CYPHER_DURATIONS } from "./durations.ts";
import { CYPHER_LIBRARY } from "./library.ts";
import { CYPHER_MOMENTS } from "./moments.ts";
import { CYPHER_OPERATORS } from "./operators.ts";

/** The functions and operators that Cypher alone has, or to which it gives a meaning of its own. */
export const CYPHER_FUNCTIONS: readonly FunctionDeclaration[] = [
  ...CYPHER_OPERATORS,
  ...CYPHER_LIBRARY,
  ...CYPHER_CONVERSIONS,
  ...CYPHER_MOMENTS,
  ...CYPHER_DURATIONS,
  COMPONENT,
];
