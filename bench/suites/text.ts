import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { ownCpu } from "../lib/cpu.ts";
import { importCosts, totalOf } from "../lib/import-cost.ts";
import { inParts } from "../lib/parts.ts";
import { seededRandom } from "../lib/random-graph.ts";
import type { Table } from "../lib/report.ts";
import { Product, type Statement } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { median } from "../lib/timing.ts";

const VOCABULARY = 200_000;
const TYPICAL_WORDS = 200;
const SINGLE_INSERTS = 400;
const ROUNDS = 5;
/** A round of one kind of search takes about this long, within these counts of searches. */
const ROUND = { ms: 150, fewest: 3, most: 1000 };
const SYLLABLES = Array.from("bdfghklmnprstvz", (consonant) =>
  Array.from("aeiou", (vowel) => consonant + vowel),
).flat();

const RANKED = `MATCH (d:Document) WHERE SEARCH(d.body, $words)
  RETURN d.number ORDER BY SCORE(d.body, $words) DESC LIMIT 10`;
const COUNTED = "MATCH (d:Document) WHERE SEARCH(d.body, $words) RETURN COUNT(*)";

/** Each gives its nth search, in a syntax that both engines read alike. A word's rank is 1 for the commonest. */
const SEARCHES: Readonly<Record<string, (n: number) => string>> = {
  "A rare word": (n) => word(20_000 + n),
  "A usual word": (n) => word(1000 + n),
  "A common word": (n) => word(20 + (n % 10)),
  "Two words": (n) => `${word(100 + (n % 50))} ${word(1000 + n)}`,
  "A rare and a common word": (n) => `${word(20_000 + n)} ${word(1 + (n % 5))}`,
  "Any of three words": (n) => [300, 1000, 5000].map((rank) => word(rank + n)).join(" OR "),
  "A phrase": (n) => `"${word(20 + (n % 10))} ${word(100 + (n % 50))}"`,
  "A phrase of the commonest words": (n) => `"${word(1 + (n % 2))} ${word(3)}"`,
  "A prefix": (n) => `${word(500 + n)}*`,
};

/** Ranked search beside SQLite's FTS5, on made-up words whose frequencies follow Zipf's law. */
export async function textSuite({ checkout, size = 100_000 }: Settings): Promise<Table[]> {
  await using product = await Product.start(checkout);
  using sqlite = new DatabaseSync(":memory:");
  const bodies = Array.from({ length: size }, (_, number) => bodyOf(number, TYPICAL_WORDS / 2));
  const building = await build(product, sqlite, bodies);
  const searching = [];
  for (const [name, search] of Object.entries(SEARCHES)) {
    searching.push({ Search: name, ...(await compare(product, sqlite, search)) });
  }
  const inserting = await insertOneByOne(product, size);
  assert.deepEqual((await product.integrity("graph")).problems, []);
  const documents = `${size.toLocaleString("en-US")} documents of about ${TYPICAL_WORDS} words`;
  return [
    { title: `A search index on ${documents}`, rows: [{ ...building, ...inserting }] },
    { title: `The best 10 of ${documents}, in CPU milliseconds`, rows: searching },
  ];
}

async function build(product: Product, sqlite: DatabaseSync, bodies: readonly string[]): Promise<Table["rows"][0]> {
  const lines = bodies
    .values()
    .map((body, number) => JSON.stringify({ kind: "node", labels: ["Document"], properties: { number, body } }));
  const imported = totalOf(await importCosts(product, "graph", inParts(lines)));
  const before = await product.describe("graph");
  const query = "CREATE SEARCH INDEX bodies ON Document (body)";
  const { cpuMs, result } = await product.cpu(() => product.query("graph", { query }));
  const after = await product.describe("graph");
  sqlite.exec("CREATE VIRTUAL TABLE documents USING fts5(body)");
  const insert = sqlite.prepare("INSERT INTO documents (rowid, body) VALUES (?, ?)");
  const peer = ownCpu(() => {
    sqlite.exec("BEGIN");
    for (const [number, body] of bodies.entries()) insert.run(number, body);
    sqlite.exec("COMMIT; INSERT INTO documents (documents) VALUES ('optimize')");
  });
  return {
    "Import, CPU seconds": imported.cpuMs / 1000,
    "CREATE INDEX, CPU seconds": cpuMs / 1000,
    "Both in FTS5": peer.cpuMs / 1000,
    "Steps, millions": result.stats.steps / 1e6,
    "Keys written": result.stats.storageWrites,
    "Graph, MB": before.sizeBytes / 1e6,
    "With the index": after.sizeBytes / 1e6,
  };
}

