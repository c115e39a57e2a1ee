import { createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { networkError } from "../client/errors.ts";
import { type Command, choice, type Invocation, positiveNumber, print, requireGraph, UsageError } from "./command.ts";

export const exportCommand: Command = {
  usage: "export --graph NAME [options]",
  summary: "Write a graph as NDJSON, which import reads back.",
  options: { output: { value: "PATH", short: "o", help: "A file to write, instead of standard output" } },
  async run(invocation: Invocation): Promise<void> {
    requireGraph(invocation);
    if (invocation.operands.length > 0) throw new UsageError("Name the file with --output");
    const chunks = received(await invocation.client.export());
    const path = invocation.options.get("output");
    if (path === undefined) {
      for await (const chunk of chunks) await print(chunk);
      return;
    }
    // An export that breaks off must not take the place of a whole one.
    const draft = `${path}.${process.pid}.partial`;
    try {
      await pipeline(chunks, createWriteStream(draft));
      await rename(draft, path);
    } finally {
      await rm(draft, { force: true });
    }
  },
};

async function* received(body: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    yield* body;
  } catch (cause) {
    throw networkError(cause, undefined);
  }
}

export const graphsCommand: Command = {
  usage: "graphs [show NAME | create NAME | drop NAME --yes] [options]",
  summary: "List the tenant's graphs, or show, create or drop one.",
  options: { yes: { help: "Confirm that the graph and all of its data are to go" } },
  async run({ client, operands, options }: Invocation): Promise<void> {
    const [action, name] = operands;
    if (action === undefined) return print((await client.listGraphs()).map((graph) => `${graph}\n`).join(""));
    if (operands.length !== 2 || !/^\w/.test(name)) throw new UsageError("Give an action and the name of one graph");
    if (action === "show") return print(`${JSON.stringify(await client.describeGraph(name), null, 2)}\n`);
    if (action === "create") return client.createGraph(name);
    if (action !== "drop") throw new UsageError(`Unknown action ${action}`);
    if (!options.has("yes")) throw new UsageError(`Dropping ${name} deletes its data for good. Confirm with --yes`);
    return client.dropGraph(name);
  },
};

export const tokenCommand: Command = {
  usage: "token [options]",
  summary: "Make a token for the tenant, or with --graph for one graph.\nIt needs the admin token.",
  options: {
    scope: { value: "SCOPE", help: "read (the default) or write" },
    "expires-in": { value: "SECONDS", help: "How long it lasts" },
  },
  async run(invocation: Invocation): Promise<void> {
    if (invocation.operands.length > 0) throw new UsageError("This command takes only options, such as --scope write");
    const { token } = await invocation.client.createToken({
      scope: choice(invocation, "scope", ["read", "write"]) ?? "read",
      graph: invocation.options.get("graph"),
      expiresIn: positiveNumber(invocation, "expires-in"),
    });
    await print(`${token}\n`);
  },
};
