import type { DialectRules } from "../../common/dialect.ts";

const when = (rules: DialectRules): boolean => rules.cypherLibrary;

/** An overload that Cypher has besides the others of its name. */
export const ADDED = { when } as const;
/** One that takes the place of another with the same parameters. */
export const PREFERRED = { when, priority: "preferred" } as const;
/** One of those that are all that the name means in Cypher. */
export const SOLE = { when, priority: "sole" } as const;
