/** The syntax tree: read-only plain data. Names are as written, with their quotes taken off. */
export type * from "./ast/expression.ts";
export type * from "./ast/gql.ts";
export type * from "./ast/pattern.ts";
export type * from "./ast/select.ts";
export type * from "./ast/statement.ts";
