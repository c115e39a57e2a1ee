// npm run bench -- [--json] [--only SUITE,…] [LDBC_FOLDER]
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { markdown, type Table } from "./lib/report.ts";
import { costSuite } from "./suites/cost.ts";
import { edgeSuite } from "./suites/edge.ts";
import { graphSuite } from "./suites/graph.ts";
import { ldbcSuite } from "./suites/ldbc.ts";
import { runawaySuite } from "./suites/runaway.ts";
import { scaleSuite } from "./suites/scale.ts";
import { startupSuite } from "./suites/startup.ts";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { json: { type: "boolean" }, only: { type: "string" } },
});
const ldbcFolder = positionals[0] && resolve(process.env.INIT_CWD ?? ".", positionals[0]);

const suites = new Map<string, () => Promise<Table[]>>([
  ["graph", graphSuite],
  ["cost", costSuite],
  ["edge", edgeSuite],
  ["startup", startupSuite],
  ["runaway", runawaySuite],
  ["scale", scaleSuite],
]);
if (ldbcFolder) suites.set("ldbc", () => ldbcSuite(ldbcFolder));

const chosen = options.only?.split(",") ?? [...suites.keys()];
const unknown = chosen.find((name) => !suites.has(name));
if (unknown !== undefined) {
  console.error(
    `There is no suite ${unknown}. The suites are ${[...suites.keys()].join(", ")}, and ldbc given its folder.`,
  );
  process.exit(2);
}

const machine = `${cpus()[0].model}, ${availableParallelism()} cores, Node.js ${process.version}`;
const figures: Record<string, Table[]> = {};
if (!options.json) console.log(`${machine}\n`);
for (const name of chosen) {
  figures[name] = (await suites.get(name)?.()) ?? [];
  if (!options.json) for (const table of figures[name]) console.log(markdown(table));
}
if (options.json) console.log(JSON.stringify({ machine, ...figures }, null, 2));
