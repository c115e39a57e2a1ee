import type { Context } from "hono";
import type { Lease } from "../common/ledger.ts";
import type { Env } from "../objects/env.ts";
import type { Access } from "./access.ts";

export interface AppEnv {
  Bindings: Env;
  Variables: {
    requestId: string;
    heldBody?: Lease;
    access: Access;
    /** Checked, and one that the caller may use. */
    tenant: string;
  };
}

export type AppContext = Context<AppEnv>;
