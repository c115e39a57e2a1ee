import { DurableObject } from "cloudflare:workers";
import { Budget } from "../common/budget.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { answer } from "../protocol/answer.ts";
import { bookmarkOf } from "../protocol/bookmark.ts";
import { asOutcome, type Failure } from "../protocol/failure.ts";
import type { ReplyBody } from "../protocol/formats.ts";
import { heldBodies, SMALL_BODY_BYTES } from "../protocol/held-bodies.ts";
import { pulledStream } from "../protocol/pulled-stream.ts";
import { rowChunks } from "../protocol/row-stream.ts";
import { type Call, statementsOf } from "../protocol/statements.ts";
import { answerWithoutGraph } from "../protocol/without-graph.ts";
import {
  type Counters,
  DamageError,
  elementRecords,
  GraphStore,
  type IntegrityReport,
  isolateCache,
  newCounters,
  type Snapshot,
  type Version,
} from "../storage/index.ts";
import { ndjsonChunks } from "../transfer/ndjson-writer.ts";
import { type Env, limitsOf } from "./env.ts";
import { objectStorage } from "./object-storage.ts";
import { Receipt } from "./receipts.ts";
import {
  callTenant,
  type GraphAddress,
  type GraphDetails,
  type GraphRpc,
  type ImportRequest,
  type PulledPages,
} from "./rpc.ts";
import { runImport } from "./run-import.ts";
import { Upload } from "./upload.ts";
import { WriterQueue } from "./writer-queue.ts";

const UPGRADE_PAUSE_MS = { more: 50, waiting: 1000 };

interface Committable {
  commit(alongside: (version: Version) => void): Version;
}

/** One graph. Calls come in by RPC, and replies go out encoded. */
export class GraphObject extends DurableObject<Env> implements GraphRpc {
  readonly #limits: Limits;
  readonly #store: GraphStore;
  readonly #writers: WriterQueue;
  #openStreams = 0;

  constructor(ctx: DurableObjectState, env: Env) {
    super(ctx, env);
    this.#limits = limitsOf(env);
    this.#store = new GraphStore(objectStorage(ctx.storage), this.#limits, () => void ctx.storage.setAlarm(Date.now()));
    this.#writers = new WriterQueue(this.#limits.writerWaitMs);
  }

  run(call: Call): Promise<ReplyBody | ReadableStream<Uint8Array> | Failure> {
    return asOutcome<ReplyBody | ReadableStream<Uint8Array>>(() => {
      if (call.writes) return this.#writeInTurn(call);
      if (!call.needsGraph && !this.#store.exists) return answerWithoutGraph(call, this.#limits, "object");
      return this.#read(call);
    });
  }

  /** Upgrades a graph of an earlier format, a step at a time, so that its requests are answered in between. */
  override async alarm(): Promise<void> {
    const { storage } = this.ctx;
    try {
      const status = this.#writers.isTaken ? "waiting" : this.#store.upgrade();
      if (status !== "done") await storage.setAlarm(Date.now() + UPGRADE_PAUSE_MS[status]);
    } catch (error) {
      // Opening the graph may have set the alarm again. The platform retries a few times, and so does the next wake.
      await storage.deleteAlarm();
      if (!(error instanceof DamageError)) throw error;
      console.error(JSON.stringify({ event: "upgrade stopped", message: error.message }));
    }
  }

  create(address: GraphAddress): Promise<boolean | Failure> {
    return asOutcome(() =>
      this.#writers.inTurn(
        () => !this.#store.exists && this.#whileUnsettled(address, () => this.#store.create(address.graph)),
      ),
    );
  }

