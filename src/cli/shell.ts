import { readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { DurableGqlError } from "../client/index.ts";
import { type Command, choice, Failure, type Invocation, print } from "./command.ts";
import { describeError, FORMATS, printRows } from "./output.ts";
import { QUERY_OPTIONS } from "./query.ts";

const HELP = `End a statement with ; to run it. Ctrl-C stops a query or drops what is typed.
  \\use GRAPH   Change the graph
  \\help        Show this
  \\quit        Leave, as Ctrl-D does
`;

/** Quoted text and comments, which may run to the end of what is typed so far, and semicolons outside of them. */
const PIECES =
  /("""|'''|["'`])(?:\\[\s\S]|(?!\1)[^\\])*\1?|\/\*[\s\S]*?(?:\*\/|$)|(?:#|\/\/|(?<![<)\]])--(?![>([])).*|;/g;

export const shellCommand: Command = {
  usage: "shell [options]",
  summary: "Type queries, with history.\nStatements on standard input are run in turn, up to the first that fails.",
  options: QUERY_OPTIONS,
  async run(invocation: Invocation): Promise<void> {
    const format = choice(invocation, "format", FORMATS) ?? "table";
    const isInteractive = process.stdin.isTTY === true;
    let graph = invocation.options.get("graph");
    let typed = "";
    let running: AbortController | null = null;

    const run = async (query: string): Promise<void> => {
      running = new AbortController();
      const { signal } = running;
      try {
        await printRows(invocation.client.stream(query, { graph, signal, raw: true }), format);
      } catch (cause) {
        if (!signal.aborted && !(cause instanceof DurableGqlError)) throw cause;
        const report =
          cause instanceof DurableGqlError
            ? describeError(cause, query)
            : "Stopped. A write may still have been applied.\n";
        if (!isInteractive) throw new Failure(report.trimEnd(), { cause });
        process.stderr.write(report);
      } finally {
        running = null;
      }
    };

    const terminal = isInteractive ? { output: process.stdout, history: readHistory(), historySize: 1000 } : {};
    const lines = createInterface({ input: process.stdin, crlfDelay: Number.POSITIVE_INFINITY, ...terminal });
    let isOpen = isInteractive;
    const prompt = (): void => {
      lines.setPrompt(typed === "" ? `${graph ?? "gql"}> ` : "   ... ");
      if (isOpen) lines.prompt();
    };
    lines.on("close", () => {
      isOpen = false;
    });
    lines.on("history", saveHistory).on("SIGINT", () => {
      if (running !== null) return running.abort();
      typed = "";
      lines.write(null, { ctrl: true, name: "e" });
      lines.write(null, { ctrl: true, name: "u" });
      prompt();
    });

    if (isInteractive) process.stdout.write(HELP);
    prompt();
    try {
      for await (const line of lines) {
        const [word, operand] = typed === "" ? line.trim().split(/\s+/) : [];
        if (word === "\\quit" || word === "\\q") break;
        if (word === "\\use" && operand) graph = operand;
        else if (word?.startsWith("\\")) await print(HELP);
        else {
          const { statements, rest } = splitStatements(`${typed}${line}\n`);
          typed = rest;
          for (const statement of statements) await run(statement);
        }
        prompt();
      }
      if (!isInteractive && typed !== "") await run(typed);
    } finally {
      lines.close();
    }
  },
};

/** The statements that a semicolon ends, and what follows the last. Comments alone are no statement. */
export function splitStatements(text: string): { statements: string[]; rest: string } {
  const parts: string[] = [];
  let start = 0;
  for (const { 0: piece, index } of text.matchAll(PIECES)) {
    if (piece !== ";") continue;
    parts.push(text.slice(start, index));
    start = index + 1;
  }
  const isClosedComment = (piece: string): boolean => /^(#|\/\/|--|\/\*[\s\S]*\*\/$)/.test(piece);
  const hasCode = (part: string): boolean =>
    part.replace(PIECES, (piece) => (isClosedComment(piece) ? "" : piece)).trim() !== "";
  const rest = text.slice(start);
  return { statements: parts.filter(hasCode).map((part) => part.trim()), rest: hasCode(rest) ? rest : "" };
}

function historyPath(): string {
  return process.env.DURABLE_GQL_HISTORY || join(homedir(), ".durable-gql-history");
}

function readHistory(): string[] {
  try {
    return readFileSync(historyPath(), "utf8").split("\n").filter(Boolean);
  } catch {
    return [];
  }
}

function saveHistory(history: readonly string[]): void {
  try {
    writeFileSync(historyPath(), history.join("\n"), { mode: 0o600 });
  } catch {
    // A home folder that cannot be written costs the history, not the session.
  }
}
