import stringWidth from "string-width";
import { DurableGqlError } from "../../client/index.ts";
import { choice, Failure, type Invocation, print, UsageError } from "../command.ts";
import { describeError } from "../output.ts";
import { inputLines } from "../text.ts";
import { findCommand } from "./commands.ts";
import { type Dialect, type Entry, EntryReader } from "./input.ts";
import { Session, SHELL_FORMATS } from "./session.ts";
import { Terminal } from "./terminal.ts";

const GREETING = "End a statement with ; to run it. Tab completes a word. \\help lists commands.\n";
const NO_GRAPH = "Choose a graph with \\use. \\graphs lists them.\n";

export async function runShell(invocation: Invocation): Promise<void> {
  const { client, options } = invocation;
  const isInteractive = process.stdin.isTTY === true;
  const format =
    choice(invocation, "format", SHELL_FORMATS) ?? (isInteractive && process.stdout.isTTY ? "box" : "table");
  const settings = { graph: options.get("graph"), dialect: options.get("dialect") as Dialect, format };
  const session = new Session(client, settings, isInteractive);
  if (isInteractive) await print(session.graph === undefined ? GREETING + NO_GRAPH : GREETING);
  for await (const [entry, signal] of isInteractive ? new Terminal(session).entries() : scriptEntries(session)) {
    await run(session, entry, signal).catch((cause) => report(cause, session, entry, signal));
    if (session.isOver) break;
    session.forgetSchema();
  }
}

async function* scriptEntries(session: Session): AsyncGenerator<[Entry, AbortSignal]> {
  const reader = new EntryReader();
  for await (const line of inputLines()) {
    for (const entry of reader.read(line, session.dialect)) yield [entry, new AbortController().signal];
  }
  // The last statement needs no semicolon.
  if (reader.pending !== "") yield [{ kind: "statement", text: reader.pending }, new AbortController().signal];
}

async function run(session: Session, entry: Entry, signal: AbortSignal): Promise<void> {
  if (entry.kind === "statement") return session.query(entry.text, signal);
  const command = findCommand(entry.name);
  if (command === undefined) throw new UsageError("There is no such command. \\help lists them");
  // Not every request can be aborted, and Ctrl-C must bring the prompt back all the same.
  const stopped = new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
  await Promise.race([command.run(session, entry.operand, signal), stopped]);
}

/** A script stops at an error from the service. A person, or a script with a mistaken command, is told and goes on. */
function report(cause: unknown, { isInteractive }: Session, entry: Entry, signal: AbortSignal): void {
  const query = entry.kind === "statement" ? entry.text : undefined;
  if (cause instanceof UsageError) process.stderr.write(`${entry.text}: ${cause.message}\n`);
  else if (signal.aborted) process.stderr.write(`Stopped.${query ? " A write may still have been applied." : ""}\n`);
  else if (!(cause instanceof DurableGqlError)) throw cause;
  else if (isInteractive) process.stderr.write(describeError(cause, query, stringWidth));
  else throw new Failure(describeError(cause, query).trimEnd(), { cause });
}
