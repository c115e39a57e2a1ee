import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  ADMIN_TOKEN,
  bundle,
  type LocalServer,
  type ServerOptions,
  startServer,
  WORKER_NAME,
} from "../../scripts/lib/local-server.ts";
import { post } from "./http.ts";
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

const HEADERS = { authorization: `Bearer ${ADMIN_TOKEN}`, "content-type": "application/json" };

/** A Worker under Miniflare whose storage outlives a restart. */
abstract class Restartable {
  protected server!: LocalServer;
  readonly #persist = mkdtempSync(join(tmpdir(), "durable-gql-bench-"));
  readonly #options: ServerOptions;

  constructor(options: ServerOptions) {
    this.#options = options;
  }

  async restart(): Promise<this> {
    await this.server?.stop();
    this.server = await startServer({ ...this.#options, persist: this.#persist });
    return this;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.server.stop();
    rmSync(this.#persist, { recursive: true });
  }
}

export class Product extends Restartable {
  /** Always with the heap capped as in production. */
  static async start(options: Partial<ServerOptions> & { entry?: string } = {}): Promise<Product> {
    return new Product({ script: await bundle(options.entry), capHeap: true, ...options }).restart();
  }

  get url(): string {
    return `${this.server.url}/v1/tenants/bench`;
  }

  async load(graph: string, body: string | Uint8Array): Promise<{ ms: number; keysWritten: number }> {
    const headers = { ...HEADERS, "content-type": "application/x-ndjson" };
    const { ms, result } = await timed(() => post(`${this.url}/graphs/${graph}/import`, body, headers));
    return { ms, keysWritten: JSON.parse(result).stats.storageWrites };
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

  async integrity(graph: string): Promise<{ ok: boolean; cacheBytes: number }> {
    return (await fetch(`${this.url}/graphs/${graph}/integrity`, { headers: HEADERS })).json();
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
