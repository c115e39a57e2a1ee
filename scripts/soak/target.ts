// The loopback server that the soak kills and restarts, and the requests to it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import type { ErrorBody } from "../../src/protocol/failure.ts";
import { ADMIN_TOKEN, type LocalServer, type ServerOptions, startServer, WORKER_NAME } from "../lib/local-server.ts";
import { liveBytes, WITH_INSPECTOR } from "../lib/memory-probe.ts";

const LONGEST_REQUEST_MS = 180_000;
/** An MCP tool's error has no status. These limits and codes are those of a 429 or a 503. */
const BUSY = /^(?:isolate\w+|openStreams|unavailable)$/;

export interface Reply {
  readonly rows: unknown[][];
  readonly ok?: boolean;
  /** Of an MCP tool's result. */
  readonly changes?: Readonly<Record<string, number>>;
}

interface ToolReply {
  readonly result: { readonly structuredContent: Reply & { readonly error?: ErrorBody } };
}

export interface Request {
  readonly body?: string | ReadableStream<Uint8Array>;
  readonly headers?: Readonly<Record<string, string>>;
}

export function random(below: number): number {
  return Math.floor(Math.random() * below);
}

export class Target {
  /** Changes when the server is killed, and again when it is back. It is even while the server is up. */
  life = 0;
  /** How many requests were refused, by the limit or the code of the error. */
  readonly refusals = new Map<string, number>();
  readonly #options: ServerOptions;
  #server: LocalServer;
  #pid = runtimePid();

  private constructor(options: ServerOptions, server: LocalServer) {
    this.#options = options;
    this.#server = server;
  }

  static async start(script: string, persist: string): Promise<Target> {
    const options = { script, persist, capHeap: true, worker: WITH_INSPECTOR };
    return new Target(options, await startServer(options));
  }

  /** Miniflare would start another workerd, so one that has died shows only in the process id. */
  checkAlive(): void {
    assert.equal(runtimePid(), this.#pid, `workerd has died by itself:\n${this.#server.logs.slice(-20).join("\n")}`);
  }

  async killAndRestart(variables: ServerOptions["variables"]): Promise<void> {
    this.checkAlive();
    this.life++;
    process.kill(this.#pid as number, "SIGKILL");
    await this.#server.stop();
    this.#server = await startServer({ ...this.#options, variables });
    this.#pid = runtimePid();
    this.life++;
  }

  liveBytes(): Promise<number> {
    return liveBytes(this.#server);
  }

  /** False if the object was asleep already, or the server went down. */
  evict(tenant: string, graph: string): Promise<boolean> {
    return this.#server.miniflare
      .unsafeEvictDurableObject(WORKER_NAME, "GraphObject", { name: `${tenant}/${graph}` })
      .then(
        () => true,
        () => false,
      );
  }

  /** Null if the server was down or went down. */
  fetch(tenant: string, path: string, { body, headers }: Request = {}): Promise<Response | null> {
    return fetch(`${this.#server.url}/v1/tenants/${tenant}${path}`, {
      method: body === undefined ? "GET" : "POST",
      body,
      headers: { authorization: `Bearer ${ADMIN_TOKEN}`, "content-type": "application/json", ...headers },
      signal: AbortSignal.timeout(LONGEST_REQUEST_MS),
      duplex: "half",
    } as RequestInit).catch(() => null);
  }

  /** Null also if the request was refused for now. Then nobody knows whether a write was applied. */
  async send(tenant: string, path: string, request: Request = {}): Promise<Reply | null> {
    const response = await this.fetch(tenant, path, request);
    const text = await response?.text().catch(() => null);
    if (response === null || typeof text !== "string") return null;
    // An MCP reply is one server-sent event.
    const reply = JSON.parse(text.slice(text.indexOf("{")));
    if (response.status === 200) return reply;
    assert.ok([429, 503].includes(response.status), `${tenant}${path}: ${text}`);
    return this.#refused(reply.error.limit ?? reply.error.code);
  }

  /** Calls an MCP tool. Null as for `send`. */
  async callTool(tenant: string, name: string, input: object): Promise<Reply | null> {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name, arguments: input } });
    const reply = await this.send(tenant, "/mcp", { body, headers: { accept: "application/json, text/event-stream" } });
    if (reply === null) return null;
    const { error, ...result } = (reply as unknown as ToolReply).result.structuredContent;
    if (error === undefined) return result;
    assert.match(error.limit ?? error.code, BUSY, `${name}: ${error.message}`);
    return this.#refused(error.limit ?? error.code);
  }

  async checkIntegrity(tenant: string, graph: string): Promise<void> {
    const report = await this.send(tenant, `/graphs/${graph}/integrity`);
    assert.equal(report?.ok, true, `The integrity check failed: ${JSON.stringify(report)}`);
  }

  query(tenant: string, graph: string, query: string, params = {}, headers = {}): Promise<Reply | null> {
    return this.send(tenant, "/query", { body: JSON.stringify({ graph, query, params }), headers });
  }

  stop(): Promise<void> {
    return this.#server.stop();
  }

  #refused(reason: string): null {
    this.refusals.set(reason, (this.refusals.get(reason) ?? 0) + 1);
    return null;
  }
}

/** The workerd that this process started. */
function runtimePid(): number | undefined {
  const own = execFileSync("ps", ["-A", "-o", "pid=,ppid=,comm="], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .find(([, parent, name]) => Number(parent) === process.pid && name.includes("workerd"));
  return own && Number(own[0]);
}