/** Ours is all that workerd spends on a batch of searches. SQLite runs in this process, on an index in memory. */
async function compare(
  product: Product,
  sqlite: DatabaseSync,
  search: (n: number) => string,
): Promise<Table["rows"][0]> {
  const statement = (n: number): Statement => ({ query: RANKED, params: { words: search(n) } });
  const [[matches]] = (await product.query("graph", { query: COUNTED, params: { words: search(0) } })).rows;
  await product.evict("graph");
  const cold = await product.query("graph", statement(0));
  assert.equal(matches, sqlite.prepare("SELECT COUNT(*) n FROM documents WHERE documents MATCH ?").get(search(0))?.n);
  const ranked = sqlite.prepare(
    "SELECT rowid FROM documents WHERE documents MATCH ? ORDER BY bm25(documents) LIMIT 10",
  );
  const once = ownCpu(() => ranked.all(search(0))).cpuMs;
  const count = Math.max(ROUND.fewest, Math.min(ROUND.most, Math.ceil(ROUND.ms / once)));
  const numbers = [...Array(count).keys()];
  const [ours, theirs]: number[][] = [[], []];
  for (let round = 0; round < 2 * ROUNDS; round++) {
    const { cpuMs, result } = await product.cpu(() => product.batch("graph", numbers.map(statement)));
    const peer = ownCpu(() => numbers.map((n) => ranked.all(search(n)).length));
    assert.deepEqual(
      result.results.map(({ rows }) => rows.length),
      peer.result,
    );
    // The first half warms both up.
    if (round < ROUNDS) continue;
    ours.push(cpuMs / count);
    theirs.push(peer.cpuMs / count);
  }
  return {
    Matches: matches as number,
    "durable-gql": median(ours),
    FTS5: median(theirs),
    Ratio: median(ours) / median(theirs),
    "Keys read cold": cold.stats.storageReads,
  };
}

async function insertOneByOne(product: Product, firstNumber: number): Promise<Table["rows"][0]> {
  const query = "INSERT (:Document {_id: $id, number: $number, body: $body})";
  const keys: number[] = [];
  const { cpuMs } = await product.cpu(async () => {
    for (let number = firstNumber; number < firstNumber + SINGLE_INSERTS; number++) {
      const params = { id: `d${number}`, number, body: bodyOf(number, 0) };
      keys.push((await product.query("graph", { query, params })).stats.storageWrites);
    }
  });
  return {
    "Keys for one insert, mean": keys.reduce((sum, count) => sum + count) / keys.length,
    "At most": Math.max(...keys),
    "One insert, CPU ms": cpuMs / keys.length,
  };
}

/** Its length is within `spread` of the typical one. */
function bodyOf(number: number, spread: number): string {
  const random = seededRandom(number);
  const length = TYPICAL_WORDS - spread + random(2 * spread + 1);
  return Array.from({ length }, () => word(Math.floor(VOCABULARY ** (random(2 ** 30) / 2 ** 30)))).join(" ");
}

const wordsByRank: string[] = new Array(VOCABULARY);

/** As in a real language, rarer words are longer. */
function word(rank: number): string {
  const rest = Math.floor(rank / SYLLABLES.length);
  wordsByRank[rank] ??= SYLLABLES[rank % SYLLABLES.length] + (rest === 0 ? "" : `n${word(rest)}`);
  return wordsByRank[rank];
}
