// Runs other people's test suites against `npm start`, and fails unless each reaches its pass rate.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { npmStart } from "../scripts/lib/dev-server.ts";

/** Their read-only cases must also pass when the Worker answers from its own cache. */
const EDGE_SUITES = ["manual-gql", "manual-iso", "manual-graph-reference", "manual-iso-reference", "snb"];

/**
 * The pass rates reached, in percent, where a suite's own `min` asks for less. Of compliance-more, 68 cases need
 * MATCH_RECOGNIZE or a collation where none is supported, and one contradicts Google's manual.
 */
const RATES: Record<string, number> = {
  algorithms: 100,
  "compliance-more": 94.87,
  "compliance-privacy": 100,
  "pitfalls-2": 100,
  protos: 100,
  "tck-cypher": 100,
};

const shared = resolve(process.argv[2]);
const { fault } = await import(pathToFileURL(join(shared, "conformance/compare.mjs")).href);
const suites = readdirSync(join(shared, "conformance"))
  .filter((file) => file.endsWith(".json"))
  .map((file) => join(shared, "conformance", file))
  .concat(join(shared, "ldbc/snb.json"));

await using server = await npmStart();
const { url, token } = server;
for (const suite of suites) {
  const rate = RATES[basename(suite, ".json")];
  const args = [join(shared, "conformance/run.mjs"), "--url", url, "--token", token, suite];
  if (rate !== undefined) args.push("--min", String(rate));
  const [code] = await once(spawn(process.execPath, args, { stdio: "inherit" }), "exit");
  if (code !== 0 || (EDGE_SUITES.includes(basename(suite, ".json")) && !(await agreesAtEdge(suite))))
    process.exitCode = 1;
}

const files = join(shared, "files/run.mjs");
const [filesCode] = await once(spawn(process.execPath, [files, url, token], { stdio: "inherit" }), "exit");
if (filesCode !== 0) process.exitCode = 1;

async function agreesAtEdge(file: string): Promise<boolean> {
  const suite = JSON.parse(readFileSync(file, "utf8"));
  const tenant = `${url}/v1/tenants/${basename(file, ".json")}`;
  const call = async (method: string, path: string, body?: string | Buffer, type = "application/json") => {
    const reply = await fetch(tenant + path, {
      method,
      body,
      headers: { authorization: `Bearer ${token}`, "content-type": type },
    });
    return { status: reply.status, body: await reply.json() };
  };
  const load = (graph: string, body: string | Buffer) =>
    call("POST", `/graphs/${graph}/import`, body, "application/x-ndjson");
  for (const [graph, elements] of Object.entries<object[]>(suite.graphs ?? {})) {
    await load(graph, elements.map((element) => JSON.stringify(element)).join("\n"));
  }
  for (const [graph, path] of Object.entries<string>(suite.graphFiles ?? {})) {
    await load(graph, gunzipSync(readFileSync(join(dirname(file), path))));
  }

  const tally = { reads: 0, atEdge: 0, different: 0 };
  for (const [index, test] of suite.cases.entries()) {
    const graph = test.setup ? `case${index}` : test.graph;
    const ask = (query: string, more = {}) =>
      call("POST", "/query", JSON.stringify({ query, graph, dialect: test.dialect, ...more }));
    if (test.setup) await call("PUT", `/graphs/${graph}`);
    for (const step of test.setup ?? []) await ask(step);
    const direct = await ask(test.query, { params: test.params });
    if (direct.status !== 200 || "nodesCreated" in direct.body.stats) continue;
    const cached = await ask(test.query, { params: test.params, maxStaleness: 60, bookmark: direct.body.bookmark });
    tally.reads++;
    tally.atEdge += Number(cached.body.stats?.servedBy === "edge");
    if (fault(test, cached) === fault(test, direct)) continue;
    tally.different++;
    console.log(`FAIL at the edge: ${test.name}: ${fault(test, cached)}`);
  }
  console.log(
    `  with maxStaleness: ${tally.reads} reads, ${tally.atEdge} answered at the edge, ${tally.different} different`,
  );
  return tally.different === 0 && tally.atEdge > 0;
}
