import { GqlError } from "../common/errors.ts";
import { ndjsonSource } from "../loader/index.ts";
import { type Command, choice, Failure, type Invocation, print, requireGraph, UsageError } from "./command.ts";
import { save, spooled } from "./files.ts";
import { graphmlOf } from "./graphml-writer.ts";

export const exportCommand: Command = {
  usage: "export --graph NAME [options]",
  summary: "Write a graph as NDJSON, which import reads back without loss, or as GraphML.",
  options: {
    output: {
      value: "PATH",
      short: "o",
      help: "A file to write, instead of standard output. One named .gz is gzipped",
    },
    format: { value: "FORMAT", help: "ndjson, or graphml for Gephi and NetworkX. A file named .graphml needs none" },
  },
  async run(invocation: Invocation): Promise<void> {
    requireGraph(invocation);
    if (invocation.operands.length > 0) throw new UsageError("Name the file with --output");
    const path = invocation.options.get("output");
    const named = /\.graphml(?:\.gz)?$/i.test(path ?? "") ? "graphml" : "ndjson";
    const format = choice(invocation, "format", ["ndjson", "graphml"]) ?? named;
    const ndjson = await invocation.client.export();
    const chunks = format === "graphml" ? asGraphml(ndjson) : ndjson;
    if (path !== undefined) return save(chunks, path);
    for await (const chunk of chunks) await print(chunk);
  },
};

async function* asGraphml(ndjson: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const warnings = new Set<string>();
  try {
    yield* graphmlOf(await ndjsonSource(await spooled(ndjson)), warnings);
  } catch (cause) {
    throw cause instanceof GqlError ? new Failure(`The export is not whole. ${cause.message}`) : cause;
  }
  for (const warning of warnings) process.stderr.write(`Warning: ${warning}\n`);
}
