import { Readable } from "node:stream";
import { type Command, type Invocation, print, requireGraph, UsageError } from "./command.ts";
import { save } from "./files.ts";
import { typeDeclarations } from "./type-declarations.ts";

export const typesCommand: Command = {
  usage: "types --graph NAME [options]",
  summary: "Write a TypeScript type for each of a graph's labels.\nThey fit the rows of a client with exact: true.",
  options: {
    output: { value: "PATH", short: "o", help: "A file to write, instead of standard output" },
    plain: { help: "Fit the rows of a client without exact" },
  },
  async run(invocation: Invocation): Promise<void> {
    const { client, operands, options } = invocation;
    requireGraph(invocation);
    if (operands.length > 0) throw new UsageError("Name the file with --output");
    const text = typeDeclarations(await client.describeGraph(), options.has("plain") ? "plain" : "exact");
    const path = options.get("output");
    await (path === undefined ? print(text) : save(Readable.from(text), path));
  },
};
