import { waitUntil } from "cloudflare:workers";
import { Budget } from "../common/budget.ts";
import { CompileBudget } from "../common/compile-budget.ts";
import type { Dialect } from "../common/dialect.ts";
import { badRequest } from "../common/errors.ts";
import { limitExceeded } from "../common/limits.ts";
import { type Origin, readAtEdge } from "../edge/index.ts";
import { resultOf } from "../engine/execute.ts";
import { type Prepared, prepare } from "../engine/prepare.ts";
import { NO_ELEMENTS } from "../executor/run.ts";
import type { GraphCommand } from "../language/ast.ts";
import { type Env, limitsOf } from "../objects/env.ts";
import { callGraph, type GraphAddress, objectId } from "../objects/rpc.ts";
import { ENCODERS, type ReplyBody } from "../protocol/formats.ts";
import { RowMeter } from "../protocol/row-meter.ts";
import { type Call, prefixed, type ReplyFormat } from "../protocol/statements.ts";
import { statsOf } from "../protocol/stats.ts";
import { answerWithoutGraph } from "../protocol/without-graph.ts";
import type { Caller } from "./caller.ts";
import { naming, runGraphCommand } from "./graphs.ts";

/** The members of a request's body that decide where it runs. */
interface Settings {
  readonly graph?: string | null;
  readonly maxStaleness?: number | null;
  readonly bookmark?: string | null;
}

interface StatementText {
  readonly query: string;
  readonly dialect?: Dialect | null;
}

/** A request that has been validated. */
export interface Submission<Fields> {
  /** Its JSON text, from which parameters are read where it runs. */
  readonly body: string;
  readonly fields: Fields & Settings;
  readonly format: ReplyFormat;
  /** For when neither the query nor the body names a graph. */
  readonly defaultGraph?: string;
}

export type Reply = ReplyBody | ReadableStream<Uint8Array>;

/** What routing needs of a parse. A batch's trees together could be far larger than its text. */
type Routing = Pick<Prepared, "graphName" | "readsGraph" | "writes" | "derivation">;

/** Runs a query wherever it belongs: here if it needs no graph or allows staleness, and else in its graph's object. */
export function submitQuery(caller: Caller, submission: Submission<StatementText>): Promise<Reply> {
  const { body, fields, format } = submission;
  const prepared = parsing(caller, (parse) => parse(fields.query, fields.dialect));
  if (prepared.graphCommand !== null) return answerGraphCommand(caller, prepared.graphCommand, format);
  return dispatch(caller, [prepared], settingsOf(submission), { body, isBatch: false, format });
}

/** Runs statements in one transaction. */
export function submitBatch(
  caller: Caller,
  submission: Submission<{ readonly statements: readonly StatementText[]; readonly dialect?: Dialect | null }>,
): Promise<Reply> {
  const { body, fields, format } = submission;
  const limits = limitsOf(caller.env);
  if (fields.statements.length > limits.batchStatements) throw limitExceeded("batchStatements", limits);
  const statements = parsing(caller, (parse) =>
    fields.statements.map(({ query, dialect }, index): Routing => {
      try {
        const { graphName, readsGraph, writes, graphCommand, derivation } = parse(query, dialect ?? fields.dialect);
        if (graphCommand !== null) throw badRequest("A batch cannot create or drop a graph");
        return { graphName, readsGraph, writes, derivation };
      } catch (error) {
        throw prefixed(error, `Statement ${index + 1}`);
      }
    }),
  );
  return dispatch(caller, statements, settingsOf(submission), { body, isBatch: true, format });
}

/** Parses a request's statements within one budget, with the parser's chart on the isolate's ledger. */
function parsing<Result>(
  { env, tenant }: Caller,
  work: (parse: (query: string, dialect?: Dialect | null) => Prepared) => Result,
): Result {
  const limits = limitsOf(env);
  const memory = new Budget(limits, { tenant });
  const budget = new CompileBudget(limits, memory);
  try {
    return work((query, dialect) => prepare(query, dialect ?? undefined, limits, { budget }));
  } finally {
    memory.close();
  }
}

/** The rest of a parsed body can be several times its text, and must not be kept while the object works. */
function settingsOf({ fields, defaultGraph }: Submission<object>): Settings {
  return { graph: fields.graph ?? defaultGraph, maxStaleness: fields.maxStaleness, bookmark: fields.bookmark };
}

async function dispatch(
  caller: Caller,
  statements: readonly Routing[],
  settings: Settings,
  request: Pick<Call, "body" | "isBatch" | "format">,
): Promise<Reply> {
  const { env, tenant } = caller;
  const limits = limitsOf(env);
  const graph = graphOf(statements, settings.graph ?? undefined);
  const needsGraph = statements.some(({ readsGraph, graphName }) => readsGraph || graphName !== null);
  const writes = statements.some((statement) => statement.writes);
  const idempotencyKey = writes ? caller.idempotencyKey() : undefined;
  const call: Call = { ...request, needsGraph, writes, idempotencyKey, derivations: derivationsOf(statements) };
  if (graph === undefined) return answerWithoutGraph(call, limits, tenant, "edge");

  const address = caller.addressOf(graph, writes);
  // A read at the edge copies pages to wherever the Worker runs.
  if (!writes && settings.maxStaleness && !env.JURISDICTION) {
    const read = {
      objectId: objectId(env, address),
      tenant,
      call,
      maxStalenessMs: settings.maxStaleness * 1000,
      bookmark: settings.bookmark ?? null,
    };
    const answered = await readAtEdge(read, originOf(env, address), limits);
    if (answered !== null) return answered;
  }
  const repeatable = !writes || call.idempotencyKey !== undefined;
  const trace = { requestId: caller.requestId, tenant: address.tenant, graph };
  return callGraph(env, address, repeatable, (object) => object.run(call, trace)).catch(naming(address));
}

/** Each is sent once, since the object keeps it for the statements that follow. */
function derivationsOf(statements: readonly Routing[]): Call["derivations"] {
  const unsent = new Set(statements.map(({ derivation }) => derivation));
  return statements.map(({ derivation }) => (unsent.delete(derivation) ? derivation : undefined));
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

function originOf(env: Env, address: GraphAddress): Origin {
  return {
    pull: (known, keys, maxBytes) => callGraph(env, address, true, (graph) => graph.pull(known, keys, maxBytes)),
    keepAlive: waitUntil,
  };
}

async function answerGraphCommand(caller: Caller, command: GraphCommand, format: ReplyFormat): Promise<ReplyBody> {
  await runGraphCommand(caller, command);
  const budget = new Budget(limitsOf(caller.env));
  const noRows = ENCODERS[format].encode(resultOf([], [], []), new RowMeter(NO_ELEMENTS, budget));
  return noRows.finish({ warnings: [], stats: statsOf(null, budget, 0, "object"), bookmark: undefined });
}

export function mediaTypeOf(format: ReplyFormat): string {
  return ENCODERS[format].mediaType;
}
