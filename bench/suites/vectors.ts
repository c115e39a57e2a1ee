import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { ownCpu } from "../lib/cpu.ts";
import { importCosts, totalOf } from "../lib/import-cost.ts";
import { inParts } from "../lib/parts.ts";
import { requirePeer } from "../lib/peers.ts";
import type { Table } from "../lib/report.ts";
import { Product, type Statement } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { median } from "../lib/timing.ts";
import { madeUpEmbeddings, type VectorSet, wordVectors } from "../lib/vector-sets.ts";

type Row = Table["rows"][0];

const K = 10;
/** The filter keeps one of these. */
const CATEGORIES = 50;
/** Each search is for a new vector, so that none finds its neighbours cached. The first rounds compile the code. */
const ROUNDS = { warmUp: 15, timed: 5, searches: 20 };
const COLD_SEARCHES = 5;
const SINGLE_INSERTS = 500;
/** These are left out of the import. */
const HELD_BACK = (ROUNDS.warmUp + ROUNDS.timed) * ROUNDS.searches + SINGLE_INSERTS;
/** The exact scan covers this much as 32-bit floats, so that it fits the cache at 64 bits too. */
const SCANNED_BYTES = 14e6;
const LEAST_RECALL = 0.95;

/** A vector index beside sqlite-vec's exact scan, which also gives the right answers. */
export async function vectorsSuite({ checkout, size }: Settings): Promise<Table[]> {
  await using product = await Product.start(checkout);
  const [building, searching, scanning]: Row[][] = [[], [], []];
  const sets = [
    { makeSet: () => madeUpEmbeddings((size ?? 100_000) + HELD_BACK), indexesFirst: false },
    { makeSet: () => wordVectors((size ?? Number.POSITIVE_INFINITY) + HELD_BACK), indexesFirst: true },
  ];
  for (const { makeSet, indexesFirst } of sets) {
    const set = makeSet();
    const stored = set.count - HELD_BACK;
    using contest = new Contest(product, set, stored);
    const built = await contest.build(indexesFirst);
    searching.push(await contest.search(false), await contest.search(true), await contest.searchByIndexedFilter());
    building.push({ ...built, ...(await contest.insertOneByOne()) });
    assert.deepEqual((await product.integrity("graph")).problems, []);
    await product.drop("graph");
    using small = new Contest(product, set, Math.min(stored, Math.floor(SCANNED_BYTES / 4 / set.dimensions)));
    scanning.push(await small.scan());
    await product.drop("graph");
  }
  const failed = searching.some((row) => Number(row["Recall, %"]) < 100 * LEAST_RECALL);
  return [
    { title: "Building a vector index, and adding to it", rows: building },
    { title: `The nearest ${K} by a vector index, in CPU milliseconds`, rows: searching, failed },
    { title: `The nearest ${K} by an exact scan of cached vectors, in CPU milliseconds`, rows: scanning },
  ];
}

/** Ours is all that workerd spends on a batch of searches. SQLite runs in this process, on a table in memory. */
class Contest {
  readonly #product: Product;
  readonly #set: VectorSet;
  readonly #stored: number;
  readonly #sqlite = new DatabaseSync(":memory:", { allowExtension: true });

