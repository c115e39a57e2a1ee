import type { ErrorBody } from "../protocol/failure.ts";
import type { Caller } from "../service/caller.ts";

/** The caller of the tools, with what its token allows. */
export interface Agent extends Caller {
  readonly mayWrite: boolean;
  /** The tenant's graphs that it may use. */
  graphNames(): Promise<string[]>;
  /** Within the limits on a request's JSON, and counted in its memory. */
  parseJson(text: string): unknown;
  /** Logs what a tool threw, and gives as much of it as a caller may see. */
  report(thrown: unknown): ErrorBody;
}
