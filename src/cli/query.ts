import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { DurableGqlError, TypedValue } from "../client/index.ts";
import { type Command, choice, Failure, type Invocation, type OptionSpec, UsageError } from "./command.ts";
import { describeError, FORMATS, printRows } from "./output.ts";
import { decodeText } from "./text.ts";

export const QUERY_OPTIONS: Readonly<Record<string, OptionSpec>> = {
  format: { value: "FORMAT", help: "table (the default), json, ndjson or csv" },
  dialect: { value: "NAME", help: "googlesql, iso or cypher, when the query's first word should not decide" },
  "time-zone": { value: "ZONE", help: "An IANA name. UTC when left out" },
};

export const queryCommand: Command = {
  usage: "query [QUERY] [options]",
  summary: "Run one query, given as an argument, in a file or on standard input.",
  options: {
    file: { value: "PATH", short: "f", help: "Read the query from a file" },
    params: { value: "JSON", short: "p", help: `Parameters, such as '{"id": 2, "day": {"$date": "2020-01-10"}}'` },
    ...QUERY_OPTIONS,
    raw: { help: "In CSV, leave out the apostrophe that keeps a spreadsheet from running text" },
  },
  async run(invocation: Invocation): Promise<void> {
    const format = choice(invocation, "format", FORMATS) ?? "table";
    const params = parseParameters(invocation.options.get("params") ?? "{}");
    const query = await readQuery(invocation);
    try {
      await printRows(invocation.client.stream(query, { params, raw: true }), format, invocation.options.has("raw"));
    } catch (cause) {
      throw cause instanceof DurableGqlError ? new Failure(describeError(cause, query).trimEnd(), { cause }) : cause;
    }
  },
};

async function readQuery({ operands, options }: Invocation): Promise<string> {
  const file = options.get("file");
  if (operands.length + (file === undefined ? 0 : 1) > 1)
    throw new UsageError("Give one query, in quotes or in a file");
  if (file !== undefined) return decodeText(await readFile(file), file);
  if (operands.length === 1 && operands[0] !== "-") return operands[0];
  if (process.stdin.isTTY && operands.length === 0) throw new UsageError("Give a query");
  return decodeText(await buffer(process.stdin), "Standard input");
}

/** Reads the service's exact forms into what the client sends as those forms. */
function parseParameters(text: string): Record<string, unknown> {
  let params: unknown;
  try {
    params = JSON.parse(text);
  } catch (error) {
    throw new UsageError(`--params is not JSON: ${(error as Error).message}`);
  }
  if (typeof params !== "object" || params === null || Array.isArray(params))
    throw new UsageError("--params needs a JSON object");
  return mapFields(params);
}

function mapFields(record: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, fromExactForm(value)]));
}

function fromExactForm(value: unknown): unknown {
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) {
    throw new UsageError(
      `A number in --params is too large for JSON to hold exactly. Write {"$int64": "…"} or {"$float64": …}`,
    );
  }
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(fromExactForm);
  const [first, ...others] = Object.entries(value);
  const tag =
    others.length === 0 &&
    /^\$(int64|float64|numeric|bytes|date|time|datetime|timestamp|interval|json|proto|enum)$/.exec(first?.[0]);
  if (!tag) return mapFields(value);
  const type = tag[1].toUpperCase() as TypedValue["type"];
  return new TypedValue(type, ["JSON", "PROTO", "ENUM"].includes(type) ? JSON.stringify(first[1]) : String(first[1]));
}
