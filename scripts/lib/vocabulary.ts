// The words that the console and the shell complete, taken from the grammar and the registries when they are built.
import type { Vocabulary } from "../../src/console/vocabulary.ts";
import { FAMILIES } from "../../src/functions/families.ts";
import { WINDOW_FUNCTION_NAMES } from "../../src/functions/window/index.ts";
import { Grammar } from "../../src/language/grammar.ts";
import { PROCEDURES } from "../../src/procedures/index.ts";

/** The grammar reads these as names, and its builders check them. */
const OTHER_KEYWORDS = ["CYPHER", "SEARCH", "VECTOR"];

const functionNames = FAMILIES.flatMap(({ functions }) => functions.flatMap(({ names }) => names));

export const vocabulary: Vocabulary = {
  // One letter, such as the E of an exponent, is far more often a variable.
  keywords: [...new Set([...new Grammar().keywords, ...OTHER_KEYWORDS])].filter((word) => word.length > 1),
  // An operator's name starts with $.
  functions: [...new Set([...functionNames, ...WINDOW_FUNCTION_NAMES])].filter((name) => !name.startsWith("$")),
  procedures: PROCEDURES.map(({ name, summary, parameters, columns }) => ({
    name,
    summary,
    required: parameters.filter(({ fallback }) => fallback === undefined).map((parameter) => parameter.name),
    optional: parameters.filter(({ fallback }) => fallback !== undefined).map((parameter) => parameter.name),
    columns: columns.map((column) => column.name),
  })),
};