  drop({ tenant, graph }: GraphAddress): Promise<boolean | Failure> {
    const dropAll = async (): Promise<boolean> => {
      // Nothing else runs between the two, so no reader finds the cache without its storage.
      await this.ctx.blockConcurrencyWhile(async () => {
        await this.ctx.storage.deleteAll();
        this.#store.forget();
      });
      return true;
    };
    return asOutcome(() =>
      this.#writers.inTurn(
        () => this.#store.hasRemains && this.#whileUnsettled({ tenant, graph: this.#store.name ?? graph }, dropAll),
      ),
    );
  }

  exists(): Promise<boolean | Failure> {
    return asOutcome(() => this.#store.hasRemains);
  }

  describe(): Promise<GraphDetails | Failure> {
    return asOutcome(() => ({
      ...this.#store.summary(),
      sizeBytes: this.ctx.storage.sql.databaseSize,
      openStreams: this.#openStreams,
      bookmark: bookmarkOf(this.#store.version),
    }));
  }

  async importElements(request: ImportRequest, body: ReadableStream<Uint8Array> | null): Promise<ReplyBody | Failure> {
    const upload = new Upload(body, this.#limits);
    const load = (): Promise<ReplyBody> => this.#import(request, upload);
    const outcome = await asOutcome(() =>
      this.#writers.inTurn(() => (this.#store.exists ? load() : this.#whileUnsettled(request, load))),
    );
    await upload.drain();
    return outcome;
  }

  exportElements(): Promise<ReadableStream<Uint8Array> | Failure> {
    return asOutcome(() => {
      const snapshot = this.#store.read();
      return this.#stream(ndjsonChunks(elementRecords(snapshot)), snapshot);
    });
  }

  checkIntegrity(): Promise<(IntegrityReport & { cacheBytes: number }) | Failure> {
    return asOutcome(() => ({ cacheBytes: isolateCache.bytes, ...this.#store.checkIntegrity() }));
  }

  pull(known: Version | null, keys: readonly number[], maxBytes: number): Promise<PulledPages | Failure> {
    return asOutcome(() => {
      const counters = newCounters();
      const update = this.#store.changesSince(known);
      return { update, pages: this.#store.pullPages(keys, maxBytes, counters), storageReads: counters.storageReads };
    });
  }

  #read(call: Call): ReplyBody | ReadableStream<Uint8Array> {
    const statements = statementsOf(call, this.#limits);
    const budget = new Budget(this.#limits, { spansAwaits: call.format === "ndjson" });
    const snapshot = this.#store.read(budget);
    if (call.format === "ndjson") return this.#stream(rowChunks(statements[0], snapshot, budget, "object"), snapshot);
    try {
      return answer(call, statements, snapshot, budget, "object")(snapshot.version);
    } finally {
      snapshot.close();
    }
  }

  #stream(chunks: Iterator<string>, snapshot: Snapshot): ReadableStream<Uint8Array> {
    if (this.#openStreams >= this.#limits.openStreams) {
      snapshot.close();
      throw limitExceeded("openStreams", this.#limits);
    }
    this.#openStreams++;
    return pulledStream(chunks, this.#limits, () => {
      this.#openStreams--;
      snapshot.pages.budget.close();
      snapshot.close();
    });
  }

  /** Any number of Workers can send bodies to wait behind one import. */
  async #writeInTurn(call: Call): Promise<ReplyBody> {
    const held = this.#writers.isTaken && call.body.length > SMALL_BODY_BYTES ? heldBodies.share(call) : null;
    try {
      if (held !== null && held.add(call.body.length) > this.#limits.isolateBodyBytes)
        throw limitExceeded("isolateBodyBytes", this.#limits);
      return await this.#writers.inTurn(() => this.#write(call));
    } finally {
      held?.clear();
    }
  }

  #write(call: Call): ReplyBody {
    const receipt = this.#receipt(call.idempotencyKey, () => `${call.format} ${call.body}`);
    const earlier = receipt?.earlierReply();
    if (earlier !== undefined) return earlier;
    const statements = statementsOf(call, this.#limits);
    const budget = new Budget(this.#limits);
    const transaction = this.#store.begin(budget);
    try {
      return commitWithReply(
        transaction,
        transaction.counters,
        receipt,
        answer(call, statements, transaction, budget, "object"),
      );
    } finally {
      transaction.rollback();
    }
  }

  async #import(request: ImportRequest, upload: Upload): Promise<ReplyBody> {
    const { graph, contentType, mode, options, idempotencyKey } = request;
    const receipt = this.#receipt(idempotencyKey, () => JSON.stringify([contentType, mode, options]));
    const earlier = receipt?.earlierReply();
    if (earlier !== undefined) return earlier;
    const importer = this.#store.beginImport(mode, graph);
    try {
      const finish = await runImport(importer, request, upload, this.#limits);
      return commitWithReply(importer, importer.transaction.counters, receipt, finish);
    } finally {
      importer.rollback();
    }
  }

  #receipt(key: string | undefined, request: () => string): Receipt | null {
    return key === undefined ? null : new Receipt(this.ctx.storage.kv, this.#store.name, key, request());
  }

  /** The tenant's list is marked first. Whatever then fails, listing asks this object, and so is right. */
  async #whileUnsettled<Result>(
    { tenant, graph }: GraphAddress,
    change: () => Result | Promise<Result>,
  ): Promise<Result> {
    await callTenant(this.env, tenant, (list) => list.setListing(graph, "unsettled"));
    try {
      return await change();
    } finally {
      const listing = this.#store.hasRemains ? "listed" : "unlisted";
      await callTenant(this.env, tenant, (list) => list.setListing(graph, listing)).catch(() => {});
    }
  }
}

/** The reply is made inside the commit: by then its keys are counted, and a receipt can keep it. */
function commitWithReply(
  writer: Committable,
  counters: Counters,
  receipt: Receipt | null,
  finish: (version: Version) => ReplyBody,
): ReplyBody {
  let reply: ReplyBody = "";
  writer.commit((version) => {
    reply = receipt === null ? finish(version) : receipt.file(counters, () => finish(version));
  });
  return reply;
}
