import { DurableObject } from "cloudflare:workers";
import type { BackupStep } from "../backup/index.ts";
import type { Limits } from "../common/limits.ts";
import { bookmarkOf } from "../protocol/bookmark.ts";
import { asOutcome, type Failure } from "../protocol/failure.ts";
import type { ReplyBody } from "../protocol/formats.ts";
import { holdingBody } from "../protocol/held-bodies.ts";
import type { Call } from "../protocol/statements.ts";
import { answerWithoutGraph } from "../protocol/without-graph.ts";
import {
  DamageError,
  GraphStore,
  type IntegrityReport,
  isolateCache,
  newCounters,
  type Version,
} from "../storage/index.ts";
import { Backups } from "./backups.ts";
import { CostLog } from "./cost-log.ts";
import type { Database } from "./database.ts";
import { type Env, limitsOf } from "./env.ts";
import { Lifecycle } from "./lifecycle.ts";
import { sqliteDatabase } from "./object-storage.ts";
import { Readers } from "./readers.ts";
import { ReceivedBody } from "./received-body.ts";
import { Recovery } from "./recovery.ts";
import { Restores } from "./restores.ts";
import type {
  CopyRequest,
  GraphAddress,
  GraphDetails,
  GraphRpc,
  ImportRequest,
  PulledPages,
  RecoveredGraph,
  RecoveryTarget,
  RestoreReply,
  RestoreRequest,
  Trace,
} from "./rpc.ts";
import { SizeGuard } from "./size-guard.ts";
import { Spool } from "./spool.ts";
import type { GraphSize, SizeQuota } from "./tenant-rpc.ts";
import { Upload } from "./upload.ts";
import { WriterQueue } from "./writer-queue.ts";
import { Writes } from "./writes.ts";

const UPGRADE_PAUSE_MS = { more: 50, waiting: 1000 };

/** One graph. It hands each call to the part that answers it, and keeps those that write in turn. */
export class GraphObject extends DurableObject<Env> implements GraphRpc {
  readonly #limits: Limits;
  readonly #database: Database;
  readonly #store: GraphStore;
  readonly #writers: WriterQueue;
  readonly #sizeGuard: SizeGuard;
  readonly #lifecycle: Lifecycle;
  readonly #backups: Backups;
  readonly #restores: Restores;
  readonly #recovery: Recovery;
  /** Whose share of the isolate's memory its requests use. */
  readonly #tenant: string;
  readonly #readers: Readers;
  readonly #writes: Writes;
  readonly #spool: Spool;

  constructor(ctx: DurableObjectState, env: Env, database: Database = sqliteDatabase(ctx.storage)) {
    super(ctx, env);
    this.#database = database;
    this.#limits = limitsOf(env);
    this.#store = new GraphStore(database.records, this.#limits, () => void ctx.storage.setAlarm(Date.now()));
    this.#writers = new WriterQueue(this.#limits.writerWaitMs);
    this.#spool = new Spool(database, this.#limits);
    this.#sizeGuard = new SizeGuard(ctx.storage.kv, database, this.#limits, this.#spool);
    this.#lifecycle = new Lifecycle(ctx, env, this.#store, this.#sizeGuard);
    const costLog = new CostLog(env);
    this.#tenant = ctx.id.name?.split("/")[0] ?? ctx.id.toString();
    const callSelf = async (): Promise<unknown> => (env.GRAPHS.get(ctx.id) as unknown as GraphRpc).exists();
    this.#readers = new Readers(this.#store, this.#limits, this.#tenant, costLog, callSelf);
    this.#writes = new Writes(ctx.storage.kv, this.#store, this.#limits, this.#tenant, costLog, this.#sizeGuard);
    this.#backups = new Backups(this.#store, this.#limits);
    this.#restores = new Restores(ctx.storage, database.records, env, this.#store, this.#lifecycle, this.#sizeGuard);
    this.#recovery = new Recovery(ctx, this.#limits, this.#store, this.#lifecycle);
  }

