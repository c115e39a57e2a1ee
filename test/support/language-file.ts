import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { QueryOptions } from "./memory-graph.ts";

export interface LanguageCase {
  line: number;
  title: string;
  query: string;
  options: QueryOptions;
  /** Null when the statement only has to succeed. */
  expected: null | ExpectedRows | ExpectedError;
}

interface ExpectedRows {
  ordered: boolean;
  rows: unknown[][];
  columns?: string;
  types?: string;
  warning?: string;
}

interface ExpectedError {
  code: string;
  /** Undefined for an error that has no place. */
  place?: string;
  phrase: string;
}

const SETTING = /^(graph|dialect|timezone) (\S+)$/;

const FOLDER = join(import.meta.dirname, "../language");

/** The `.gqltest` files, or those that match a pattern. test/language/README.md describes their format. */
export function languageFiles(pattern = "**/*.gqltest") {
  const files = globSync(pattern, { cwd: FOLDER }).sort();
  return files.map((file) => ({ file, ...parseLanguageFile(readFileSync(join(FOLDER, file), "utf8")) }));
}

function parseLanguageFile(text: string) {
  const settings = new Map<string, string>();
  const cases: LanguageCase[] = [];
  for (const { line, lines } of blocksOf(text)) {
    const comments = lines.splice(0, leadingCount(lines, /^#/));
    // A query may start with `graph g` too, so only a block of nothing else holds settings.
    if (lines.every((entry) => SETTING.test(entry))) {
      for (const [name, value] of lines.map((entry) => entry.split(" "))) settings.set(name, value);
      continue;
    }
    const params = lines[0].startsWith("params {") ? JSON.parse(lines.shift().slice("params ".length)) : undefined;
    const divider = lines.findIndex((entry) => entry.startsWith("----"));
    const query = lines.slice(0, divider < 0 ? undefined : divider).join("\n");
    const dialect = settings.get("dialect") === "auto" ? undefined : settings.get("dialect");
    cases.push({
      line,
      title: comments.map((comment) => comment.slice(1).trim()).join(" ") || query.split("\n")[0],
      query,
      options: { params, dialect, timeZone: settings.get("timezone") },
      expected: divider < 0 ? null : parseExpectation(lines.slice(divider), line),
    });
  }
  return { seed: settings.get("graph"), cases };
}

function blocksOf(text: string) {
  const blocks = [];
  let current = null;
  for (const [index, entry] of text.split("\n").entries()) {
    if (entry.trim() === "") current = null;
    else if (current !== null) current.lines.push(entry);
    else {
      current = { line: index + 1, lines: [entry] };
      blocks.push(current);
    }
  }
  return blocks;
}

function leadingCount(lines: string[], pattern: RegExp) {
  const end = lines.findIndex((entry) => !pattern.test(entry));
  return end < 0 ? lines.length : end;
}

function parseExpectation([divider, ...lines]: string[], line: number): ExpectedRows | ExpectedError {
  const error = /^---- error (\w+)(?: @(\d+:\d+))? ?(.*)$/.exec(divider);
  if (error !== null && lines.length === 0) return { code: error[1], place: error[2], phrase: error[3] };
  if (divider !== "----" && divider !== "---- ordered") throw new Error(`Line ${line}: cannot read "${divider}"`);
  const expected: ExpectedRows = { ordered: divider !== "----", rows: [] };
  for (const entry of lines) {
    const header = /^(columns|types|warning): ?(.*)$/.exec(entry);
    if (header !== null) expected[header[1]] = header[2];
    else expected.rows.push(JSON.parse(`[${entry}]`));
  }
  return expected;
}
