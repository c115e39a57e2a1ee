import type { Connection } from "../../display/connections.ts";
import { print, UsageError } from "../command.ts";
import { printable } from "./cells.ts";
import { counted, currentScreen } from "./results.ts";
import { labelsText } from "./schema.ts";
import { type Session, SHELL_FORMATS } from "./session.ts";

interface ShellCommand {
  /** Those after the first are short forms. */
  readonly names: readonly string[];
  /** What its operand is called in the help, and what completion offers for it. */
  readonly operand?: { readonly help: string; readonly choices: "graphs" | "labels" | readonly string[] };
  readonly summary: string;
  run(session: Session, operand: string | undefined, signal: AbortSignal): void | Promise<void>;
}

const DIALECTS = ["auto", "iso", "googlesql", "cypher"] as const;
const SWITCH = ["on", "off"] as const;

export const COMMANDS: readonly ShellCommand[] = [
  { names: ["graphs", "l"], summary: "List the graphs", run: listGraphs },
  { names: ["use"], operand: { help: "GRAPH", choices: "graphs" }, summary: "Change the graph", run: useGraph },
  { names: ["labels"], summary: "List the labels, with their counts", run: listLabels },
  {
    names: ["schema", "d"],
    operand: { help: "[LABEL]", choices: "labels" },
    summary: "Show the properties of labels, and how they connect",
    run: showSchema,
  },
  { names: ["indexes"], summary: "List the indexes", run: listing("SHOW INDEXES") },
  { names: ["constraints"], summary: "List the constraints", run: listing("SHOW CONSTRAINTS") },
  { names: ["procedures"], summary: "List what CALL can run", run: listing("SHOW PROCEDURES YIELD name, description") },
  {
    names: ["format"],
    operand: { help: "NAME", choices: SHELL_FORMATS },
    summary: SHELL_FORMATS.join(", "),
    run(session, operand) {
      session.format = oneOf(operand, SHELL_FORMATS);
    },
  },
  {
    names: ["maxrows"],
    operand: { help: "N", choices: ["all"] },
    summary: "Show at most N rows in a box or as records, or all",
    run(session, operand = "") {
      if (!/^(?:0*[1-9]\d*|all)$/.test(operand)) throw new UsageError("Give a number above 0, or all");
      session.mostRows = operand === "all" ? Number.POSITIVE_INFINITY : Number(operand);
    },
  },
  {
    names: ["timing"],
    operand: { help: "[on|off]", choices: SWITCH },
    summary: "Show each query's time and cost",
    run(session, operand) {
      session.isTimed = operand === undefined ? !session.isTimed : oneOf(operand, SWITCH) === "on";
      if (session.isInteractive) return print(`Timing is ${session.isTimed ? "on" : "off"}.\n`);
    },
  },
  {
    names: ["dialect"],
    operand: { help: "NAME", choices: DIALECTS },
    summary: DIALECTS.join(", "),
    run(session, operand) {
      const dialect = oneOf(operand, DIALECTS);
      session.dialect = dialect === "auto" ? undefined : dialect;
    },
  },
  { names: ["help", "?"], summary: "Show this", run: () => print(help()) },
  {
    names: ["quit", "q"],
    summary: "Leave, as Ctrl-D does",
    run(session) {
      session.isOver = true;
    },
  },
];

export function findCommand(name: string): ShellCommand | undefined {
  return COMMANDS.find(({ names }) => names.includes(name));
}

function help(): string {
  const lines = COMMANDS.map(({ names, operand, summary }) => {
    const form = `${names.map((name) => `\\${name}`).join(", ")} ${operand?.help ?? ""}`;
    return `  ${form.padEnd(22)}${summary}\n`;
  });
  return `End a statement with ; to run it. Ctrl-C stops a query or drops what is typed.\n${lines.join("")}`;
}

function oneOf<Name extends string>(operand: string | undefined, allowed: readonly Name[]): Name {
  if (allowed.includes(operand as Name)) return operand as Name;
  throw new UsageError(`Give one of ${allowed.join(", ")}`);
}

function listing(query: string): ShellCommand["run"] {
  return (session, _, signal) => session.query(query, signal, Number.POSITIVE_INFINITY);
}

function graphOf({ graph }: Session): string {
  if (graph === undefined) throw new UsageError("Choose a graph with \\use. \\graphs lists them");
  return graph;
}

async function listGraphs(session: Session): Promise<void> {
  const rows = (await session.client.listGraphs()).map((name) => [name]);
  await session.list([{ name: "graph", type: "STRING" }], rows);
}

async function useGraph(session: Session, graph: string | undefined): Promise<void> {
  if (graph === undefined || !/^\w/.test(graph)) throw new UsageError("Name a graph. \\graphs lists them");
  session.graph = graph;
  // A misspelled name is reported at once. It is still chosen, since the graph may be about to be created.
  if (session.isInteractive) await session.client.describeGraph(graph);
}

async function listLabels(session: Session): Promise<void> {
  const { labels } = await session.client.describeGraph(graphOf(session));
  const columns = [
    { name: "label", type: "STRING" },
    { name: "kind", type: "STRING" },
    { name: "count", type: "INT64" },
  ];
  const rows = labels.map(({ name, kind, count }) => [name, kind, count]);
  await session.list(columns, rows);
}

async function showSchema(session: Session, label: string | undefined, signal: AbortSignal): Promise<void> {
  const graph = graphOf(session);
  const { name, nodeCount, edgeCount, labels } = await session.client.describeGraph(graph);
  const shown = labels.filter((each) => label === undefined || each.name.toLowerCase() === label.toLowerCase());
  if (label !== undefined && shown.length === 0) throw new UsageError(`${name} has no label ${printable(label)}`);
  const { rows } = await session.client.query<Connection>("CALL db.connections()", { graph, signal });
  if (label === undefined) await print(`${name}: ${counted(nodeCount, "node")}, ${counted(edgeCount, "edge")}\n`);
  await print(labelsText(shown, rows, currentScreen()));
}
