import { Budget } from "../common/budget.ts";
import type { Limits } from "../common/limits.ts";
import { answer } from "../protocol/answer.ts";
import { bookmarkOf } from "../protocol/bookmark.ts";
import { carriedStatements } from "../protocol/carried-statements.ts";
import type { ReplyBody } from "../protocol/formats.ts";
import type { Call } from "../protocol/statements.ts";
import type { GraphStore, Transaction, Version } from "../storage/index.ts";
import { readDescriptorSet } from "../values/protos/descriptor-set.ts";
import type { CostLog } from "./cost-log.ts";
import { Receipt } from "./receipts.ts";
import type { ReceivedBody } from "./received-body.ts";
import type { ImportRequest, Trace } from "./rpc.ts";
import { runImport } from "./run-import.ts";
import type { SizeGuard } from "./size-guard.ts";

interface Committable {
  commit(alongside: (version: Version) => void): Version;
}

/** A graph's writes, each with its receipt and within its quota. The caller holds the writer's turn. */
export class Writes {
  readonly #kv: SyncKvStorage;
  readonly #store: GraphStore;
  readonly #limits: Limits;
  readonly #tenant: string;
  readonly #costLog: CostLog;
  readonly #sizeGuard: SizeGuard;

  constructor(
    kv: SyncKvStorage,
    store: GraphStore,
    limits: Limits,
    tenant: string,
    costLog: CostLog,
    sizeGuard: SizeGuard,
  ) {
    this.#kv = kv;
    this.#store = store;
    this.#limits = limits;
    this.#tenant = tenant;
    this.#costLog = costLog;
    this.#sizeGuard = sizeGuard;
  }

  query(call: Call, trace: Trace | undefined): ReplyBody {
    const receipt = this.#receipt(call.idempotencyKey, () => `${call.format} ${call.body}`);
    const earlier = receipt?.earlierReply();
    if (earlier !== undefined) return earlier;
    const budget = new Budget(this.#limits, { tenant: this.#tenant });
    const statements = carriedStatements(call, budget);
    const transaction = this.#store.begin(budget);
    try {
      return this.#commit(transaction, transaction, receipt, answer(call, statements, transaction, budget, "object"));
    } finally {
      transaction.rollback();
      this.#costLog.note(trace, budget.steps, transaction.counters);
    }
  }

  async import(request: ImportRequest, body: ReceivedBody): Promise<ReplyBody> {
    const { graph, contentType, mode, options, idempotencyKey } = request;
    const receipt = this.#receipt(idempotencyKey, () => JSON.stringify([contentType, mode, options]));
    const earlier = receipt?.earlierReply();
    if (earlier !== undefined) return earlier;
    const importer = this.#store.beginImport(mode, graph, this.#tenant);
    try {
      const finish = await runImport(importer, request, body, this.#limits);
      return this.#commit(importer, importer.transaction, receipt, finish);
    } finally {
      importer.rollback();
    }
  }

  registerProtos(descriptorSet: Uint8Array): ReplyBody {
    const transaction = this.#store.begin(new Budget(this.#limits, { tenant: this.#tenant }));
    try {
      const protos = readDescriptorSet(descriptorSet, this.#limits);
      transaction.catalog.registerProtos(protos);
      const version = transaction.commit(() => this.#sizeGuard.check());
      return JSON.stringify({ protos: protos.names(), bookmark: bookmarkOf(version) });
    } finally {
      transaction.rollback();
    }
  }

  #receipt(key: string | undefined, request: () => string): Receipt | null {
    return key === undefined ? null : new Receipt(this.#kv, this.#store.name, key, request());
  }

  /** The reply is made inside the commit: by then its keys are counted, and a receipt can keep it. */
  #commit(
    writer: Committable,
    transaction: Transaction,
    receipt: Receipt | null,
    finish: (version: Version) => ReplyBody,
  ): ReplyBody {
    let reply: ReplyBody = "";
    writer.commit((version) => {
      if (transaction.hasAdded) this.#sizeGuard.check();
      const isFull = (): boolean => this.#sizeGuard.isFull;
      reply = receipt === null ? finish(version) : receipt.file(transaction.counters, () => finish(version), isFull);
    });
    return reply;
  }
}
