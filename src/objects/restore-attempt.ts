import type { RestoreProgress } from "../backup/index.ts";
import { EXTRA_PREFIX } from "../storage/index.ts";
import type { GraphAddress } from "./rpc.ts";

export const ATTEMPT_KEY = `${EXTRA_PREFIX}restore`;

/** A restore or a copy that has not finished. While this is stored, the object's pages are those of a staged graph. */
export interface RestoreAttempt {
  readonly address: GraphAddress;
  /** The `Idempotency-Key` that all of its parts carry. */
  readonly key: string;
  /** How many parts have been committed. */
  readonly parts: number;
  readonly progress: RestoreProgress;
  /** When it counts as abandoned. */
  readonly expiresAt: number;
  /** For a copy: how much to take in one part, and how often it has had to start again. */
  readonly partBytes: number;
  readonly restarts: number;
}

export function attemptIn(kv: SyncKvStorage): RestoreAttempt | undefined {
  return kv.get<RestoreAttempt>(ATTEMPT_KEY);
}
