import { isDeepStrictEqual } from "node:util";
import { Refusal, reasonFor } from "../lib/http.ts";
import type { Table } from "../lib/report.ts";
import { bundleFrom, Product, type Statement } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { MixedGraph } from "../lib/upgrade/mixed-graph.ts";
import { type Exchange, useWhileUpgrading } from "../lib/upgrade/traffic.ts";

const GRAPH = "graph";
const EXCERPT_LENGTH = 300;

/** What is wrong, or null. */
type Fault = string | null;

/**
 * Upgrades a graph that an earlier release wrote, while using it, and then deploys that release again.
 * A copy that stays on the release is given the same statements, and so tells the right answers and the right export.
 */
export async function upgradeSuite(release: string, { checkout, size = 1_000_000 }: Settings): Promise<Table[]> {
  await using product = await Product.start(release);
  await using copy = await Product.start(release);
  const graph = new MixedGraph(size);
  await graph.write(product, GRAPH);
  await copy.copyStorageOf(product);
  const before = await copy.describe(GRAPH);

  await product.restart(await bundleFrom(checkout));
  const upgrade = await useWhileUpgrading(product, GRAPH, graph.traffic());
  const after = await product.describe(GRAPH);
  const checks = new Map<string, Fault>();
  checks.set("The format is newer", after.formatVersion > before.formatVersion ? null : "It has not changed");
  checks.set("Every answer is the release's", await replayFault(copy, upgrade.exchanges));
  const expected = await copy.exportLines(GRAPH);
  checks.set("The export is the release's", exportFault(expected, await product.exportLines(GRAPH)));
  checks.set(
    "Indexes and constraints are kept",
    difference([before.indexes, before.constraints], [after.indexes, after.constraints]),
  );
  checks.set("A duplicate is refused", await duplicateFault(product, graph.duplicate));
  const { ok, problems } = await product.integrity(GRAPH);
  checks.set("The integrity check passes", ok ? null : excerpt(problems));

  await product.restart(await bundleFrom(release));
  for (const [name, request] of requestsTo(product))
    checks.set(`The release refuses ${name}`, await refusalFault(request));
  await product.restart(await bundleFrom(checkout));
  checks.set("The release has changed nothing", exportFault(expected, await product.exportLines(GRAPH)));

  const figures = {
    Elements: before.nodeCount + before.edgeCount,
    Seconds: upgrade.ms / 1000,
    "Longest request, ms": upgrade.longestRequestMs,
    "Statements while upgrading": upgrade.duringUpgrade,
    "MB before": before.sizeBytes / 1e6,
    "MB after": after.sizeBytes / 1e6,
  };
  const rows = [...checks].map(([name, fault]) => ({
    Check: name,
    Result: fault === null ? "Passed" : `FAILED: ${fault}`,
  }));
  return [
    { title: "Upgrade from the release", rows: [figures] },
    { title: "Checks of the upgrade", rows, failed: checks.values().some((fault) => fault !== null) },
  ];
}

/** Runs every statement even after a fault, so that the exports can still be compared. */
async function replayFault(copy: Product, exchanges: readonly Exchange[]): Promise<Fault> {
  let first: Fault = null;
  for (const { statement, rows } of exchanges) {
    const fault = difference((await copy.query(GRAPH, statement)).rows, rows);
    if (fault !== null) first ??= `${excerpt(statement)}: ${fault}`;
  }
  return first;
}

/** Each element's line must be the same to the byte. The order of the lines is free. */
function exportFault(expected: readonly string[], actual: readonly string[]): Fault {
  const [wanted, got] = [expected.toSorted(), actual.toSorted()];
  for (let line = 0; line < Math.max(wanted.length, got.length); line++) {
    if (wanted[line] !== got[line])
      return `${got.length} lines for ${wanted.length}; ${difference(wanted[line], got[line])}`;
  }
  return null;
}

async function duplicateFault(product: Product, duplicate: Statement): Promise<Fault> {
  const error = await errorOf(() => product.query(GRAPH, duplicate));
  if (error === null) return "It was inserted";
  return error instanceof Refusal && error.status === 409 ? null : reasonFor(error);
}

function requestsTo(product: Product): [name: string, request: () => Promise<unknown>][] {
  return [
    ["to describe it", () => product.describe(GRAPH)],
    ["a read", () => product.query(GRAPH, { query: "MATCH (n) RETURN COUNT(*)" })],
    ["a write", () => product.query(GRAPH, { query: "INSERT (:Stray)" })],
    ["an export", () => product.exportLines(GRAPH)],
    ["an import", () => product.load(GRAPH, JSON.stringify({ kind: "node", labels: ["Stray"] }))],
  ];
}

/** A 404 is no refusal: it tells the user that the graph is gone. */
async function refusalFault(request: () => Promise<unknown>): Promise<Fault> {
  const error = await errorOf(request);
  if (error === null) return "It answered";
  return error instanceof Refusal && error.status !== 404 ? null : reasonFor(error);
}

function errorOf(request: () => Promise<unknown>): Promise<unknown> {
  return request().then(
    () => null,
    (error) => error,
  );
}

function difference(expected: unknown, actual: unknown): Fault {
  return isDeepStrictEqual(expected, actual) ? null : `wanted ${excerpt(expected)}, got ${excerpt(actual)}`;
}

function excerpt(value: unknown): string {
  return (typeof value === "string" ? value : JSON.stringify(value ?? null)).slice(0, EXCERPT_LENGTH);
}
