import { Budget } from "../common/budget.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { sleep } from "../common/timers.ts";
import { answer } from "../protocol/answer.ts";
import { carriedStatements } from "../protocol/carried-statements.ts";
import type { ReplyBody } from "../protocol/formats.ts";
import { pulledStream, type StreamSource } from "../protocol/pulled-stream.ts";
import { rowChunks } from "../protocol/row-stream.ts";
import type { Call } from "../protocol/statements.ts";
import { elementRecords, type GraphStore, type IntegrityReport, type Snapshot } from "../storage/index.ts";
import { ndjsonChunks } from "../transfer/ndjson-writer.ts";
import type { CostLog } from "./cost-log.ts";
import { CpuRenewal } from "./cpu-renewal.ts";
import type { Trace } from "./rpc.ts";

/** A graph's reads: its queries, streams, exports and integrity checks. */
export class Readers {
  openStreams = 0;
  readonly #store: GraphStore;
  readonly #limits: Limits;
  readonly #tenant: string;
  readonly #costLog: CostLog;
  readonly #callSelf: () => Promise<unknown>;

  /** `callSelf` makes any cheap request to this graph's object. */
  constructor(store: GraphStore, limits: Limits, tenant: string, costLog: CostLog, callSelf: () => Promise<unknown>) {
    this.#store = store;
    this.#limits = limits;
    this.#tenant = tenant;
    this.#costLog = costLog;
    this.#callSelf = callSelf;
  }

  query(call: Call, trace: Trace | undefined): ReplyBody | ReadableStream<Uint8Array> {
    if (call.format === "ndjson") return this.#streamQuery(call, trace);
    const budget = new Budget(this.#limits, { tenant: this.#tenant });
    const statements = carriedStatements(call, budget);
    return this.#store.reading(budget, (snapshot) => {
      try {
        return answer(call, statements, snapshot, budget, "object")(snapshot.version);
      } finally {
        this.#costLog.note(trace, budget.steps, snapshot.counters);
      }
    });
  }

  export(): ReadableStream<Uint8Array> {
    this.#checkRoomForStream();
    return pulledStream(this.#unlimited(), this.#tenant, (budget) => {
      const { snapshot, release } = this.#openStream(budget, undefined);
      const renewal = this.#renewal(budget);
      return { chunks: exportChunks(snapshot), release, pause: renewal.pause.bind(renewal) };
    });
  }

  /** Other reads go on meanwhile. The caller holds the writer's turn, since storage is compared with one commit. */
  async checkIntegrity(onProgress: () => void): Promise<IntegrityReport> {
    const budget = new Budget(this.#unlimited(), { tenant: this.#tenant, spansAwaits: true });
    const renewal = this.#renewal(budget);
    const check = this.#store.integrityCheck(budget);
    for (let step = check.next(); ; step = check.next()) {
      if (step.done) return step.value;
      await (renewal.pause() ?? sleep(0));
      budget.touch();
      onProgress();
    }
  }

  #streamQuery(call: Call, trace: Trace | undefined): ReadableStream<Uint8Array> {
    this.#checkRoomForStream();
    return pulledStream(this.#limits, this.#tenant, (budget) => {
      const [statement] = carriedStatements(call, budget);
      const { snapshot, release } = this.#openStream(budget, trace);
      return { chunks: rowChunks(statement, snapshot, budget, "object"), release };
    });
  }

  #checkRoomForStream(): void {
    if (this.openStreams >= this.#limits.openStreams) throw limitExceeded("openStreams", this.#limits);
  }

  /** A method of its own, so that `release` shares no scope with the request's body, and does not keep it alive. */
  #openStream(budget: Budget, trace: Trace | undefined): { snapshot: Snapshot; release: StreamSource["release"] } {
    const snapshot = this.#store.read(budget);
    this.openStreams++;
    const release = (): void => {
      this.openStreams--;
      snapshot.close();
      this.#costLog.note(trace, budget.steps, snapshot.counters);
    };
    return { snapshot, release };
  }

  #renewal(budget: Budget): CpuRenewal {
    return new CpuRenewal(budget, this.#limits.steps, this.#callSelf);
  }

  #unlimited(): Limits {
    return { ...this.#limits, steps: Number.POSITIVE_INFINITY };
  }
}

function* exportChunks(snapshot: Snapshot): Generator<string> {
  for (const chunk of ndjsonChunks(elementRecords(snapshot))) {
    snapshot.pages.budget.step(chunk.length >> 2);
    yield chunk;
  }
}
