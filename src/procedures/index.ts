import { ALGORITHMS } from "./algorithms/index.ts";
import { AWAIT_PROCEDURES } from "./await-indexes.ts";
import { LABELS, PROPERTY_KEYS, RELATIONSHIP_TYPES } from "./catalog.ts";
import { CONNECTIONS } from "./connections.ts";
import { FULL_TEXT_PROCEDURES } from "./full-text.ts";
import type { Procedure } from "./procedure.ts";
import { VECTOR_PROCEDURES } from "./vectors.ts";

/** The registry. The binder, the executor and docs/functions.md need nothing else to know of a procedure. */
export const PROCEDURES: readonly Procedure[] = [
  ...ALGORITHMS,
  LABELS,
  RELATIONSHIP_TYPES,
  PROPERTY_KEYS,
  CONNECTIONS,
  ...FULL_TEXT_PROCEDURES,
  ...VECTOR_PROCEDURES,
  ...AWAIT_PROCEDURES,
];

export function findProcedure(name: string): Procedure | undefined {
  return PROCEDURES.find((procedure) => procedure.name.toLowerCase() === name.toLowerCase());
}

/** Neo4j's libraries, and the algorithms of Spanner that are not built. */
const OF_OTHER_PRODUCTS =
  /^(?:(?:apoc|db|dbms|gds|tx)\..+|CorrelationClustering|CliqueFinding|(?:Jaccard|Cosine|(?:Common|Total)Neighbors)Similarity)$/i;

/** For a name that is not in the registry: whether it answers `unsupported`, rather than being a mistake. */
export function isUnsupportedProcedure(name: string): boolean {
  return OF_OTHER_PRODUCTS.test(name);
}
