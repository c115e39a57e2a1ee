// Neo4j builds indexes in the background, so its scripts wait for them. Here an index is always up to date.
import { INT64, STRING } from "../values/type.ts";
import { noSuchIndex } from "./index-named.ts";
import type { Procedure, ProcedureParameter } from "./procedure.ts";

const TIMEOUT: ProcedureParameter = { name: "timeoutseconds", type: INT64, fallback: 300 };

/** They have no columns, and give one empty row, so that the incoming row goes on. */
export const AWAIT_PROCEDURES: readonly Procedure[] = [
  {
    name: "db.awaitIndexes",
    summary: "Does nothing, since an index is ready once it is created.",
    parameters: [TIMEOUT],
    columns: [],
    run: () => [[]],
  },
  {
    name: "db.awaitIndex",
    summary: "Fails unless the index exists.",
    parameters: [{ name: "indexname", type: STRING }, TIMEOUT],
    columns: [],
    run([name], { catalog: { indexes } }) {
      if (!indexes.some((index) => index.name === name)) throw noSuchIndex("index", name, indexes);
      return [[]];
    },
  },
  {
    name: "db.index.fulltext.awaitEventuallyConsistentIndexRefresh",
    summary: "Does nothing, since an index changes in the same transaction as its elements.",
    parameters: [],
    columns: [],
    run: () => [[]],
  },
];
