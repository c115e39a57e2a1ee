/**
 * Operators are functions with these names: `+ - * / % || & | ^ ~ << >>`, `$negate`, `$plus`, `$like`, `$subscript`,
 * `$offset`, `$ordinal`, `$safe_offset`, `$safe_ordinal`, `$is_distinct_from`, `$is_normalized`, `$is_source_of`,
 * `$is_destination_of`, `$extract`, `$interval`, `$cast_format`, `$collated_order` and `$collated_like`. Each family
 * adds the overloads for its own types.
 */
import type { FunctionDeclaration } from "../declare.ts";
import { ARITHMETIC } from "./arithmetic.ts";
import { BITWISE } from "./bitwise.ts";
import { COLLATED } from "./collated.ts";
import { LIKE } from "./like.ts";

export const OPERATORS: readonly FunctionDeclaration[] = [...ARITHMETIC, ...BITWISE, LIKE, ...COLLATED];
