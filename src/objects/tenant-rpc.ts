import type { Failure } from "../protocol/failure.ts";

/** The calls to a tenant's object. As in `rpc.ts`, these shapes only ever gain optional fields. */

type Outcome<Result> = Promise<Result | Failure>;

/** `unsettled`: the graph is being created or dropped, or was when something failed. Only it knows which came about. */
export type Listing = "listed" | "unsettled" | "unlisted";

/** Whose graph is about to be created. */
export interface Applicant {
  readonly tenant: string;
  /** That of the caller's token. */
  readonly generation?: number;
}

export interface Quota {
  readonly graphs?: number;
  readonly graphBytes?: number;
}

/** A graph's copy of `graphBytes`. Copies can arrive in any order, and the highest revision wins. */
export interface SizeQuota {
  readonly revision: number;
  readonly bytes: number | null;
}

/** One page of a list. `next`, passed as `after`, gives the page that follows. */
export interface Page<Item> {
  readonly items: readonly Item[];
  readonly next?: string;
}

export interface GraphSize {
  readonly name: string;
  readonly sizeBytes: number;
  /** Left out for a graph that is too damaged to open. */
  readonly nodeCount?: number;
  readonly edgeCount?: number;
}

export interface TokenRecord {
  readonly id: string;
  readonly scope: "read" | "write";
  readonly graph?: string;
  readonly expiresAt: string;
}

/** A creation or a drop that came with an `Idempotency-Key`. */
export interface KeyedCommand {
  readonly graph: string;
  readonly key: string;
  readonly command: "create" | "drop";
}

/** What the first attempt of a keyed command found, and whether it got to its end. */
export interface CommandRecord {
  /** The graph's incarnation, or null if there was no graph. */
  readonly found: string | null;
  readonly isDone: boolean;
}

export interface TenantRpc {
  /** With an `applicant`, it fails unless the tenant may have this graph. */
  setListing(graph: string, listing: Listing, applicant?: Applicant): Outcome<SizeQuota | undefined>;
  listGraphs(tenant: string): Outcome<string[]>;
  /** Gives the command's record. An earlier one stands, unless this one marks it as done. */
  recordCommand(command: KeyedCommand, record: CommandRecord): Outcome<CommandRecord>;

  /** Gives the tenant's generation, which the token must carry. */
  recordToken(tenant: string, token: TokenRecord): Outcome<number>;
  listTokens(after?: string): Outcome<Page<TokenRecord>>;
  revokeToken(id: string, forgetAfter: number): Outcome<void>;
  isRevoked(id: string, holder?: Applicant): Outcome<boolean>;

  /** Puts the tenant in the directory, if it has graphs and is not there. */
  announce(tenant: string): Outcome<void>;
  quota(): Outcome<Quota>;
  setQuota(tenant: string, quota: Quota): Outcome<void>;
  /** These three call one page of graphs each, since one invocation may make only so many calls. */
  measureGraphs(tenant: string, after?: string): Outcome<Page<GraphSize>>;
  spreadQuota(tenant: string, after?: string): Outcome<Page<void>>;
  dropGraphs(tenant: string): Outcome<string[]>;
  /** Starts the next generation, and gives its number. */
  endTokens(): Outcome<number>;
  /** Clears a part of what is left, and leaves the directory. False if there is more to drop or to clear. */
  finishRemoval(tenant: string): Outcome<boolean>;

  /** These two are for the directory's object alone. */
  setInDirectory(tenant: string, isListed: boolean): Outcome<void>;
  listTenants(after?: string): Outcome<Page<string>>;
}
