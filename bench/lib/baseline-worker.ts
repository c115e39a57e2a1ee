import { DurableObject } from "cloudflare:workers";
import { type Adjacency, adjacencyOf } from "./adjacency.ts";

/** What a Workers user would write without a graph database, and two floors to measure against. */

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS nodes (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, name TEXT, age INTEGER);
  CREATE TABLE IF NOT EXISTS edges (source INTEGER NOT NULL, target INTEGER NOT NULL, weight INTEGER);
  CREATE INDEX IF NOT EXISTS edges_out ON edges (source, target);
  CREATE INDEX IF NOT EXISTS edges_in ON edges (target, source);`;

const WITHIN = `
  WITH RECURSIVE within(node, hops) AS (
    SELECT id, 0 FROM nodes WHERE key = ?1
    UNION
    SELECT target, hops + 1 FROM within JOIN edges ON source = node WHERE hops < ?2)`;

const QUERIES = {
  point: "SELECT name FROM nodes WHERE key = ?1",
  reach: `${WITHIN} SELECT COUNT(DISTINCT node) FROM within WHERE hops > 0`,
  // The recursion runs breadth first, and the LIMIT stops it at the first arrival.
  shortest: `${WITHIN} SELECT hops FROM within WHERE hops > 0 AND node = (SELECT id FROM nodes WHERE key = ?3) LIMIT 1`,
};

/** A statement may bind 100 values. */
const ROWS_PER_INSERT = 25;

type Call = [name: keyof typeof QUERIES | "loop", ...bindings: (string | number)[]];

export class BaselineObject extends DurableObject {
  #adjacency: Adjacency | undefined;

  empty(): string {
    return "{}";
  }

  async load(body: ReadableStream): Promise<string> {
    const ndjson = await new Response(body).text();
    const { sql } = this.ctx.storage;
    sql.exec(SCHEMA);
    const ids = new Map(sql.exec("SELECT key, id FROM nodes").raw() as Iterable<[string, number]>);
    const nodes: unknown[][] = [];
    const edges: unknown[][] = [];
    for (const line of ndjson.split("\n")) {
      const { kind, id, source, target, properties } = JSON.parse(line);
      if (kind === "edge") {
        edges.push([ids.get(source), ids.get(target), properties.weight]);
        continue;
      }
      nodes.push([ids.size, id, properties.name, properties.age]);
      ids.set(id, ids.size);
    }
    const rowsWritten = this.ctx.storage.transactionSync(
      () => this.#insert("nodes", nodes) + this.#insert("edges", edges),
    );
    return JSON.stringify({ rowsWritten });
  }

  run(calls: string): string {
    const answer = ([name, ...bindings]: Call): unknown => {
      if (name === "loop") return this.#reachByHand(Number(bindings[0]), Number(bindings[1]));
      return (
        this.ctx.storage.sql
          .exec(QUERIES[name], ...bindings)
          .raw()
          .toArray()[0]?.[0] ?? null
      );
    };
    return JSON.stringify(JSON.parse(calls).map(answer));
  }

  #insert(table: string, rows: readonly unknown[][]): number {
    let rowsWritten = 0;
    for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
      const some = rows.slice(start, start + ROWS_PER_INSERT);
      const placeholders = some.map((row) => `(${row.map(() => "?")})`);
      rowsWritten += this.ctx.storage.sql.exec(
        `INSERT INTO ${table} VALUES ${placeholders}`,
        ...some.flat(),
      ).rowsWritten;
    }
    return rowsWritten;
  }

  #reachByHand(from: number, hops: number): number {
    this.#adjacency ??= this.#readAdjacency();
    const { offsets, neighbours } = this.#adjacency;
    const seen = new Uint8Array(offsets.length);
    const queue = new Int32Array(offsets.length);
    queue[0] = from;
    let head = 0;
    let tail = 1;
    for (let hop = 0; hop < hops; hop++) {
      for (const levelEnd = tail; head < levelEnd; head++) {
        for (let at = offsets[queue[head]], end = offsets[queue[head] + 1]; at < end; at++) {
          const neighbour = neighbours[at];
          if (seen[neighbour] === 1) continue;
          seen[neighbour] = 1;
          queue[tail++] = neighbour;
        }
      }
    }
    return tail - 1;
  }

  #readAdjacency(): Adjacency {
    const { sql } = this.ctx.storage;
    const column = (name: string): Int32Array =>
      Int32Array.from(sql.exec(`SELECT ${name} FROM edges ORDER BY rowid`).raw(), ([id]) => Number(id));
    return adjacencyOf(Number(sql.exec("SELECT COUNT(*) AS n FROM nodes").one().n), column("source"), column("target"));
  }
}

interface Env {
  readonly BASELINE: DurableObjectNamespace<BaselineObject>;
}

export default {
  async fetch(request: Request, env: Env): Promise<Response> {
    const [, graph, action] = new URL(request.url).pathname.split("/");
    const object = env.BASELINE.get(env.BASELINE.idFromName(graph));
    if (action === "load") return new Response(await object.load(request.body as ReadableStream));
    const body = await request.text();
    if (action === "empty") return new Response(await object.empty());
    return new Response(await object.run(body));
  },
};
