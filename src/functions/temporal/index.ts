import type { FunctionDeclaration } from "../declare.ts";
import { ARITHMETIC } from "./arithmetic.ts";
import { CONSTRUCTORS } from "./constructors.ts";
import { EXTRACTORS } from "./extract.ts";
import { FORMATTERS } from "./formatting.ts";
import { INTERVALS } from "./intervals.ts";
import { MONTH_FUNCTIONS } from "./months.ts";
import { PERIOD_FUNCTIONS } from "./periods.ts";
import { SERIES } from "./series.ts";

export const TEMPORAL_FUNCTIONS: readonly FunctionDeclaration[] = [
  ...CONSTRUCTORS,
  ...ARITHMETIC,
  ...PERIOD_FUNCTIONS,
  ...MONTH_FUNCTIONS,
  ...EXTRACTORS,
  ...FORMATTERS,
  ...SERIES,
  ...INTERVALS,
];
