import type { Env } from "../objects/env.ts";
import type { GraphAddress } from "../objects/rpc.ts";

/** Who is asking, whichever route the request came by. */
export interface Caller {
  readonly env: Env;
  readonly tenant: string;
  readonly requestId: string;
  /** The only way to a graph's object. It fails unless the name is valid and the caller may use the graph that way. */
  addressOf(graph: string, writes: boolean): GraphAddress;
  /** Asked for only when a request writes. */
  idempotencyKey(): string | undefined;
}
