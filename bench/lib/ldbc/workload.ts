import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import type { Product, Reply, Statement } from "../servers.ts";

/** A query with one set of parameters, and its recorded answer on the original data. */
export interface Case extends Statement {
  readonly name: string;
  readonly rows: unknown[][];
  readonly ordered?: boolean;
}

type Expectation = Pick<Case, "rows" | "ordered">;

/** What the folder's `scale.mjs` and `compare.mjs` export. */
interface Scripts {
  write(scale: number, path: string): unknown;
  varier(scale: number, seed: number): (params?: object) => Record<string, unknown>;
  fault(expected: Expectation, reply: { status: number; body: Reply }): string | undefined;
}

/** The data, queries and answers in an LDBC folder. */
export class LdbcWorkload {
  readonly cases: readonly Case[];
  readonly #folder: string;
  readonly #scripts: Scripts;

  static async open(folder: string): Promise<LdbcWorkload> {
    const load = (file: string): Promise<Scripts> => import(pathToFileURL(join(folder, file)).href);
    return new LdbcWorkload(folder, { ...(await load("scale.mjs")), ...(await load("../conformance/compare.mjs")) });
  }

  constructor(folder: string, scripts: Scripts) {
    this.#folder = folder;
    this.#scripts = scripts;
    this.cases = JSON.parse(this.#read("snb.json").toString()).cases;
  }

  /** The cases "IC2/1" and "IC2/2" are of the query "IC2". */
  get queries(): Map<string, Case[]> {
    return Map.groupBy(this.cases, (test) => test.name.split("/")[0]);
  }

  async loadOriginal(product: Product, graph: string): Promise<void> {
    await product.load(graph, gunzipSync(this.#read("snb.ndjson.gz")));
  }

  /** Runs cases on the original data as one batch, checks the answers, and gives the milliseconds that it took. */
  async runRecorded(product: Product, graph: string, cases: readonly Case[]): Promise<number> {
    const statements = cases.map(({ query, params }) => ({ query, params }));
    const { ms, results } = await product.batch(graph, statements);
    for (const [index, test] of cases.entries()) assert.equal(this.fault(test, results[index]), undefined, test.name);
    return ms;
  }

  /** The path of the scaled graph's NDJSON. It is kept between runs, under a name that changes with its sources. */
  fileAt(scale: number): string {
    const digest = createHash("sha256")
      .update(this.#read("scale.mjs"))
      .update(this.#read("snb.ndjson.gz"))
      .digest("hex");
    const path = join(tmpdir(), `durable-gql-ldbc-${digest.slice(0, 12)}-${scale}.ndjson`);
    if (!existsSync(path)) {
      const unfinished = `${path}.${process.pid}`;
      this.#scripts.write(scale, unfinished);
      renameSync(unfinished, path);
    }
    return path;
  }

  /** Gives a function that puts another person or message into a case's parameters, in the same order on every run. */
  varier(scale: number, seed: number): (params?: object) => object {
    const vary = this.#scripts.varier(scale, seed);
    return (params) => {
      for (;;) {
        const varied = vary(params);
        // The two engines' texts of IC14 mean different things by a path from a person to the same person.
        if (varied.person1Id === undefined || varied.person1Id !== varied.person2Id) return varied;
      }
    };
  }

  /** Why the reply is not the expected one, if it is not. */
  fault(expected: Expectation, reply: Reply): string | undefined {
    return this.#scripts.fault(expected, { status: 200, body: reply });
  }

  #read(file: string): Buffer {
    return readFileSync(join(this.#folder, file));
  }
}

/** Another engine's rows as an expectation. Order counts wherever it does in all of the query's recorded answers. */
export function expecting(rows: readonly unknown[][], cases: readonly Case[]): Expectation {
  const recorded = cases.flatMap((test) => test.rows);
  const isUnordered = recorded[0].map((_, column) =>
    recorded.some((row) => Object.hasOwn(Object(row[column]), "$unordered")),
  );
  return {
    rows: rows.map((row) => row.map((cell, column) => (isUnordered[column] ? { $unordered: cell } : cell))),
    ordered: cases.every((test) => test.ordered),
  };
}
