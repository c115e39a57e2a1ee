import type { Column, GraphInfo } from "../../client/index.ts";
import { quotedName } from "../../display/values.ts";
import { printable } from "./cells.ts";
import { COMMANDS, findCommand } from "./commands.ts";
import { codeOf } from "./input.ts";
import type { Session } from "./session.ts";

/** What `readline` wants: the candidates, and the text before the cursor that one of them would replace. */
export type Completions = [candidates: string[], typed: string];

const WORD_AT_END = /[\p{L}\p{N}_]*$/u;
/** Labels that are joined by these, as in `:A|B`, follow a colon too. */
const AFTER_COLON = /(?::|\bIS\s+(?:NOT\s+)?LABELED\s)(?:[\s!(]*(?:[\p{L}\p{N}_]+|`[^`]*`)\)*\s*[|&])*[\s!]*$/iu;

/** `pending` is the statement's earlier lines, and `line` is the current one up to the cursor. */
export async function complete(session: Session, pending: string, line: string): Promise<Completions> {
  const command = pending === "" ? /^\s*\\(\S*)(?:\s+(.*))?$/.exec(line) : null;
  if (command !== null) return completeCommand(session, command[1], command[2]);
  const code = codeOf(pending + line, session.dialect);
  if (code === null) return [[], ""];
  const isInBackticks = code.split("`").length % 2 === 0;
  const typed = isInBackticks ? code.slice(code.lastIndexOf("`")) : (WORD_AT_END.exec(code)?.[0] ?? "");
  const before = code.slice(0, code.length - typed.length);

  if (/\b(?:USE|GRAPH|GRAPH_TABLE\s*\()\s*$/i.test(before))
    return matching((await graphsOf(session)).map(quotedName), typed);
  const procedure = /\bCALL\s+([\w.]*)$/i.exec(code)?.[1];
  if (procedure !== undefined) {
    const { vocabulary } = await import("./vocabulary.js");
    const calls = vocabulary.procedures.map(({ name }) => `${name}(`);
    return matching(calls, procedure);
  }
  const names = await namesAfter(before, session);
  if (names !== null) return matching(names.map(quotedName).map(printable), typed);
  return typed === "" ? [[], ""] : matching(await wordsFor(typed, before), typed);
}

async function completeCommand(session: Session, name: string, operand: string | undefined): Promise<Completions> {
  if (operand === undefined) {
    const forms = COMMANDS.map((command) => `\\${command.names[0]}${command.operand ? " " : ""}`);
    return matching(forms, `\\${name}`);
  }
  const choices = findCommand(name)?.operand?.choices ?? [];
  if (choices === "graphs") return matching(await graphsOf(session), operand);
  if (choices !== "labels") return matching(choices, operand);
  return matching(
    labelsOf(await session.schema())
      .map(quotedName)
      .map(printable),
    operand,
  );
}

/** The labels or properties that can follow the text, or null if neither is due. */
async function namesAfter(before: string, session: Session): Promise<string[] | null> {
  const bracket = openBracket(before);
  const mark = before[bracket];
  const variable = /([\p{L}_][\p{L}\p{N}_]*)\.$/u.exec(before)?.[1];
  if (variable !== undefined) {
    const declaration = new RegExp(`[([]\\s*${variable}\\s*:\\s*([\\p{L}\\p{N}_]+)`, "u");
    return propertiesOf(await session.schema(), declaration.exec(before)?.[1]);
  }
  if (mark === "{" && /[{,]\s*$/.test(before)) {
    const label = /:\s*([\p{L}\p{N}_]+)\s*$/u.exec(before.slice(0, bracket))?.[1];
    if (label !== undefined) return propertiesOf(await session.schema(), label);
  }
  if (mark !== "{" && AFTER_COLON.test(before))
    return labelsOf(await session.schema(), mark === undefined ? undefined : mark === "[" ? "edge" : "node");
  return /\b(?:FROM|JOIN)\s+$/i.test(before) ? [...labelsOf(await session.schema()), "GRAPH_TABLE", "UNNEST"] : null;
}

/** Where the innermost bracket that is still open stands, or -1. */
function openBracket(code: string): number {
  const open: number[] = [];
  for (const { 0: mark, index } of code.matchAll(/[()[\]{}]/g)) {
    if ("([{".includes(mark)) open.push(index);
    else open.pop();
  }
  return open.at(-1) ?? -1;
}

function labelsOf(schema: GraphInfo | null, kind?: "node" | "edge"): string[] {
  return schema?.labels.flatMap((label) => (kind === undefined || label.kind === kind ? [label.name] : [])) ?? [];
}

/** Those of the label, or of the whole graph if that is not known. */
function propertiesOf(schema: GraphInfo | null, label: string | undefined): string[] {
  const owner = schema?.labels.find(({ name }) => name.toLowerCase() === label?.toLowerCase()) ?? schema;
  const properties = (owner?.properties ?? []) as readonly Column[];
  return [...properties.map(({ name }) => name), "_id"];
}

/** Keywords and functions, in lower case if the word was begun that way. A statement cannot begin with a function. */
async function wordsFor(typed: string, before: string): Promise<string[]> {
  const { keywords, functions } = (await import("./vocabulary.js")).vocabulary;
  const calls = /(?:^|;)\s*$/.test(before) ? [] : functions.filter((name) => !keywords.includes(name));
  const words = [...keywords, ...calls.map((name) => `${name}(`)];
  return typed === typed.toLowerCase() ? words.map((word) => word.toLowerCase()) : words;
}

function graphsOf({ client }: Session): Promise<string[]> {
  return client.listGraphs().catch(() => []);
}

/** Case and an opening backtick are ignored, so that completing a name also corrects them. */
function matching(candidates: readonly string[], typed: string): Completions {
  const plain = (text: string): string => text.replace(/^`/, "").toLowerCase();
  return [[...new Set(candidates)].filter((candidate) => plain(candidate).startsWith(plain(typed))).sort(), typed];
}
