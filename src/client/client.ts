import { backupChunks, copyInParts, isStateGone, restoreInParts, type Target } from "./backups.ts";
import { rowDecoder } from "./decode.ts";
import { fieldsText, fromExact, parseExact } from "./exact.ts";
import { newKey } from "./keys.ts";
import { streamOf, untilError } from "./line-chunks.ts";
import type {
  GraphInfo,
  ImportResult,
  Quota,
  RecoveredGraph,
  RestoredGraph,
  Result,
  Row,
  Stats,
  TenantInfo,
  Token,
  TokenInfo,
} from "./replies.ts";
import { type RowReader, RowStream } from "./row-stream.ts";
import { checkTemplate, type Statement } from "./statement.ts";
import { type Call, jsonBody, pathSegment, type RequestBody, send, type TransportOptions } from "./transport.ts";

export interface QueryDefaults {
  readonly graph?: string;
  readonly dialect?: "googlesql" | "iso" | "cypher";
  readonly timeZone?: string;
  /** Keeps every value's type, inside elements too, so that what is read can be written back unchanged. */
  readonly exact?: boolean;
  /** How many seconds old a read may be. It still sees all that this client has seen or written. */
  readonly maxStaleness?: number;
}

export interface ClientOptions extends TransportOptions, QueryDefaults {}

export interface QueryOptions extends QueryDefaults {
  /** Added to the statement's own. */
  readonly params?: Statement["params"];
  /** From another client's result, to see at least what it saw. */
  readonly bookmark?: string;
  /** Makes a write apply once across processes too. Each call has a random one otherwise. */
  readonly idempotencyKey?: string;
  /** Gives each row as the service sent it: an array of JSON values. */
  readonly raw?: boolean;
  readonly signal?: AbortSignal;
}

export interface ImportOptions {
  readonly graph?: string;
  readonly format?: "ndjson" | "csv";
  /** The import route's query parameters, such as `label` and `id`. One that is undefined is left out. */
  readonly settings?: Readonly<Record<string, string | number | boolean | undefined>>;
  readonly signal?: AbortSignal;
}

type GraphOptions = Pick<ImportOptions, "graph" | "signal">;
type KeyOptions = Pick<QueryOptions, "idempotencyKey">;
type Results<RowTypes extends readonly unknown[]> = { -readonly [At in keyof RowTypes]: Result<RowTypes[At]> };
type Reply = Result<unknown[]>;

const BACKUP_ATTEMPTS = 4;

/**
 * Talks to one tenant of a durable-gql service.
 *
 * @example
 * const client = new Client({ url, token, tenant: "demo", graph: "FinGraph" });
 * const { rows } = await client.query<{ name: string }>(gql`MATCH (p:Person {id: ${2}}) RETURN p.name AS name`);
 */
export class Client {
  readonly #options: ClientOptions;
  readonly #bookmarks = new Map<string, string>();

  constructor(options: ClientOptions) {
    this.#options = options;
  }

  async query<RowType = Row>(statement: Statement | string, options: QueryOptions = {}): Promise<Result<RowType>> {
    const { call, note, reader } = this.#prepare("/query", statementMembers(statement, options.params), options);
    const reply = await this.#json<Reply>(call, reader);
    note(reply);
    return decodeReply(reply, reader);
  }

