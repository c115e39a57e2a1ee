import assert from "node:assert/strict";
import { ageOf, nameOf, nodeId, RandomGraph, seededRandom, weightOf } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { Baseline, loadParts, Product, type Statement } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { median } from "../lib/timing.ts";

const INSERTS_PER_ROUND = 100;
const WARM_UP_ROUNDS = 10;
const ROUNDS = 20;

const INSERT_NODE = "INSERT (:Person {_id: $id, name: $name, age: $age})";
const INSERT_EDGE = "MATCH (a:Person {_id: $from}), (b:Person {_id: $to}) INSERT (a)-[:KNOWS {weight: $weight}]->(b)";

/** The same insert for us and for SQLite. */
interface Insert {
  readonly statement: Statement;
  readonly sqlite: unknown[];
}

interface Round {
  readonly ms: number;
  readonly cpuMs: number;
  readonly keys: readonly number[];
}

/** One insert to a request, from one client, into a large graph, beside indexed SQLite tables in a Durable Object. */
export async function writesSuite({ checkout, size = 100_000 }: Settings): Promise<Table[]> {
  await using product = await Product.start(checkout);
  await using baseline = await Baseline.start();
  const graph = new RandomGraph(size, size * 10);
  await loadParts(product, "graph", graph.parts());
  await loadParts(baseline, "graph", graph.parts());

  const random = seededRandom(3);
  const newNode = (serial: number): Insert => {
    const params = { id: nodeId(size + serial), name: nameOf(size + serial), age: ageOf(serial) };
    return { statement: { query: INSERT_NODE, params }, sqlite: ["node", params.id, params.name, params.age] };
  };
  const newEdge = (serial: number): Insert => {
    const params = { from: nodeId(random(size)), to: nodeId(random(size)), weight: weightOf(serial) };
    return { statement: { query: INSERT_EDGE, params }, sqlite: ["edge", params.from, params.to, params.weight] };
  };
  const tables = [
    { title: `Single node inserts into ${graph}`, rows: await compare(product, baseline, newNode) },
    { title: `Single edge inserts into ${graph}`, rows: await compare(product, baseline, newEdge) },
  ];

  const inserted = (WARM_UP_ROUNDS + ROUNDS) * INSERTS_PER_ROUND;
  const expected = [size + inserted, graph.sources.length + inserted];
  const { nodeCount, edgeCount } = await product.describe("graph");
  assert.deepEqual([nodeCount, edgeCount], expected);
  assert.deepEqual((await baseline.run("graph", [["nodeCount"], ["edgeCount"]])).answers, expected);
  return tables;
}

/** The two take turns, so that drift in the machine's speed hits them alike. */
async function compare(product: Product, baseline: Baseline, next: (serial: number) => Insert): Promise<Table["rows"]> {
  const writeOurs = async ({ statement }: Insert): Promise<{ ms: number; keysWritten: number }> => {
    const { ms, stats } = await product.query("graph", statement);
    return { ms, keysWritten: stats.storageWrites };
  };
  const [ours, theirs]: Round[][] = [[], []];
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    const inserts = Array.from({ length: INSERTS_PER_ROUND }, (_, index) => next(round * INSERTS_PER_ROUND + index));
    ours.push(await runRound(product, inserts, writeOurs));
    theirs.push(await runRound(baseline, inserts, ({ sqlite }) => baseline.write("graph", sqlite)));
  }
  const [us, sqlite] = [ours, theirs].map((rounds) => figuresOf(rounds.slice(WARM_UP_ROUNDS)));
  return Object.keys(us).map((figure) => ({
    Figure: figure,
    "durable-gql": us[figure],
    SQLite: sqlite[figure],
    "Ours ÷ SQLite": us[figure] / sqlite[figure],
  }));
}

async function runRound(
  server: Product | Baseline,
  inserts: readonly Insert[],
  write: (insert: Insert) => Promise<{ ms: number; keysWritten: number }>,
): Promise<Round> {
  let ms = 0;
  const keys: number[] = [];
  const { cpuMs } = await server.cpu(async () => {
    for (const insert of inserts) {
      const written = await write(insert);
      ms += written.ms;
      keys.push(written.keysWritten);
    }
  });
  return { ms, cpuMs, keys };
}

function figuresOf(rounds: readonly Round[]): Record<string, number> {
  const keys = rounds.flatMap((round) => round.keys);
  return {
    "Inserts a second": (1000 * INSERTS_PER_ROUND) / median(rounds.map((round) => round.ms)),
    "CPU ms for each": median(rounds.map((round) => round.cpuMs)) / INSERTS_PER_ROUND,
    "Keys written, mean": keys.reduce((sum, count) => sum + count, 0) / keys.length,
    "Keys written, most": Math.max(...keys),
  };
}