  run(call: Call, trace?: Trace): Promise<ReplyBody | ReadableStream<Uint8Array> | Failure> {
    return asOutcome<ReplyBody | ReadableStream<Uint8Array>>(() => {
      if (call.writes) return this.#writeInTurn(call, trace);
      if (!call.needsGraph && !this.#store.exists)
        return answerWithoutGraph(call, this.#limits, this.#tenant, "object");
      return this.#readers.query(call, trace);
    });
  }

  /**
   * Upgrades a graph of an earlier format, a step at a time, so that its requests are answered in between. Or it clears
   * away a restore that was abandoned.
   */
  override async alarm(): Promise<void> {
    const { storage } = this.ctx;
    if (this.#lifecycle.isStaged && !this.#writers.isTaken) return this.#writers.inTurn(() => this.#restores.expire());
    try {
      const status = this.#writers.isTaken ? "waiting" : this.#store.upgrade();
      if (status === "done") await this.#lifecycle.announceTenant();
      else await storage.setAlarm(Date.now() + UPGRADE_PAUSE_MS[status]);
    } catch (error) {
      // Opening the graph may have set the alarm again. The platform retries a few times, and so does the next wake.
      await storage.deleteAlarm();
      if (!(error instanceof DamageError)) throw error;
      console.error(JSON.stringify({ event: "upgrade stopped", message: error.message }));
    }
  }

  create(address: GraphAddress, idempotencyKey?: string): Promise<boolean | Failure> {
    return asOutcome(() => this.#writers.inTurn(() => this.#lifecycle.create(address, idempotencyKey)));
  }

  drop(address: GraphAddress, idempotencyKey?: string): Promise<boolean | Failure> {
    return asOutcome(() => this.#writers.inTurn(() => this.#lifecycle.drop(address, idempotencyKey)));
  }

  exists(): Promise<boolean | Failure> {
    return asOutcome(() => this.#store.hasRemains);
  }

  isVacant(): Promise<boolean | Failure> {
    return asOutcome(() => !this.#store.hasRemains && !this.#lifecycle.isStaged && !this.#writers.isTaken);
  }

  measure(address: GraphAddress): Promise<GraphSize | null | Failure> {
    return asOutcome(() => {
      if (!this.#store.hasRemains) return null;
      const { name = address.graph, nodeCount, edgeCount } = this.#store.name === null ? {} : this.#store.summary();
      return { name, nodeCount, edgeCount, sizeBytes: this.#database.bytes };
    });
  }

  async adoptQuota(quota: SizeQuota): Promise<void> {
    this.#sizeGuard.adopt(quota, this.#store.hasRemains);
  }

  describe(): Promise<GraphDetails | Failure> {
    return asOutcome(() => ({
      ...this.#store.summary(),
      sizeBytes: this.#database.bytes,
      openStreams: this.#readers.openStreams + this.#backups.openCount,
      bookmark: bookmarkOf(this.#store.version),
    }));
  }

  importElements(request: ImportRequest, body: ReadableStream<Uint8Array> | null): Promise<ReplyBody | Failure> {
    return this.#writeUpload(body, (received) => {
      const load = (): Promise<ReplyBody> => this.#writes.import(request, received);
      return this.#store.exists ? load() : this.#lifecycle.creating(request, load);
    });
  }

  exportElements(): Promise<ReadableStream<Uint8Array> | Failure> {
    return asOutcome(() => this.#readers.export());
  }

  registerProtos(descriptorSet: Uint8Array): Promise<ReplyBody | Failure> {
    return asOutcome(() => this.#writers.inTurn(() => this.#writes.registerProtos(descriptorSet)));
  }

  protos(): Promise<Uint8Array | Failure> {
    return asOutcome(() => {
      const snapshot = this.#store.read();
      snapshot.close();
      return snapshot.catalog.protos.descriptors;
    });
  }

  readBackup(tenant: string, after: string | null): Promise<BackupStep | Failure> {
    return asOutcome(() => this.#backups.step(tenant, after));
  }

  async restore(request: RestoreRequest, body: ReadableStream<Uint8Array> | null): Promise<RestoreReply | Failure> {
    if (this.#lifecycle.isStaged) {
      const failure = await asOutcome(() => this.#writers.inTurn(() => this.#restores.clearReplaced(request)));
      if (failure !== undefined) return failure;
    }
    return this.#writeUpload(body, (received) => this.#restores.restore(request, received.chunks()));
  }

  copy(request: CopyRequest): Promise<RestoreReply | Failure> {
    return asOutcome(() => this.#writers.inTurn(() => this.#restores.copy(request, () => this.#writers.touch())));
  }

  prepareRecovery(address: GraphAddress, target: RecoveryTarget): Promise<string | Failure> {
    return asOutcome(() => this.#writers.inTurn(() => this.#recovery.prepare(address, target)));
  }

  async restartForRecovery(): Promise<void> {
    this.#recovery.restart();
  }

  finishRecovery(address: GraphAddress): Promise<RecoveredGraph | Failure> {
    return asOutcome(() => this.#writers.inTurn(() => this.#recovery.finish(address)));
  }

  checkIntegrity(): Promise<(IntegrityReport & { cacheBytes: number }) | Failure> {
    const check = (): Promise<IntegrityReport> => this.#readers.checkIntegrity(() => this.#writers.touch());
    return asOutcome(async () => ({ cacheBytes: isolateCache.bytes, ...(await this.#writers.inTurn(check)) }));
  }

  pull(known: Version | null, keys: readonly number[], maxBytes: number): Promise<PulledPages | Failure> {
    return asOutcome(() => {
      const counters = newCounters();
      const update = this.#store.changesSince(known);
      return { update, pages: this.#store.pullPages(keys, maxBytes, counters), storageReads: counters.storageReads };
    });
  }

  /** Receives a body, and only then takes the writer's turn. */
  async #writeUpload<Result>(
    body: ReadableStream<Uint8Array> | null,
    write: (received: ReceivedBody) => Promise<Result>,
  ): Promise<Result | Failure> {
    const upload = new Upload(body, this.#limits);
    const received = new ReceivedBody(this.#spool, this.#limits, this.#tenant, () => this.#writers.touch());
    const outcome = await asOutcome(async () => {
      await received.receive(upload);
      return this.#writers.inTurn(() => write(received));
    }).finally(() => received.close());
    await upload.drain();
    return outcome;
  }

  /** Any number of Workers can send bodies to wait behind one import. */
  #writeInTurn(call: Call, trace: Trace | undefined): Promise<ReplyBody> {
    const write = (): Promise<ReplyBody> => this.#writers.inTurn(() => this.#writes.query(call, trace));
    return this.#writers.isTaken ? holdingBody(call.body, this.#limits, this.#tenant, write) : write();
  }
}