  stream<RowType = Row>(statement: Statement | string, options: QueryOptions = {}): RowStream<RowType> {
    const { call, note, reader } = this.#prepare("/query", statementMembers(statement, options.params), options);
    const headers = { ...call.headers, accept: "application/x-ndjson" };
    return new RowStream({
      signal: options.signal,
      open: () => send(this.#options, { ...call, headers }, async (response) => response),
      ...reader,
      finish: note,
    });
  }

  /**
   * Runs the statements in one transaction. `RowTypes` has the type of each statement's rows.
   *
   * @example
   * const [, counted] = await client.batch<[never, { n: number }]>(["INSERT ()", "MATCH () RETURN COUNT(*) AS n"]);
   */
  async batch<RowTypes extends readonly unknown[] = Row[]>(
    statements: readonly (Statement | string)[],
    options: QueryOptions = {},
  ): Promise<Results<RowTypes>> {
    const texts = statements.map((statement) => `{${statementMembers(statement, options.params)}}`);
    const { call, reader } = this.#prepare("/batch", `"statements":[${texts.join(",")}]`, {
      ...options,
      maxStaleness: 0,
    });
    const { results, bookmark } = await this.#json<{ results: Reply[]; bookmark?: string }>(call, reader);
    this.#keepBookmark(options.graph, bookmark ?? results.at(-1)?.bookmark);
    return results.map((reply) => decodeReply(reply, reader)) as Results<RowTypes>;
  }

  async listGraphs(): Promise<string[]> {
    const reply = await this.#json<{ graphs: { name: string }[] }>({
      method: "GET",
      path: "/graphs",
      repeatable: true,
    });
    return reply.graphs.map(({ name }) => name);
  }

  describeGraph(graph?: string): Promise<GraphInfo> {
    return this.#json({ method: "GET", path: this.#graphPath(graph), repeatable: true });
  }

  async createGraph(graph?: string, options: KeyOptions = {}): Promise<void> {
    const call: Call = { method: "PUT", path: this.#graphPath(graph), headers: keyHeader(options), repeatable: true };
    await send(this.#options, call, (reply) => reply.text());
  }

  /** Retried only with a key: a second try could otherwise drop a graph that someone has just created again. */
  async dropGraph(graph: string, options: KeyOptions = {}): Promise<void> {
    const repeatable = options.idempotencyKey !== undefined;
    const call: Call = { method: "DELETE", path: this.#graphPath(graph), headers: keyHeader(options), repeatable };
    await send(this.#options, call, (reply) => reply.text());
    this.#bookmarks.delete(this.#keyOf(graph));
  }

  /** All or nothing, and never retried. */
  async import(body: RequestBody, { graph, format, settings, signal }: ImportOptions = {}): Promise<ImportResult> {
    const search = searchOf(settings);
    const path = `${this.#graphPath(graph)}/import${search && `?${search}`}`;
    const headers = { "content-type": format === "csv" ? "text/csv" : "application/x-ndjson" };
    const reply = await this.#json<ImportResult>({ method: "POST", path, body, headers, signal, repeatable: false });
    this.#keepBookmark(graph, reply.bookmark);
    return reply;
  }

  /** The graph as NDJSON, which `import` reads back. If the export fails midway, so does the stream. */
  export({ graph, signal }: GraphOptions = {}): Promise<ReadableStream<Uint8Array>> {
    const call: Call = { method: "GET", path: `${this.#graphPath(graph)}/export`, signal, repeatable: true };
    return send(this.#options, call, async (response) => streamOf(untilError(response, signal)));
  }

  /** Replaces the graph's protocol buffer types with those of a binary FileDescriptorSet, and gives their names. */
  async registerProtos(body: Uint8Array<ArrayBuffer>, { graph }: Pick<ImportOptions, "graph"> = {}): Promise<string[]> {
    const headers = { "content-type": "application/octet-stream" };
    const call: Call = { method: "PUT", path: `${this.#graphPath(graph)}/protos`, body, headers, repeatable: true };
    const { protos, bookmark } = await this.#json<{ protos: string[]; bookmark: string }>(call);
    this.#keepBookmark(graph, bookmark);
    return protos;
  }

  /** One consistent state of all that the graph is. The stream fails unless it is whole. */
  backup(options: GraphOptions = {}): ReadableStream<Uint8Array> {
    return streamOf(backupChunks(this.#target(options)));
  }

  /**
   * Gives `backup` to `save`. A backup cannot go on if the graph is written to and its object restarts meanwhile, and
   * `save` is then called again with a new one.
   */
  async saveBackup<Saved>(
    save: (backup: ReadableStream<Uint8Array>) => Promise<Saved>,
    options: GraphOptions = {},
  ): Promise<Saved> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await save(this.backup(options));
      } catch (error) {
        if (attempt === BACKUP_ATTEMPTS || !isStateGone(error)) throw error;
      }
    }
  }

  /** Makes a new graph from a backup of any size. The graph appears only once it is whole. */
  async restore(backup: RequestBody, options: GraphOptions = {}): Promise<RestoredGraph> {
    const graph = await restoreInParts(this.#target(options), new Response(backup).body ?? new Blob([]).stream());
    this.#keepBookmark(options.graph, graph.bookmark);
    return graph;
  }

  async copyGraph(to: string, options: GraphOptions = {}): Promise<RestoredGraph> {
    const graph = await copyInParts(this.#target(options), to);
    this.#keepBookmark(to, graph.bookmark);
    return graph;
  }

  /** Goes back in place, by the platform's recovery. It needs the admin token, and is never retried. */
  async recoverGraph(
    target: { readonly at: Date | string } | { readonly undo: string },
    { graph, signal }: GraphOptions = {},
  ): Promise<RecoveredGraph> {
    const path = `${this.#graphPath(graph)}/recover`;
    const reply = await this.#json<RecoveredGraph>({
      method: "POST",
      path,
      ...jsonBody(target),
      signal,
      repeatable: false,
    });
    this.#keepBookmark(graph, reply.bookmark);
    return reply;
  }

  /** The tenant's graphs, their sizes and its quota. */
  async describeTenant(): Promise<TenantInfo> {
    const pages = await this.#pages<TenantInfo>({ path: "" });
    return { name: pages[0].name, graphs: pages.flatMap(({ graphs }) => graphs), quota: pages[0].quota };
  }

  /** Every tenant of the service. This and the methods below it need the admin token. */
  async listTenants(): Promise<string[]> {
    const pages = await this.#pages<{ tenants: { name: string }[] }>({ path: "", isAboveTenant: true });
    return pages.flatMap(({ tenants }) => tenants.map(({ name }) => name));
  }

  /** Drops all of the tenant's graphs, and ends its tokens. Never retried. */
  async deleteTenant(): Promise<void> {
    await this.#json({ method: "DELETE", path: "", repeatable: false });
    this.#bookmarks.clear();
  }

  /** Replaces the tenant's whole quota. */
  async setQuota(quota: Quota): Promise<void> {
    await this.#json({ method: "PUT", path: "/quota", ...jsonBody(quota), repeatable: true });
  }

  /** `expiresIn` is in seconds. */
  createToken(grant: { scope: "read" | "write"; graph?: string; expiresIn?: number }): Promise<Token> {
    return this.#json({ method: "POST", path: "/tokens", ...jsonBody(grant), repeatable: false });
  }

  /** The tenant's tokens that still work, without the tokens themselves. */
  async listTokens(): Promise<TokenInfo[]> {
    return (await this.#pages<{ tokens: TokenInfo[] }>({ path: "/tokens" })).flatMap(({ tokens }) => tokens);
  }

  revokeToken(id: string): Promise<{ readonly warnings: readonly string[] }> {
    return this.#json({ method: "DELETE", path: `/tokens/${pathSegment(id, "token's id")}`, repeatable: true });
  }

  async #pages<Page>({ path, isAboveTenant }: Pick<Call, "path" | "isAboveTenant">): Promise<Page[]> {
    const pages: (Page & { next?: string })[] = [];
    let search = "";
    for (;;) {
      pages.push(await this.#json({ method: "GET", path: path + search, isAboveTenant, repeatable: true }));
      const { next } = pages[pages.length - 1];
      if (next === undefined) return pages;
      search = `?after=${encodeURIComponent(next)}`;
    }
  }

  /** The call, what reads its rows, and what takes the bookmark from its reply. `members` begin its body. */
  #prepare(
    path: string,
    members: string,
    options: QueryOptions,
  ): { call: Call; reader: RowReader; note: (reply: { stats?: Stats; bookmark?: string }) => void } {
    const defaults = this.#options;
    const { graph = defaults.graph, dialect = defaults.dialect, timeZone = defaults.timeZone, signal } = options;
    // The service refuses a key that comes with another body, so a keyed request must carry no changing bookmark.
    const maxStaleness = (!options.idempotencyKey && (options.maxStaleness ?? defaults.maxStaleness)) || undefined;
    const key = this.#keyOf(graph);
    const known = this.#bookmarks.get(key);
    // A read that allows no staleness sees the latest state without one.
    const bookmark = maxStaleness && (options.bookmark ?? known);
    const exact = (options.exact ?? defaults.exact) || undefined;
    const settings = JSON.stringify({ graph, dialect, timeZone, maxStaleness, bookmark, exact });
    const body = settings === "{}" ? `{${members}}` : `{${members},${settings.slice(1)}`;
    const headers = {
      "content-type": "application/json",
      "idempotency-key": options.idempotencyKey ?? newKey(),
    };
    return {
      call: { method: "POST", path, body, headers, signal, repeatable: true },
      reader: rowReader({ exact, raw: options.raw }),
      note: (reply) => {
        // A read that another request overtook may be older than what that one saw.
        const isNewest = this.#bookmarks.get(key) === known && (bookmark === undefined || bookmark === known);
        if (isNewest || reply.stats?.storageWrites) this.#keepBookmark(graph, reply.bookmark);
      },
    };
  }

  #keepBookmark(graph: string | undefined, bookmark: string | undefined): void {
    if (bookmark !== undefined) this.#bookmarks.set(this.#keyOf(graph), bookmark);
  }

  #keyOf(graph = this.#options.graph): string {
    return graph?.toLowerCase() ?? "";
  }

  #target({ graph, signal }: GraphOptions): Target {
    return { transport: this.#options, path: this.#graphPath(graph), signal };
  }

  #graphPath(graph = this.#options.graph): string {
    return `/graphs/${pathSegment(graph, "graph")}`;
  }

  #json<Body>(call: Call, { parse }: Pick<RowReader, "parse"> = JSON): Promise<Body> {
    return send(this.#options, call, async (response) => parse(await response.text()) as Body);
  }
}

