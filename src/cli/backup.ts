import type { RestoredGraph } from "../client/index.ts";
import { streamOf } from "../client/line-chunks.ts";
import { GqlError } from "../common/errors.ts";
import { Input } from "../loader/input.ts";
import { type Command, Failure, type Invocation, print, requireGraph, UsageError } from "./command.ts";
import { bytesAt, save, spooled } from "./files.ts";
import { ProgressDisplay } from "./progress.ts";

export const backupCommand: Command = {
  usage: "backup --graph NAME [options]",
  summary: "Save one consistent state of a graph, with its indexes, constraints and protos.",
  options: {
    output: {
      value: "PATH",
      short: "o",
      help: "A file to write, instead of standard output. One named .gz is gzipped",
    },
  },
  async run(invocation: Invocation): Promise<void> {
    const { client, operands, options } = invocation;
    requireGraph(invocation);
    if (operands.length > 0) throw new UsageError("Name the file with --output");
    const path = options.get("output");
    if (path !== undefined) return client.saveBackup((backup) => save(backup, path));
    // What has been printed could not be taken back, if the backup had to start again.
    const whole = await client.saveBackup(spooled);
    for await (const chunk of whole.stream()) await print(chunk);
  },
};

export const restoreCommand: Command = {
  usage: "restore FILE --graph NAME [options]",
  summary: "Make a new graph from a backup, gzipped or not.\nThe file - is standard input.",
  options: {},
  async run(invocation: Invocation): Promise<void> {
    requireGraph(invocation);
    if (invocation.operands.length !== 1) throw new UsageError("Name one backup, or - for standard input");
    const [path] = invocation.operands;
    const progress = new ProgressDisplay(path);
    const input = await Input.open(await bytesAt(path), (share) => progress.show({ phase: "sending", share }));
    const restored = invocation.client.restore(streamOf(input.chunks())).finally(() => progress.clear());
    await printGraph(
      await restored.catch((cause) => {
        throw cause instanceof GqlError ? new Failure(`${path}: ${cause.message}`) : cause;
      }),
    );
  },
};

export const copyCommand: Command = {
  usage: "copy --graph NAME --to NAME [options]",
  summary: "Make a new graph that is equal to this one.",
  options: { to: { value: "NAME", help: "The new graph" } },
  async run(invocation: Invocation): Promise<void> {
    requireGraph(invocation);
    const to = invocation.options.get("to");
    if (to === undefined || invocation.operands.length > 0) throw new UsageError("Name the new graph with --to");
    await printGraph(await invocation.client.copyGraph(to));
  },
};

export const recoverCommand: Command = {
  usage: "recover --graph NAME (--at TIME | --undo BOOKMARK) --yes [options]",
  summary: "Take a graph back, in place, to a time in the last 30 days.\nIt needs the admin token, and Cloudflare.",
  options: {
    at: { value: "TIME", help: "With its zone, as in 2026-05-01T12:00:00Z" },
    undo: { value: "BOOKMARK", help: "What an earlier recovery printed, to take it back" },
    yes: { help: "Confirm that all later writes are to go" },
  },
  async run(invocation: Invocation): Promise<void> {
    const { client, operands, options } = invocation;
    requireGraph(invocation);
    const [at, undo] = [options.get("at"), options.get("undo")];
    if (operands.length > 0 || options.has("at") === options.has("undo")) throw new UsageError("Give --at or --undo");
    if (!options.has("yes")) throw new UsageError("A recovery undoes all later writes. Confirm with --yes");
    const graph = await client.recoverGraph(at === undefined ? { undo: undo ?? "" } : { at });
    const outcome = graph.exists ? "has been recovered" : "did not exist then, and so is gone";
    await print(`${graph.name} ${outcome}. To take this back: --undo ${graph.undo}\n`);
  },
};

function printGraph({ name, nodeCount, edgeCount }: RestoredGraph): Promise<void> {
  return print(
    `${name}: ${nodeCount} ${nodeCount === 1 ? "node" : "nodes"}, ${edgeCount} ${edgeCount === 1 ? "edge" : "edges"}\n`,
  );
}
