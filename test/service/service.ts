import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, onTestFinished, vi } from "vitest";
import { ADMIN_TOKEN, bundle, startServer, WORKER_NAME } from "../../scripts/lib/local-server.ts";

export { ADMIN_TOKEN };

export const node = (id, labels = ["N"], properties = {}) => ({ kind: "node", id, labels, properties });
export const edge = (source, target, labels = ["E"], properties = {}) => ({
  kind: "edge",
  labels,
  source,
  target,
  properties,
});
export const ndjson = (elements) => elements.map((element) => JSON.stringify(element)).join("\n");
export const times = (length, make) => Array.from({ length }, (_, index) => make(index));
export const seedFile = (name) => readFileSync(new URL(`../../seed/${name}.ndjson`, import.meta.url), "utf8");

/** Repeats a check until it passes. Its timeout only has to catch a hang. */
export const eventually = (check) => vi.waitFor(check, { timeout: 100_000 });

/** A `script` for a service that `steer` can control. */
export const steeredWorker = () => bundle("test/service/steered-worker.ts");

/** One tenant's routes, as one token's holder sees them. */
export class Api {
  readonly service;
  readonly tenant;
  readonly token;

  constructor(service, tenant, token) {
    this.service = service;
    this.tenant = tenant;
    this.token = token;
  }

  fetch(method, path, { headers = {}, ...init } = {}) {
    const all = { authorization: `Bearer ${this.token}`, "content-type": "application/json", ...headers };
    return fetch(`${this.service.url}/v1/tenants/${this.tenant}${path}`, {
      method,
      headers: all,
      duplex: "half",
      ...init,
    });
  }

  async call(method, path, body = undefined, headers = {}) {
    const isData = body !== undefined && Object.getPrototypeOf(body) === Object.prototype;
    const response = await this.fetch(method, path, { body: isData ? JSON.stringify(body) : body, headers });
    return { status: response.status, headers: response.headers, ...(await response.json()) };
  }

  query(query, more = {}, headers = {}) {
    return this.call("POST", "/query", { query, graph: "g", ...more }, headers);
  }

  async rows(query, more = {}) {
    const reply = await this.query(query, more);
    expect(reply.error).toBeUndefined();
    return reply.rows;
  }

  batch(queries, more = {}) {
    return this.call("POST", "/batch", { graph: "g", statements: queries.map((query) => ({ query })), ...more });
  }

  stream(query, init = {}) {
    const body = JSON.stringify({ query, graph: "g" });
    return this.fetch("POST", "/query", { body, headers: { accept: "application/x-ndjson" }, ...init });
  }

  import(body, path = "/graphs/g/import", headers = {}) {
    return this.call("POST", path, Array.isArray(body) ? ndjson(body) : body, {
      "content-type": "application/x-ndjson",
      ...headers,
    });
  }

  async export(graph = "g") {
    return (await this.fetch("GET", `/graphs/${graph}/export`)).text();
  }

  async graphNames() {
    return (await this.call("GET", "/graphs")).graphs.map(({ name }) => name);
  }

  async holder(grant) {
    const { token, id } = await this.call("POST", "/tokens", grant);
    return Object.assign(new Api(this.service, this.tenant, token), { id });
  }

  async evict(graph = "g") {
    const name = `${this.tenant}/${graph}`;
    await this.service.server.miniflare
      .unsafeEvictDurableObject(WORKER_NAME, "GraphObject", { name })
      .catch((error) => {
        // workerd evicts an object by itself ten seconds after a request.
        if (!error.message.includes("not currently running")) throw error;
      });
  }
}

/** So that a slow machine ends no stream and refuses no waiting write, unless the test sets these limits itself. */
const PATIENT = { LIMIT_STREAM_IDLE_MS: "600000", LIMIT_WRITER_WAIT_MS: "600000" };

let script = null;

/** The product in real workerd, with its heap capped as in production. */
export class Service {
  server = null;
  readonly options;
  #tenants = 0;

  constructor(options = {}) {
    this.options = options;
  }

  get url() {
    return this.server.url;
  }

  async restart() {
    await this.server?.stop();
    script ??= await bundle();
    const variables = { ...PATIENT, ...this.options.variables };
    this.server = await startServer({ script, capHeap: true, ...this.options, variables });
    return this;
  }

  newTenant() {
    return new Api(this, `t${this.#tenants++}`, ADMIN_TOKEN);
  }

  async withGraph(elements = []) {
    const api = this.newTenant();
    expect((await api.import(elements)).error).toBeUndefined();
    return api;
  }

  /** Uses one of the controls in steered-worker.ts. */
  async steer(control, argument = undefined) {
    return (await fetch(`${this.url}/steer`, { method: "POST", body: JSON.stringify({ control, argument }) })).json();
  }

  /** Waits until the requests under way hold exactly so much of one of the isolate's pools. */
  untilHolding(pool, bytes) {
    return eventually(async () => expect(await this.steer("heldBytes", pool)).toBe(bytes));
  }

  /** Starts an import, and stops it after so many MiB of its body. `finish` lets it go on, and gives its reply. */
  async heldImport(api, body, mebibytes) {
    await this.steer("holdImportAfter", 4 * mebibytes);
    onTestFinished(() => this.steer("releaseImport"));
    const reply = api.import(body).catch((error) => error);
    await eventually(async () => expect(await this.steer("isImportHeld")).toBe(true));
    return { finish: () => this.steer("releaseImport").then(() => reply) };
  }

  [Symbol.asyncDispose]() {
    return this.server.stop();
  }
}

export function serviceForSuite(options = {}) {
  const service = new Service(options);
  beforeAll(() => service.restart());
  afterAll(() => service.server.stop());
  return service;
}

/** A request body that the test writes piece by piece. */
export function openBody() {
  const { readable, writable } = new TransformStream();
  const writer = writable.getWriter();
  return { readable, write: (text) => writer.write(Buffer.from(text)), close: () => writer.close() };
}

export const linesOf = (text) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
