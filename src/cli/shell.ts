import type { Command, Invocation } from "./command.ts";
import { QUERY_OPTIONS } from "./query.ts";

export const shellCommand: Command = {
  usage: "shell [options]",
  summary:
    "Type queries, with completion and history.\n" +
    "Statements on standard input are run in turn, up to the first that fails.",
  options: {
    ...QUERY_OPTIONS,
    format: { value: "FORMAT", help: "box (at a terminal), records, table (otherwise), json, ndjson or csv" },
  },
  async run(invocation: Invocation): Promise<void> {
    // Its tables of character widths are slow to load, and no other command needs them.
    const { runShell } = await import("./shell/index.ts");
    await runShell(invocation);
  },
};
