import { GqlError } from "../common/errors.ts";
import { describeKey } from "./keys.ts";

/** Storage does not hold what was written to it. No query absorbs this, and no retry mends it. */
export class DamageError extends GqlError {
  /** Such as "The record segments/17 is missing". */
  readonly fault: string;

  constructor(graph: string | null, fault: string) {
    const subject = graph === null ? "This graph" : `The graph ${graph}`;
    super("internal", `${subject} is damaged, and must be restored from a backup. ${fault}`, {
      hint:
        "The integrity check lists all of the damage. " +
        "Recover the graph to a time before it, or drop the graph and restore a backup.",
    });
    this.fault = fault;
  }
}

export function missingRecord(graph: string | null, key: number): DamageError {
  return new DamageError(graph, `The record ${describeKey(key)} is missing`);
}
