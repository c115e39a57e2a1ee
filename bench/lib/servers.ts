import assert from "node:assert/strict";
import type { ChildProcess } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, relative } from "node:path";
import {
  ADMIN_TOKEN,
  bundle,
  type LocalServer,
  type ServerOptions,
  startServer,
  WORKER_NAME,
} from "../../scripts/lib/local-server.ts";
import { ROOT } from "../../scripts/lib/wrangler.ts";
import { cpuOfProcess, cpuSoFar, type Measured } from "./cpu.ts";
import { post, send } from "./http.ts";
import { timed } from "./timing.ts";

export interface Statement {
  readonly query: string;
  readonly params?: object;
}

export interface Reply {
  readonly columns: readonly { name: string }[];
  readonly rows: unknown[][];
  readonly stats: Record<string, number> & { servedBy: string };
}

export interface GraphDetails {
  readonly nodeCount: number;
  readonly edgeCount: number;
  readonly indexes: readonly unknown[];
  readonly constraints: readonly unknown[];
  readonly sizeBytes: number;
  /** The first release gives neither of these. */
  readonly formatVersion: number;
  readonly upgrading?: boolean;
}

const HEADERS = { authorization: `Bearer ${ADMIN_TOKEN}`, "content-type": "application/json" };

/** Bundles a Worker from the sources of any checkout. */
export function bundleFrom(checkout: string, entry = "src/index.ts"): Promise<string> {
  return bundle(relative(ROOT, join(checkout, entry)));
}

/** Miniflare does not tell its workerd's process id, so the spawn is watched. Start one server at a time. */
async function startWatched(options: ServerOptions): Promise<{ server: LocalServer; pid: number; readyMs: number }> {
  const children: ChildProcess[] = [];
  let spawnedAt = 0;
  const note = (message: unknown): void => {
    children.push((message as { process: ChildProcess }).process);
    spawnedAt = performance.now();
  };
  subscribe("child_process", note);
  const server = await startServer(options).finally(() => unsubscribe("child_process", note));
  const pid = children.findLast((child) => basename(child.spawnfile).startsWith("workerd"))?.pid;
  assert.ok(pid, "Miniflare started no workerd");
  return { server, pid, readyMs: performance.now() - spawnedAt };
}

/** A Worker under Miniflare whose storage outlives a restart. */
abstract class Restartable {
  protected server!: LocalServer;
  /** From the spawn of workerd until it listened. Before that Miniflare works on the bundle, which a deployment does not. */
  readyMs = 0;
  #pid = 0;
  readonly #persist = mkdtempSync(join(tmpdir(), "durable-gql-bench-"));
  #options: ServerOptions;

  constructor(options: ServerOptions) {
    this.#options = options;
  }

  /** With a `script`, this is a deploy: other code on the same storage. */
  async restart(script = this.#options.script): Promise<this> {
    await this.server?.stop();
    return this.#start(script);
  }

