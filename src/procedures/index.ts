import { LABELS, PROPERTY_KEYS, RELATIONSHIP_TYPES } from "./catalog.ts";
import { CONNECTIONS } from "./connections.ts";
import type { Procedure } from "./procedure.ts";

/** The registry. The binder, the executor and docs/functions.md need nothing else to know of a procedure. */
export const PROCEDURES: readonly Procedure[] = [LABELS, RELATIONSHIP_TYPES, PROPERTY_KEYS, CONNECTIONS];

export function findProcedure(name: string): Procedure | undefined {
  return PROCEDURES.find((procedure) => procedure.name.toLowerCase() === name.toLowerCase());
}
