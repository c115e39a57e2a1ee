import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { DurableGqlError } from "../client/index.ts";
import { type Command, choice, Failure, type Invocation, type OptionSpec, UsageError } from "./command.ts";
import { describeError, FORMATS, printExactRows, printRows } from "./output.ts";
import { parseParameters } from "./parameters.ts";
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
    exact: { help: "Print each value in the form that --params takes, as json (the default) or ndjson" },
    raw: { help: "In CSV, leave out the apostrophe that keeps a spreadsheet from running text" },
  },
  async run(invocation: Invocation): Promise<void> {
    const exact = invocation.options.has("exact");
    const format = choice(invocation, "format", FORMATS) ?? (exact ? "json" : "table");
    if (exact && format !== "json" && format !== "ndjson")
      throw new UsageError("--exact needs --format json or ndjson");
    const params = parseParameters(invocation.options.get("params") ?? "{}");
    const query = await readQuery(invocation);
    try {
      if (exact) await printExactRows(invocation.client.stream(query, { params, exact }), format === "json");
      else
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
