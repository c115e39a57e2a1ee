import { basename } from "node:path";
import { describeChanges } from "../display/rows.ts";
import {
  DEFAULT_PART_SIZE,
  FORMATS,
  Loader,
  LoadFailure,
  type LoadRequest,
  type Outcome,
  type Preview,
  type Report,
  type SharedHeader,
} from "../loader/index.ts";
import { IMPORT_OPTIONS } from "../transfer/options.ts";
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
import { bytesAt } from "./files.ts";
import { visible } from "./output.ts";
import { printPreview } from "./preview.ts";
import { ProgressDisplay } from "./progress.ts";
import { flagName, inCommandSpelling } from "./spelling.ts";

const MODES = ["insert", "merge", "upsert"];

export const importCommand: Command = {
  usage: "import FILE... --graph NAME [options]",
  summary:
    "Load CSV, NDJSON, JSON, GraphML or Parquet files, gzipped or not, in the order given.\n" +
    "The file - is standard input. A large file is checked whole, and then sent in parts.",
  options: {
    "dry-run": { help: "Show the columns, types and first rows as they will be read, and change nothing" },
    mode: { value: "MODE", help: "For an id that exists: merge adds labels and properties, upsert replaces them all" },
    ...Object.fromEntries(Object.entries(IMPORT_OPTIONS).map(([option, spec]) => [flagName(option), spec])),
    format: { value: "FORMAT", help: `${FORMATS.join(", ")}, when the content does not tell` },
    "part-size": { value: "MB", help: `The size of one request. ${DEFAULT_PART_SIZE.bytes / 1e6} when left out` },
    "part-rows": { value: "COUNT", help: `The most rows in one request. ${DEFAULT_PART_SIZE.rows} when left out` },
  },
  async run(invocation: Invocation): Promise<void> {
    const { operands, options } = invocation;
    requireGraph(invocation);
    if (operands.length === 0) throw new UsageError("Name a file to import, or - for standard input");
    const common = commonRequest(invocation);
    const files: { path: string; request: LoadRequest }[] = [];
    // A mistake in the last name should not leave the first files loaded.
    for (const path of operands) {
      const isPipe = path === "-" || path.startsWith("/dev/");
      const request = { ...common, bytes: await bytesAt(path), name: isPipe ? undefined : basename(path) };
      files.push({ path, request: { ...request, format: await explained(path, new Loader(request).format()) } });
    }
    let sharedHeader: SharedHeader | undefined;
    for (const { path, request } of files)
      ({ sharedHeader } = await importFile(path, { ...request, sharedHeader }, options.has("dry-run")));
  },
};

function commonRequest(invocation: Invocation): Omit<LoadRequest, "bytes"> {
  const { client, options } = invocation;
  choice(invocation, "mode", MODES);
  const given = [...Object.keys(IMPORT_OPTIONS), "mode"].flatMap((option) => {
    const value = options.get(flagName(option));
    return value === undefined ? [] : [[option, value] as const];
  });
  const partSize = {
    bytes: (positiveNumber(invocation, "part-size") ?? DEFAULT_PART_SIZE.bytes / 1e6) * 1e6,
    rows: Math.ceil(positiveNumber(invocation, "part-rows") ?? DEFAULT_PART_SIZE.rows),
  };
  const format = choice(invocation, "format", FORMATS);
  return { client, graph: options.get("graph") ?? "", options: new Map(given), format, partSize };
}

async function importFile(path: string, request: LoadRequest, isDryRun: boolean): Promise<Report> {
  const progress = new ProgressDisplay(path);
  const loader = new Loader({ ...request, onProgress: (state) => progress.show(state) });
  const work: Promise<Preview | Outcome> = isDryRun ? loader.preview() : loader.load();
  const report = await explained(
    path,
    work.finally(() => progress.clear()),
  );
  for (const warning of report.warnings) process.stderr.write(`Warning: ${visible(inCommandSpelling(warning))}\n`);
  await ("groups" in report ? printPreview(path, report) : printOutcome(path, report));
  return report;
}

function printOutcome(path: string, { stats, columns = [], namedLabel, sharedHeader }: Outcome): Promise<void> {
  const { rows, rowsSkipped } = stats;
  if (rows === 0 && sharedHeader !== undefined) return print(`${path}: a header for the files after it\n`);
  const skipped = rowsSkipped > 0 ? [`${rowsSkipped} ${rowsSkipped === 1 ? "row" : "rows"} skipped`] : [];
  const lines = [`${path}: ${[...describeChanges(stats), ...skipped].join(", ") || "nothing changed"}`];
  if (namedLabel !== undefined) lines.push(`  Label: ${namedLabel}, from the file's name`);
  if (columns.length > 0) lines.push(`  Columns: ${columns.map(({ name, type }) => `${name} ${type}`).join(", ")}`);
  return print(`${lines.map(visible).join("\n")}\n`);
}

async function explained<Result>(path: string, work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof LoadFailure)) throw error;
    const { line, code, message, hint, outcome, cause } = error;
    const words = [`${code}: ${message}`, ...(hint === undefined ? [] : [hint])].map(inCommandSpelling).map(visible);
    throw new Failure(`${line === undefined ? path : `${path}:${line}`}: ${words.join("\n")}\n${outcome}`, { cause });
  }
}
