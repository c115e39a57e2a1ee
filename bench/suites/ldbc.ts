import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import type { Table } from "../lib/report.ts";
import { Product, type Reply, type Statement } from "../lib/servers.ts";
import { type Contender, geometricMean, race, timed } from "../lib/timing.ts";

interface Case extends Statement {
  readonly name: string;
  readonly rows: unknown[][];
}

const WARM_UP_PASSES = 10;
const BENCH = resolve(import.meta.dirname, "..");

/** LDBC's 30 queries, beside Ladybug. `folder` has the data, the answers and the peer's queries. */
export async function ldbcSuite(folder: string): Promise<Table[]> {
  const data = join(folder, "snb.ndjson.gz");
  const cases: Case[] = JSON.parse(readFileSync(join(folder, "snb.json"), "utf8")).cases;
  const { fault } = await import(pathToFileURL(join(folder, "../conformance/compare.mjs")).href);
  const peer = await openPeer(folder, data);
  await using product = await Product.start();
  await product.load("snb", gunzipSync(readFileSync(data)));

  const check = (test: Case, reply: Reply): void =>
    assert.equal(fault(test, { status: 200, body: reply }), undefined, test.name);
  // Both engines are timed warm, so the first query does not pay for compiling the code that all of them share.
  for (let pass = 0; pass < WARM_UP_PASSES; pass++) {
    await product.batch(
      "snb",
      cases.map(({ query, params }) => ({ query, params })),
    );
    for (const test of cases) peer.run(test.name, test.params);
  }
  const rows = [];
  for (const [name, tests] of Map.groupBy(cases, (test) => test.name.split("/")[0])) {
    const rounds = (count: number): Case[] =>
      Array.from({ length: Math.max(1, Math.floor(count / tests.length)) }, () => tests).flat();
    const us: Contender = async (count) => {
      const asked = rounds(count);
      const { ms, results } = await product.batch(
        "snb",
        asked.map(({ query, params }) => ({ query, params })),
      );
      for (const [index, reply] of results.entries()) check(asked[index], reply);
      return (ms / asked.length) * count;
    };
    const them: Contender = async (count) => {
      const asked = rounds(count);
      const { ms, result } = await timed(() => asked.map((test) => peer.run(test.name, test.params)));
      for (const [index, test] of asked.entries()) assert.equal(result[index].length, test.rows.length, test.name);
      return (ms / asked.length) * count;
    };
    const [ourMs, peerMs] = await race([us, them]);
    rows.push({ Query: name, "durable-gql": ourMs, Ladybug: peerMs, Ratio: ourMs / peerMs });
  }
  peer.close();
  const mean = (column: "durable-gql" | "Ladybug" | "Ratio"): number => geometricMean(rows.map((row) => row[column]));
  const summary = {
    Query: "Geometric mean",
    "durable-gql": mean("durable-gql"),
    Ladybug: mean("Ladybug"),
    Ratio: mean("Ratio"),
  };
  return [{ title: `LDBC beside ${peer.engine}, ms for each query`, rows: [...rows, summary] }];
}

interface Peer {
  readonly engine: string;
  run(name: string, params?: object): unknown[][];
  close(): void;
}

async function openPeer(folder: string, data: string): Promise<Peer> {
  if (!existsSync(join(BENCH, "node_modules/@ladybugdb/core")))
    execSync("npm ci", { cwd: BENCH, stdio: ["ignore", 2, 2] });
  const { open } = await import(pathToFileURL(join(folder, "peer-kuzu.mjs")).href);
  // It looks for its engine from the working directory.
  process.chdir(BENCH);
  return open(data, { packageName: "@ladybugdb/core" });
}
