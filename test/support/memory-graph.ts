import { readFileSync } from "node:fs";
import { Budget } from "../../src/common/budget.ts";
import type { Dialect } from "../../src/common/dialect.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { prepare, runQuery } from "../../src/engine/index.ts";
import { GraphStore, MemoryKv } from "../../src/storage/index.ts";
import { NdjsonReader } from "../../src/transfer/ndjson-reader.ts";
import { readDescriptorSet } from "../../src/values/protos/descriptor-set.ts";
import { typeName } from "../../src/values/type.ts";
import { fromExactJson, resultJson } from "../../src/values/wire/index.ts";

export interface QueryOptions {
  params?: Record<string, unknown>;
  dialect?: Dialect;
  timeZone?: string;
  optimize?: boolean;
}

/** The engine on real pages, with no Worker around it. Rows come back in the JSON form of the HTTP API. */
export class MemoryGraph {
  readonly limits;
  readonly kv;
  readonly store;

  constructor(limits = DEFAULT_LIMITS, kv = new MemoryKv()) {
    this.limits = limits;
    this.kv = kv;
    this.store = new GraphStore(kv, limits);
    this.store.create("test");
  }

  static fromSeed(name: string) {
    return new MemoryGraph().import(readFileSync(new URL(`../../seed/${name}.ndjson`, import.meta.url), "utf8"));
  }

  import(ndjson: string) {
    const importer = this.store.beginImport("insert");
    try {
      const lines = new NdjsonReader(this.limits, (record, line) => importer.add(record, line));
      lines.push(ndjson);
      lines.end();
      importer.commit();
    } finally {
      importer.rollback();
    }
    return this;
  }

  /** Statements that write, in one transaction. */
  batch(texts: readonly string[]) {
    const budget = new Budget(this.limits);
    const writer = this.store.begin(budget);
    try {
      for (const text of texts) runQuery({ text }, writer, budget);
      writer.commit();
      return { steps: budget.steps };
    } finally {
      writer.rollback();
      budget.close();
    }
  }

  registerProtos(descriptorSet: Uint8Array) {
    const transaction = this.store.begin(new Budget(this.limits));
    try {
      transaction.catalog.registerProtos(readDescriptorSet(descriptorSet, this.limits));
      transaction.commit();
    } finally {
      transaction.rollback();
    }
    return this;
  }

  query(text: string, { params = {}, ...options }: QueryOptions = {}) {
    const parameters = new Map(
      Object.entries(params).map(([name, value]) => [name, fromExactJson(value, this.limits)]),
    );
    const budget = new Budget(this.limits);
    const writer = prepare(text, options.dialect, this.limits).writes ? this.store.begin(budget) : null;
    const reader = writer === null ? this.store.read(budget) : null;
    const graph = writer ?? reader;
    try {
      const result = runQuery({ text, parameters, ...options }, graph, budget);
      const rows = [];
      for (let row = result.nextRow(); row !== null; row = result.nextRow())
        rows.push(JSON.parse(resultJson(row, graph)));
      writer?.commit();
      const columns = result.columns.map(({ name, type }) => ({ name, type: typeName(type) }));
      return { columns, rows, warnings: result.warnings, stats: { steps: budget.steps, ...graph.counters } };
    } finally {
      writer?.rollback();
      reader?.close();
      budget.close();
    }
  }
}
