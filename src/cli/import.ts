import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { DurableGqlError } from "../client/index.ts";
import {
  type Command,
  choice,
  Failure,
  type Invocation,
  positiveNumber,
  print,
  requireGraph,
  UsageError,
} from "./command.ts";
import { describeChanges, describeError, visible } from "./output.ts";
import { partsOf } from "./parts.ts";

/** Under the 100 MB that Cloudflare takes in one request. */
const PART_MEGABYTES = 64;
const BAR_WIDTH = 30;

/** The options that the import route takes as they are, under their names in camel case. */
const SETTINGS = {
  label: { value: "LABEL", help: "CSV: the label of every row" },
  id: { value: "COLUMN", help: "CSV: a node's id, by name or by position from 1" },
  source: { value: "COLUMN", help: "CSV: the id of an edge's first node" },
  target: { value: "COLUMN", help: "CSV: the id of an edge's second node" },
  "id-prefix": { value: "TEXT", help: "CSV: put before each id, to keep files apart" },
  "source-prefix": { value: "TEXT", help: "CSV: put before each source" },
  "target-prefix": { value: "TEXT", help: "CSV: put before each target" },
  types: { value: "LIST", help: "CSV: types to use instead of inferred ones, such as zip:STRING,age:INT64" },
  delimiter: { value: "CHARACTER", help: "CSV: the character between fields, or tab. Detected when left out" },
  decimal: { value: "MARK", help: "CSV: point or comma, where the numbers leave it open" },
  dates: { value: "ORDER", help: "CSV: DMY or MDY, for dates such as 01/02/2024" },
  header: { value: "BOOLEAN", help: "CSV: true or false, where the first row leaves it open" },
  charset: { value: "NAME", help: "The file's encoding, such as windows-1251, when it is not Unicode" },
  mode: { value: "MODE", help: "upsert updates the elements whose ids exist, so that a load can be run again" },
};

export const importCommand: Command = {
  usage: "import FILE... --graph NAME [options]",
  summary:
    "Load NDJSON or CSV files, gzipped or not, in the order given.\nA large file goes in parts, each all or nothing.",
  options: {
    format: { value: "FORMAT", help: "ndjson or csv, when the file's name does not say" },
    ...SETTINGS,
    "part-size": { value: "MB", help: `The size of one request. ${PART_MEGABYTES} when left out` },
  },
  async run(invocation: Invocation): Promise<void> {
    requireGraph(invocation);
    if (invocation.operands.length === 0) throw new UsageError("Name a file to import");
    const files = [];
    // A mistake in the last name should not leave the first files loaded.
    for (const path of invocation.operands) {
      files.push({ path, format: formatOf(path, invocation), size: (await stat(path)).size });
    }
    for (const file of files) await importFile(file, invocation);
  },
};

function formatOf(path: string, invocation: Invocation): "ndjson" | "csv" {
  const given = choice(invocation, "format", ["ndjson", "csv"]);
  if (given !== undefined) return given;
  if (/\.[ctp]sv(\.gz)?$/i.test(path)) return "csv";
  if (/\.(ndjson|jsonl)(\.gz)?$/i.test(path)) return "ndjson";
  throw new UsageError(`The name ${path} does not tell its format. Give --format`);
}

async function importFile(
  { path, format, size }: { path: string; format: "ndjson" | "csv"; size: number },
  invocation: Invocation,
): Promise<void> {
  const given = [...invocation.options].filter(([name]) => Object.hasOwn(SETTINGS, name));
  const settings = Object.fromEntries(given.map(([name, value]) => [name.replace("-p", "P"), value]));
  const partBytes = (positiveNumber(invocation, "part-size") ?? PART_MEGABYTES) * 1e6;
  const file = createReadStream(path);
  // The loop below meets any error of the pipeline as it reads.
  const chunks = /\.gz$/i.test(path) ? pipeline(file, createGunzip(), () => {}) : file;
  const totals = new Map<string, number>();
  let committed = 0;
  let lineShift = 0;
  let inferred = "";
  try {
    showProgress(path, 0);
    for await (const part of partsOf(chunks, format === "csv", partBytes)) {
      lineShift = part.lineShift;
      const { stats, warnings = [], columns } = await invocation.client.import(part.body, { format, settings });
      // Later parts take the types that the first was found to have, so that a column has one type throughout.
      const typed = columns?.filter(({ type }) => type !== "NULL") ?? [];
      if (typed.length > 0) settings.types = typed.map(({ position, type }) => `${position}:${type}`).join(",");
      if (committed === 0 && typed.length > 0) inferred = typed.map(({ name, type }) => `${name} ${type}`).join(", ");
      committed = part.lastLine;
      for (const [name, count] of Object.entries(stats)) totals.set(name, (totals.get(name) ?? 0) + Number(count));
      showProgress(path, null);
      for (const warning of warnings) process.stderr.write(`Warning: ${visible(warning)}\n`);
      showProgress(path, file.bytesRead / Math.max(size, 1));
    }
  } catch (cause) {
    throw new Failure(describeFailure(cause as Error, path, committed, lineShift), { cause });
  } finally {
    showProgress(path, null);
  }
  await print(`${path}: ${describeChanges(Object.fromEntries(totals)).join(", ") || "nothing changed"}\n`);
  if (inferred !== "") await print(`  Columns: ${visible(inferred)}\n`);
}

function describeFailure(error: Error, path: string, committed: number, lineShift: number): string {
  const refusal = error instanceof DurableGqlError ? error : null;
  const place = refusal?.line === undefined ? path : `${path}:${refusal.line + lineShift}`;
  const kept = committed === 0 ? "" : `Lines 1 to ${committed} were committed. `;
  const isUnknown = refusal?.code === "network" || refusal?.code === "unavailable";
  const rest = isUnknown
    ? `Whether the part from line ${committed + 1} was committed is unknown.`
    : `Nothing ${kept ? "after them" : "of this file"} was committed.`;
  // The service counts lines from the start of the part.
  return `${place}: ${describeError(error).replace(/^(\w+: )Line \d+: /, "$1")}${kept}${rest}`;
}

/** Null clears the bar. */
function showProgress(path: string, share: number | null): void {
  if (!process.stderr.isTTY) return;
  const filled = "#".repeat(Math.round((share ?? 0) * BAR_WIDTH)).padEnd(BAR_WIDTH, ".");
  process.stderr.write(`\r\x1b[K${share === null ? "" : `[${filled}] ${Math.floor(share * 100)}% ${path}`}`);
}
