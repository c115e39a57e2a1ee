export type Dialect = "googlesql" | "iso";