  /** Takes a copy of another server's storage, while both are stopped. */
  async copyStorageOf(other: Restartable): Promise<void> {
    await Promise.all([this.server.stop(), other.server.stop()]);
    rmSync(this.#persist, { recursive: true });
    cpSync(other.#persist, this.#persist, { recursive: true });
    await this.#start(this.#options.script);
    await other.#start(other.#options.script);
  }

  /** All that workerd spends while `work` runs: HTTP, the Worker, the object, SQLite and garbage collection. */
  cpu<Result>(work: () => Promise<Result>): Promise<Measured<Result>> {
    return cpuOfProcess(this.#pid, work);
  }

  /** A request that reaches no object, whatever it is answered. */
  async ping(): Promise<void> {
    await send("GET", `${this.server.url}/health`, "", {}).catch(() => {});
  }

  cpuSinceStart(): number {
    return cpuSoFar(this.#pid);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.server.stop();
    rmSync(this.#persist, { recursive: true });
  }

  async #start(script: string): Promise<this> {
    this.#options = { ...this.#options, script };
    const { server, pid, readyMs } = await startWatched({ ...this.#options, persist: this.#persist });
    this.server = server;
    this.#pid = pid;
    this.readyMs = readyMs;
    return this;
  }
}

export class Product extends Restartable {
  /** Always with the heap capped as in production. */
  static async start(checkout: string, entry?: string): Promise<Product> {
    return new Product({ script: await bundleFrom(checkout, entry), capHeap: true }).restart();
  }

  get url(): string {
    return `${this.server.url}/v1/tenants/bench`;
  }

  /** The body is NDJSON, or CSV if there are `csvOptions`. */
  async load(
    graph: string,
    body: string | Uint8Array,
    csvOptions?: Record<string, string>,
  ): Promise<{ ms: number; keysWritten: number; nodes: number; edges: number }> {
    const headers = { ...HEADERS, "content-type": csvOptions ? "text/csv" : "application/x-ndjson" };
    const url = `${this.url}/graphs/${graph}/import?${new URLSearchParams(csvOptions)}`;
    const { ms, result } = await timed(() => post(url, body, headers));
    const { storageWrites, nodesCreated, edgesCreated } = JSON.parse(result).stats;
    return { ms, keysWritten: storageWrites, nodes: nodesCreated, edges: edgesCreated };
  }

  async query(
    graph: string,
    statement: Statement,
    settings: object = {},
  ): Promise<Reply & { ms: number; bookmark: string }> {
    const body = JSON.stringify({ graph, ...statement, ...settings });
    const { ms, result } = await timed(() => post(`${this.url}/query`, body, HEADERS));
    return { ms, ...JSON.parse(result) };
  }

  async batch(graph: string, statements: readonly Statement[]): Promise<{ ms: number; results: Reply[] }> {
    const body = JSON.stringify({ graph, statements });
    // Parsing the reply is timed too, as a peer's time includes building its rows.
    const { ms, result } = await timed(async () => JSON.parse(await post(`${this.url}/batch`, body, HEADERS)));
    return { ms, results: result.results };
  }

  async evict(graph: string): Promise<void> {
    await this.server.miniflare.unsafeEvictDurableObject(WORKER_NAME, "GraphObject", { name: `bench/${graph}` });
  }

  async integrity(graph: string): Promise<{ ok: boolean; problems: unknown[]; cacheBytes: number }> {
    return JSON.parse(await this.#call("GET", `${graph}/integrity`));
  }

  async describe(graph: string): Promise<GraphDetails> {
    return JSON.parse(await this.#call("GET", graph));
  }

  async exportLines(graph: string): Promise<string[]> {
    return (await this.#call("GET", `${graph}/export`)).trimEnd().split("\n");
  }

  async drop(graph: string): Promise<void> {
    await this.#call("DELETE", graph);
  }

  #call(method: string, path: string): Promise<string> {
    return send(method, `${this.url}/graphs/${path}`, "", HEADERS);
  }
}

export class Baseline extends Restartable {
  static async start(): Promise<Baseline> {
    const worker = { durableObjects: { BASELINE: { className: "BaselineObject", useSQLite: true } } };
    return new Baseline({ script: await bundle("bench/lib/baseline-worker.ts"), worker }).restart();
  }

  async load(graph: string, body: Uint8Array): Promise<{ ms: number; keysWritten: number }> {
    const { ms, result } = await timed(() => post(`${this.server.url}/${graph}/load`, body));
    return { ms, keysWritten: JSON.parse(result).rowsWritten };
  }

  async run(graph: string, calls: readonly unknown[][]): Promise<{ ms: number; answers: unknown[] }> {
    const body = JSON.stringify(calls);
    const { ms, result } = await timed(() => post(`${this.server.url}/${graph}/run`, body));
    return { ms, answers: JSON.parse(result) };
  }

  async write(graph: string, call: readonly unknown[]): Promise<{ ms: number; keysWritten: number }> {
    const body = JSON.stringify(call);
    const { ms, result } = await timed(() => post(`${this.server.url}/${graph}/write`, body));
    return { ms, keysWritten: JSON.parse(result).rowsWritten };
  }

  async evict(graph: string): Promise<void> {
    await this.server.miniflare.unsafeEvictDurableObject(WORKER_NAME, "BaselineObject", { name: graph });
  }

  /** The same request as a query's, answered by an object that does nothing. */
  async empty(statement: Statement): Promise<number> {
    const body = JSON.stringify(statement);
    return (await timed(() => post(`${this.server.url}/nothing/empty`, body, HEADERS))).ms;
  }
}

/** Gives the totals over all parts. */
export async function loadParts(
  target: Product | Baseline,
  graph: string,
  parts: Iterable<Uint8Array>,
): Promise<{ ms: number; keysWritten: number }> {
  const total = { ms: 0, keysWritten: 0 };
  for (const part of parts) {
    const { ms, keysWritten } = await target.load(graph, part);
    total.ms += ms;
    total.keysWritten += keysWritten;
  }
  return total;
}
