import type { Dialect } from "../common/dialect.ts";
import { GqlError } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import type { Delivery, QueryRequest } from "../engine/index.ts";
import type { Json, Value } from "../values/value.ts";
import { fromExact, parseJsonText } from "../values/wire/index.ts";

export type ReplyFormat = "json" | "ndjson" | "msgpack";

/** A query or a batch that the Worker has validated, authorized and routed. */
export interface Call {
  /** As the client sent it: parsing it again is what keeps large integers exact. */
  readonly body: string;
  readonly isBatch: boolean;
  readonly format: ReplyFormat;
  /** False if it can run on a graph that does not exist. */
  readonly needsGraph: boolean;
  readonly writes: boolean;
  readonly idempotencyKey?: string;
  /** From the Worker's parse of each statement, to spare the object its own. */
  readonly derivations?: readonly (string | undefined)[];
}

/** What to run, and how to write its values. */
export interface Statement extends QueryRequest {
  readonly exact?: boolean;
}

type JsonObject = ReadonlyMap<string, Json>;

export function statementsOf({ body, isBatch, format, derivations }: Call, limits: Limits): Statement[] {
  const request = parseJsonText(body, limits) as JsonObject;
  const statements = isBatch ? (request.get("statements") as readonly JsonObject[]) : [request];
  const deliveryOf = (index: number): Delivery => {
    if (isBatch) return index === 0 ? "batch" : "later";
    return format === "ndjson" ? "stream" : "reply";
  };
  return statements.map((statement, index) => ({
    text: statement.get("query") as string,
    dialect: (statement.get("dialect") ?? request.get("dialect") ?? undefined) as Dialect | undefined,
    exact: (statement.get("exact") ?? request.get("exact")) === true,
    derivation: derivations?.[index],
    delivery: deliveryOf(index),
    timeZone: (request.get("timeZone") ?? undefined) as string | undefined,
    parameters: parametersOf(statement.get("params") as JsonObject | null | undefined),
  }));
}

function parametersOf(params: JsonObject | null | undefined): Map<string, Value> {
  const parameters = new Map<string, Value>();
  for (const [name, json] of params ?? []) {
    try {
      parameters.set(name, fromExact(json));
    } catch (error) {
      throw prefixed(error, `Parameter ${name}`);
    }
  }
  return parameters;
}

export function prefixed(error: unknown, where: string): unknown {
  return error instanceof GqlError ? new GqlError(error.code, `${where}: ${error.message}`, error) : error;
}
