import { readFile } from "node:fs/promises";
import { type Command, type Invocation, print, requireGraph, UsageError } from "./command.ts";

export const protosCommand: Command = {
  usage: "protos [FILE] --graph NAME [options]",
  summary:
    "Register a graph's protocol buffer types, or list them.\n" +
    "FILE is a FileDescriptorSet, from protoc --include_imports -o FILE or buf build -o FILE.",
  options: {},
  async run(invocation: Invocation): Promise<void> {
    requireGraph(invocation);
    const { client, operands } = invocation;
    if (operands.length > 1) throw new UsageError("Give one file, which holds all of the graph's types");
    const types =
      operands.length === 0
        ? ((await client.describeGraph()).protos ?? [])
        : await client.registerProtos(new Uint8Array(await readFile(operands[0])));
    await print(types.map((type) => `${type}\n`).join(""));
  },
};