function searchOf(settings: ImportOptions["settings"] = {}): string {
  const search = new URLSearchParams(settings as Record<string, string>);
  for (const [name, value] of Object.entries(settings)) if (value === undefined) search.delete(name);
  return String(search);
}

function keyHeader({ idempotencyKey }: KeyOptions): Call["headers"] {
  return idempotencyKey === undefined ? {} : { "idempotency-key": idempotencyKey };
}

/** The JSON text of a statement, less its braces. */
function statementMembers(statement: Statement | string, extra: Statement["params"]): string {
  if (typeof statement !== "string") checkTemplate(statement);
  const { query, params }: Statement = typeof statement === "string" ? { query: statement } : statement;
  return `"query":${JSON.stringify(query ?? null)},"params":${fieldsText({ ...params, ...extra })}`;
}

function rowReader({ exact, raw }: QueryOptions): RowReader {
  if (raw) return { parse: JSON.parse, decoderFor: () => (values) => values };
  if (exact) return { parse: parseExact, decoderFor: (columns) => rowDecoder(columns, fromExact) };
  return { parse: JSON.parse, decoderFor: rowDecoder };
}

function decodeReply<RowType>(reply: Reply, reader: RowReader): Result<RowType> {
  return { ...reply, rows: reply.rows.map(reader.decoderFor(reply.columns)) as RowType[] };
}
