import { waitUntil } from "cloudflare:workers";
import { Budget } from "../../common/budget.ts";
import { badRequest, GqlError } from "../../common/errors.ts";
import { type Limits, limitExceeded } from "../../common/limits.ts";
import { type Origin, readAtEdge } from "../../edge/index.ts";
import { resultOf } from "../../engine/execute.ts";
import { type Prepared, prepare } from "../../engine/index.ts";
import { NO_ELEMENTS } from "../../executor/run.ts";
import { limitsOf } from "../../objects/env.ts";
import { callGraph, type GraphAddress, objectName } from "../../objects/rpc.ts";
import { ENCODERS, type ReplyBody } from "../../protocol/formats.ts";
import { RowMeter } from "../../protocol/row-meter.ts";
import { type Call, prefixed, type ReplyFormat } from "../../protocol/statements.ts";
import { statsOf } from "../../protocol/stats.ts";
import { answerWithoutGraph } from "../../protocol/without-graph.ts";
import { bodyText, parsedJson } from "../body.ts";
import type { AppContext } from "../context.ts";
import { type BatchBody, batchRequest, queryRequest, validated } from "../schemas.ts";
import { addressOf, drop, graphNotFound, naming } from "./graphs.ts";
import { idempotencyKeyOf } from "./transfer.ts";

type Settings = Pick<BatchBody, "graph" | "maxStaleness" | "bookmark">;

/** What routing needs of a parse. A batch's trees together could be far larger than its text. */
type Routing = Pick<Prepared, "graphName" | "readsGraph" | "writes">;

export async function query(c: AppContext): Promise<Response> {
  const limits = limitsOf(c.env);
  const text = await bodyText(c, limits);
  const isBare = /^\s*(?:text\/plain|application\/gql)/i.test(c.req.header("content-type") ?? "");
  const body = isBare ? bareRequest(c, text) : text;
  const request = validated(queryRequest, parsedJson(body, limits), "The body");
  const prepared = prepare(request.query, request.dialect ?? undefined, limits);
  const format = formatOf(c);
  if (prepared.graphCommand !== null)
    return reply(await runGraphCommand(c, prepared.graphCommand, format, limits), format);
  return dispatch(c, [prepared], settingsOf(request), { body, isBatch: false, format }, limits);
}

export async function batch(c: AppContext): Promise<Response> {
  const limits = limitsOf(c.env);
  const body = await bodyText(c, limits);
  const request = validated(batchRequest, parsedJson(body, limits), "The body");
  if (request.statements.length > limits.batchStatements) throw limitExceeded("batchStatements", limits);
  const statements = request.statements.map((statement, index): Routing => {
    try {
      const dialect = statement.dialect ?? request.dialect ?? undefined;
      const { graphName, readsGraph, writes, graphCommand } = prepare(statement.query, dialect, limits);
      if (graphCommand !== null) throw badRequest("A batch cannot create or drop a graph");
      return { graphName, readsGraph, writes };
    } catch (error) {
      throw prefixed(error, `Statement ${index + 1}`);
    }
  });
  return dispatch(
    c,
    statements,
    settingsOf(request),
    { body, isBatch: true, format: formatOf(c) === "msgpack" ? "msgpack" : "json" },
    limits,
  );
}

/** The rest of a parsed body can be several times its text, and must not be kept while the object works. */
function settingsOf({ graph, maxStaleness, bookmark }: Settings): Settings {
  return { graph, maxStaleness, bookmark };
}

async function dispatch(
  c: AppContext,
  statements: readonly Routing[],
  settings: Settings,
  { body, isBatch, format }: Pick<Call, "body" | "isBatch" | "format">,
  limits: Limits,
): Promise<Response> {
  const graph = graphOf(statements, settings.graph ?? c.req.query("graph"));
  const needsGraph = statements.some(({ readsGraph, graphName }) => readsGraph || graphName !== null);
  const writes = statements.some((statement) => statement.writes);
  const call: Call = {
    body,
    isBatch,
    format,
    needsGraph,
    writes,
    idempotencyKey: writes ? idempotencyKeyOf(c) : undefined,
  };
  if (graph === undefined) return reply(answerWithoutGraph(call, limits, "edge"), format);

  const address = addressOf(c, writes, graph);
  if (!writes && settings.maxStaleness) {
    const read = {
      objectName: objectName(address),
      call,
      maxStalenessMs: settings.maxStaleness * 1000,
      bookmark: settings.bookmark ?? null,
    };
    const answered = await readAtEdge(read, originOf(c, address), limits);
    if (answered !== null) return reply(answered, format);
  }
  const repeatable = !writes || call.idempotencyKey !== undefined;
  return reply(
    await callGraph(c.env, address, repeatable, (object) => object.run(call)).catch(naming(address)),
    format,
  );
}

/** Undefined if none is named and the binder is left to say what a table name lacks. */
function graphOf(statements: readonly Routing[], fallback: string | undefined): string | undefined {
  let graph: string | undefined;
  for (const { graphName, readsGraph } of statements) {
    const used = graphName ?? (readsGraph ? fallback : undefined);
    if (used === undefined) continue;
    graph ??= used;
    if (graph.toLowerCase() !== used.toLowerCase()) throw badRequest("All statements of a batch must use one graph");
  }
  return graph ?? fallback;
}

function originOf(c: AppContext, address: GraphAddress): Origin {
  return {
    pull: (known, keys, maxBytes) => callGraph(c.env, address, true, (graph) => graph.pull(known, keys, maxBytes)),
    keepAlive: waitUntil,
  };
}

async function runGraphCommand(
  c: AppContext,
  command: NonNullable<Prepared["graphCommand"]>,
  format: ReplyFormat,
  limits: Limits,
): Promise<ReplyBody> {
  const address = addressOf(c, true, command.name);
  if (command.kind === "dropGraph") {
    if (!(await drop(c, address)) && !command.ifExists) throw graphNotFound(command.name);
  } else if (
    !(await callGraph(c.env, address, command.ifNotExists, (graph) => graph.create(address))) &&
    !command.ifNotExists
  ) {
    throw new GqlError("constraint_violation", `A graph named ${command.name} exists already`, {
      hint: "Add IF NOT EXISTS.",
    });
  }
  const budget = new Budget(limits);
  const noRows = ENCODERS[format].encode(resultOf([], [], []), new RowMeter(NO_ELEMENTS, budget));
  return noRows.finish({ warnings: [], stats: statsOf(null, budget, 0, "object"), bookmark: undefined });
}

/** A body that is the query itself takes its settings from the URL. */
function bareRequest(c: AppContext, text: string): string {
  const { graph, dialect, timeZone, bookmark, maxStaleness } = c.req.query();
  return JSON.stringify({
    query: text,
    graph,
    dialect,
    timeZone,
    bookmark,
    maxStaleness: maxStaleness && Number(maxStaleness),
  });
}

function formatOf(c: AppContext): ReplyFormat {
  const accept = c.req.header("accept") ?? "";
  if (accept.includes("application/x-ndjson")) return "ndjson";
  return accept.includes("msgpack") ? "msgpack" : "json";
}

function reply(body: ReplyBody | ReadableStream<Uint8Array>, format: ReplyFormat): Response {
  return new Response(body, { headers: { "content-type": ENCODERS[format].mediaType } });
}