  constructor(product: Product, set: VectorSet, stored: number) {
    this.#product = product;
    this.#set = set;
    this.#stored = stored;
    requirePeer("sqlite-vec").load(this.#sqlite);
  }

  async build(indexesFirst: boolean): Promise<Row> {
    const product = this.#product;
    // An import of nothing makes the graph.
    await product.load("graph", "");
    let importMs = indexesFirst ? 0 : await this.#load();
    const query = "CREATE VECTOR INDEX nearby ON Item (vector) OPTIONS (distance_type = 'COSINE')";
    const { cpuMs, result } = await product.cpu(() => product.query("graph", { query }));
    if (indexesFirst) importMs = await this.#load();
    return {
      Vectors: this.#title,
      "Index made": indexesFirst ? "Before the import" : "After it",
      "Import, CPU seconds": importMs / 1000,
      "CREATE INDEX, CPU seconds": cpuMs / 1000,
      "Its steps, millions": result.stats.steps / 1e6,
      "Stored MB": (await product.describe("graph")).sizeBytes / 1e6,
    };
  }

  async search(isFiltered: boolean): Promise<Row> {
    const coldKeys: number[] = [];
    for (let search = 0; search < COLD_SEARCHES; search++) {
      await this.#product.evict("graph");
      const statement = this.#statement("APPROX_COSINE_DISTANCE", isFiltered, search);
      coldKeys.push((await this.#product.query("graph", statement)).stats.storageReads);
    }
    const { ours, theirs, recall } = await this.#race("APPROX_COSINE_DISTANCE", isFiltered);
    return {
      Vectors: this.#title,
      Filter: isFiltered ? `${100 / CATEGORIES}%` : "None",
      "Recall, %": 100 * recall,
      "durable-gql": ours,
      "sqlite-vec": theirs,
      "Times as fast": theirs / ours,
      "Keys read cold, mean": mean(coldKeys),
      "At most": Math.max(...coldKeys),
    };
  }

  async searchByIndexedFilter(): Promise<Row> {
    await this.#product.query("graph", { query: "CREATE INDEX categories ON Item (category)" });
    const row = await this.search(true);
    await this.#product.query("graph", { query: "DROP INDEX categories" });
    return { ...row, Filter: `${row.Filter}, indexed` };
  }

  async scan(): Promise<Row> {
    await this.#load();
    const { ours, theirs, recall } = await this.#race("COSINE_DISTANCE", false);
    // SQLite rounds to 32 bits, which may swap a near tie.
    assert.ok(recall > 0.99);
    return { Vectors: this.#title, "durable-gql": ours, "sqlite-vec": theirs, Ratio: ours / theirs };
  }

  async insertOneByOne(): Promise<Row> {
    const product = this.#product;
    const query = "INSERT (:Item {_id: $id, number: $number, category: 0, vector: $vector})";
    const keys: number[] = [];
    const { cpuMs } = await product.cpu(async () => {
      for (let number = this.#set.count - SINGLE_INSERTS; number < this.#set.count; number++) {
        const params = { id: `i${number}`, number, vector: JSON.parse(this.#set.json(number)) };
        keys.push((await product.query("graph", { query, params })).stats.storageWrites);
      }
    });
    return {
      "Keys for one insert, mean": mean(keys),
      "At most": Math.max(...keys),
      "One insert, CPU ms": cpuMs / keys.length,
    };
  }

  [Symbol.dispose](): void {
    this.#sqlite.close();
  }

  get #title(): string {
    return `${this.#set.name}, ${this.#stored.toLocaleString("en-US")} × ${this.#set.dimensions}`;
  }

  /** Fills both, and gives the CPU time of our import. */
  async #load(): Promise<number> {
    const set = this.#set;
    const numbers = Array.from({ length: this.#stored }, (_, number) => number);
    this.#sqlite.exec(
      `CREATE VIRTUAL TABLE items USING vec0(vector float[${set.dimensions}] distance_metric=cosine, category integer)`,
    );
    const insert = this.#sqlite.prepare("INSERT INTO items (rowid, vector, category) VALUES (?, ?, ?)");
    this.#sqlite.exec("BEGIN");
    for (const number of numbers) insert.run(BigInt(number), set.at(number), BigInt(number % CATEGORIES));
    this.#sqlite.exec("COMMIT");
    const lines = numbers.values().map((number) => {
      const properties = `{"number":${number},"category":${number % CATEGORIES},"vector":${set.json(number)}}`;
      return `{"kind":"node","labels":["Item"],"properties":${properties}}`;
    });
    return totalOf(await importCosts(this.#product, "graph", inParts(lines))).cpuMs;
  }

  #statement(distance: string, isFiltered: boolean, search: number): Statement {
    const filter = isFiltered ? "WHERE i.category = $category" : "";
    return {
      query: `MATCH (i:Item) ${filter} RETURN i.number ORDER BY ${distance}(i.vector, $vector) LIMIT ${K}`,
      params: { vector: JSON.parse(this.#set.json(this.#stored + search)), category: search % CATEGORIES },
    };
  }

  async #race(distance: string, isFiltered: boolean): Promise<{ ours: number; theirs: number; recall: number }> {
    const product = this.#product;
    const exact = this.#sqlite.prepare(
      `SELECT rowid FROM items WHERE vector MATCH ? AND k = ${K} ${isFiltered ? "AND category = ?" : ""}`,
    );
    const nearest = (search: number): unknown[] => {
      const category = isFiltered ? [BigInt(search % CATEGORIES)] : [];
      return exact.all(this.#set.at(this.#stored + search), ...category).map(({ rowid }) => rowid);
    };
    const [ours, theirs, recalls]: number[][] = [[], [], []];
    for (let round = 0; round < ROUNDS.warmUp + ROUNDS.timed; round++) {
      const searches = Array.from({ length: ROUNDS.searches }, (_, at) => round * ROUNDS.searches + at);
      const statements = searches.map((search) => this.#statement(distance, isFiltered, search));
      const { cpuMs, result } = await product.cpu(() => product.batch("graph", statements));
      if (round < ROUNDS.warmUp) continue;
      const peer = ownCpu(() => searches.map(nearest));
      ours.push(cpuMs / searches.length);
      theirs.push(peer.cpuMs / searches.length);
      recalls.push(
        ...result.results.map(({ rows }, at) => rows.filter(([number]) => peer.result[at].includes(number)).length / K),
      );
    }
    return { ours: median(ours), theirs: median(theirs), recall: mean(recalls) };
  }
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}
