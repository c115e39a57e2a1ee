import type { FromItem, GqlStatement, Statement } from "./ast.ts";

/** What a part of a query does to its graph, not counting the parts inside it. */
export type Effect = "none" | "reads" | "writes";

type Kind = Statement["kind"] | GqlStatement["kind"] | FromItem["kind"];

/**
 * The one answer to whether a statement writes. It decides which tokens may send the statement, where it runs, whether
 * it gets a transaction, and what the planner may cache. A kind that has no row does not compile.
 */
const EFFECTS: Readonly<Record<Kind, Effect>> = {
  createGraph: "writes",
  dropGraph: "writes",
  createIndex: "writes",
  dropIndex: "writes",
  createConstraint: "writes",
  dropConstraint: "writes",
  insert: "writes",
  merge: "writes",
  set: "writes",
  delete: "writes",

  showIndexes: "reads",
  showConstraints: "reads",
  match: "reads",
  // A procedure is given a reader, and so cannot write.
  callProcedure: "reads",
  tableFunction: "reads",

  gqlQuery: "none",
  sqlQuery: "none",
  optional: "none",
  callQuery: "none",
  showProcedures: "none",
  assert: "none",
  filter: "none",
  letStatement: "none",
  for: "none",
  with: "none",
  yield: "none",
  orderBy: "none",
  limit: "none",
  offset: "none",
  sample: "none",
  // It reads the graph unless a WITH clause defines its name, which analysis.ts works out.
  tablePath: "none",
  unnest: "none",
  zippedUnnest: "none",
  aliasedJoin: "none",
  derivedTable: "none",
  graphTable: "none",
  join: "none",
  sampled: "none",
  pivot: "none",
  unpivot: "none",
};

/** For any node of the syntax tree. Expressions and patterns have no effect of their own. */
export function effectOf(kind: string): Effect {
  return Object.hasOwn(EFFECTS, kind) ? EFFECTS[kind as Kind] : "none";
}
