import type { BackupStep } from "../backup/index.ts";
import { GqlError } from "../common/errors.ts";
import { sleep } from "../common/timers.ts";
import { type Failure, unwrap } from "../protocol/failure.ts";
import type { ReplyBody } from "../protocol/formats.ts";
import type { Call } from "../protocol/statements.ts";
import type { GraphSummary, ImportMode, IntegrityReport, PageImage, ReplicaUpdate, Version } from "../storage/index.ts";
import type { Env } from "./env.ts";
import { stubFor } from "./placement.ts";
import { platformLimitIn } from "./platform-errors.ts";
import type { GraphSize, SizeQuota, TenantRpc } from "./tenant-rpc.ts";

/** During a deploy a new Worker may call an old object, so these shapes only ever gain optional fields. */

export interface GraphAddress {
  readonly tenant: string;
  /** As the caller spelled it. */
  readonly graph: string;
  /** That of the caller's token, if it is a tenant's. */
  readonly generation?: number;
}

/** What a line in the log says of a request. */
export interface Trace {
  readonly requestId: string;
  readonly tenant: string;
  readonly graph: string;
}

export interface ImportRequest extends GraphAddress {
  readonly contentType: string;
  readonly mode: ImportMode;
  readonly options: readonly (readonly [string, string])[];
  readonly idempotencyKey?: string;
}

/** One part of a restore. The parts of an attempt carry one key, and count from 0. */
export interface RestoreRequest extends GraphAddress {
  readonly key: string;
  readonly part: number;
  readonly hasMore: boolean;
}

/** Sent to the new graph's object. */
export interface CopyRequest extends Omit<RestoreRequest, "hasMore"> {
  readonly from: string;
}

/** It has `nextPart` until the graph is whole, and the rest from then on. */
export interface RestoreReply {
  readonly name: string;
  readonly nextPart?: number;
  readonly nodeCount?: number;
  readonly edgeCount?: number;
  readonly bookmark?: string;
}

export type RecoveryTarget = { readonly at: number } | { readonly undo: string };

export interface RecoveredGraph {
  readonly name: string;
  readonly exists: boolean;
  readonly bookmark?: string;
}

export interface GraphDetails extends GraphSummary {
  readonly sizeBytes: number;
  readonly openStreams: number;
  readonly bookmark: string;
}

export interface PulledPages {
  readonly update: ReplicaUpdate;
  readonly pages: readonly PageImage[];
  readonly storageReads: number;
}

type Outcome<Result> = Promise<Result | Failure>;

export interface GraphRpc {
  run(call: Call, trace?: Trace): Outcome<ReplyBody | ReadableStream<Uint8Array>>;
  /** Each gives whether it changed anything. */
  create(address: GraphAddress, idempotencyKey?: string): Outcome<boolean>;
  drop(address: GraphAddress, idempotencyKey?: string): Outcome<boolean>;
  exists(): Outcome<boolean>;
  /** Whether there is no graph, and none on its way. */
  isVacant(): Outcome<boolean>;
  measure(address: GraphAddress): Outcome<GraphSize | null>;
  adoptQuota(quota: SizeQuota): Outcome<void>;
  describe(): Outcome<GraphDetails>;
  importElements(request: ImportRequest, body: ReadableStream<Uint8Array> | null): Outcome<ReplyBody>;
  exportElements(): Outcome<ReadableStream<Uint8Array>>;
  /** Each is a binary FileDescriptorSet. */
  registerProtos(descriptorSet: Uint8Array): Outcome<ReplyBody>;
  protos(): Outcome<Uint8Array>;
  readBackup(tenant: string, after: string | null): Outcome<BackupStep>;
  restore(request: RestoreRequest, body: ReadableStream<Uint8Array> | null): Outcome<RestoreReply>;
  copy(request: CopyRequest): Outcome<RestoreReply>;
  prepareRecovery(address: GraphAddress, target: RecoveryTarget): Outcome<string>;
  restartForRecovery(): Outcome<void>;
  finishRecovery(address: GraphAddress): Outcome<RecoveredGraph>;
  checkIntegrity(): Outcome<IntegrityReport & { readonly cacheBytes: number }>;
  pull(known: Version | null, keys: readonly number[], maxBytes: number): Outcome<PulledPages>;
}

/** Neither name can hold a slash, so no two addresses share an object. */
function objectName({ tenant, graph }: GraphAddress): string {
  return `${tenant}/${graph.toLowerCase()}`;
}

/** Unlike its name, this tells an object from those of another binding in the same isolate. */
export function objectId(env: Env, address: GraphAddress): string {
  return env.GRAPHS.idFromName(objectName(address)).toString();
}

/** `repeatable`: running it twice does no more than running it once. */
export function callGraph<Result>(
  env: Env,
  address: GraphAddress,
  repeatable: boolean,
  invoke: (graph: GraphRpc) => Outcome<Result>,
): Promise<Result> {
  return callObject(env, env.GRAPHS, objectName(address), repeatable, invoke);
}

export function callTenant<Result>(
  env: Env,
  tenant: string,
  invoke: (tenant: TenantRpc) => Outcome<Result>,
): Promise<Result> {
  return callObject(env, env.TENANTS, tenant, true, invoke);
}

/** The directory of tenants is an object of the tenants' class, under a name that no tenant can have. */
export function callDirectory<Result>(env: Env, invoke: (directory: TenantRpc) => Outcome<Result>): Promise<Result> {
  return callTenant(env, "/directory", invoke);
}

const ATTEMPTS = 3;
const FIRST_BACKOFF_MS = 50;

interface StubError {
  readonly retryable?: boolean;
  readonly overloaded?: boolean;
  readonly durableObjectReset?: boolean;
}

async function callObject<Rpc, Result>(
  env: Env,
  namespace: DurableObjectNamespace,
  name: string,
  repeatable: boolean,
  invoke: (object: Rpc) => Outcome<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      // An error can leave a stub broken, so each attempt has its own.
      return unwrap(await invoke(stubFor(env, namespace, name) as unknown as Rpc));
    } catch (error) {
      const limit = platformLimitIn(error);
      if (limit !== null) throw limit;
      const { retryable, overloaded, durableObjectReset } = (error ?? {}) as StubError;
      if (overloaded) throw new GqlError("unavailable", "The graph has more requests than it can take");
      if (!retryable && !durableObjectReset) throw error;
      if (!retryable || !repeatable || attempt === ATTEMPTS) {
        const hint = repeatable ? undefined : "A write may have been applied. Send an Idempotency-Key to retry safely.";
        throw new GqlError("unavailable", "The graph's object could not be reached", { hint });
      }
      await sleep(FIRST_BACKOFF_MS * 2 ** (attempt - 1) * (1 + Math.random()));
    }
  }
}
