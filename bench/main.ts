import { existsSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../scripts/lib/wrangler.ts";
import { HAS_CPU_CLOCK } from "./lib/cpu.ts";
import { markdown, type Table } from "./lib/report.ts";
import type { Settings } from "./lib/settings.ts";
import { algorithmsSuite } from "./suites/algorithms.ts";
import { backupSuite } from "./suites/backup.ts";
import { bulkSuite } from "./suites/bulk.ts";
import { coldSuite } from "./suites/cold.ts";
import { costSuite } from "./suites/cost.ts";
import { csvSuite } from "./suites/csv.ts";
import { edgeSuite } from "./suites/edge.ts";
import { embeddingsSuite } from "./suites/embeddings.ts";
import { graphSuite } from "./suites/graph.ts";
import { ldbcSuite } from "./suites/ldbc.ts";
import { releaseSuite } from "./suites/release.ts";
import { runawaySuite } from "./suites/runaway.ts";
import { scaleSuite } from "./suites/scale.ts";
import { startupSuite } from "./suites/startup.ts";
import { textSuite } from "./suites/text.ts";
import { upgradeSuite } from "./suites/upgrade.ts";
import { vectorsSuite } from "./suites/vectors.ts";
import { writesSuite } from "./suites/writes.ts";

const USAGE = `npm run bench -- [options] [LDBC_FOLDER]

  --only SUITE,…     graph, cold, bulk, writes, csv, embeddings, vectors, text, cost, edge, startup, runaway, scale, backup,
                     algorithms; ldbc, given its folder; release and upgrade, given --release
  --scale N,…        The scales for ldbc: 1,10,30 when left out
  --size N           Nodes for graph, cold, bulk, writes, csv, embeddings, vectors, text, algorithms, backup and release;
                     elements for upgrade
  --checkout FOLDER  Measure that checkout's Worker in place of this one's
  --release FOLDER   A checkout of an earlier release, to compare with and to upgrade from
  --json             Give the figures as data`;

/** Below this the random graphs are too small for their questions. */
const SMALLEST_SIZE = 1000;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string" },
    scale: { type: "string", default: "1,10,30" },
    size: { type: "string" },
    checkout: { type: "string", default: ROOT },
    release: { type: "string" },
    json: { type: "boolean" },
  },
});

const settings: Settings = {
  checkout: folderWith("src/index.ts", options.checkout),
  release: options.release && folderWith("src/index.ts", options.release),
  ldbcFolder: positionals[0] && folderWith("snb.json", positionals[0]),
  scales: options.scale.split(",").map((scale) => wholeNumber("--scale", scale, 1)),
  size: options.size === undefined ? undefined : wholeNumber("--size", options.size, SMALLEST_SIZE),
};

const suites = new Map<string, (settings: Settings) => Promise<Table[]>>([
  ["graph", graphSuite],
  ["cold", coldSuite],
  ["bulk", bulkSuite],
  ["writes", writesSuite],
  ["csv", csvSuite],
  ["embeddings", embeddingsSuite],
  ["vectors", vectorsSuite],
  ["text", textSuite],
  ["cost", costSuite],
  ["edge", edgeSuite],
  ["startup", startupSuite],
  ["runaway", runawaySuite],
  ["scale", scaleSuite],
  ["backup", backupSuite],
  ["algorithms", algorithmsSuite],
]);
const { ldbcFolder, release } = settings;
if (ldbcFolder) suites.set("ldbc", () => ldbcSuite(ldbcFolder, settings));
if (release) {
  suites.set("release", () => releaseSuite(release, settings));
  suites.set("upgrade", () => upgradeSuite(release, settings));
}

const chosen = options.only?.split(",") ?? [...suites.keys()];
const unknown = chosen.find((name) => !suites.has(name));
if (unknown !== undefined) refuse(`There is no suite ${unknown}, or its folder was not given.`);

const clockNote = HAS_CPU_CLOCK ? "" : ". Elapsed time stands in for CPU time";
const machine = `${cpus()[0].model}, ${availableParallelism()} cores, Node.js ${process.version}${clockNote}`;
const figures: Record<string, Table[]> = {};
if (!options.json) console.log(`${machine}\n`);
for (const name of chosen) {
  figures[name] = (await suites.get(name)?.(settings)) ?? [];
  if (figures[name].some((table) => table.failed)) process.exitCode = 1;
  if (!options.json) for (const table of figures[name]) console.log(markdown(table));
}
if (options.json) console.log(JSON.stringify({ machine, ...figures }, null, 2));

function folderWith(file: string, path: string): string {
  const folder = resolve(process.env.INIT_CWD ?? ".", path);
  if (!existsSync(join(folder, file))) refuse(`There is no ${file} in ${folder}.`);
  return folder;
}

function wholeNumber(option: string, text: string, least: number): number {
  if (!/^\d+$/.test(text) || Number(text) < least) refuse(`${option} takes a whole number of ${least} or more.`);
  return Number(text);
}

function refuse(message: string): never {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}
