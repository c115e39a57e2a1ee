import type { FunctionDeclaration } from "../declare.ts";
import { BUILDERS } from "./builders.ts";
import { CONVERSIONS } from "./converters.ts";
import { EXTRACTORS } from "./extractors.ts";
import { MUTATORS } from "./mutators.ts";

export const JSON_FUNCTIONS: readonly FunctionDeclaration[] = [...BUILDERS, ...EXTRACTORS, ...MUTATORS, ...CONVERSIONS];
