import { DurableObject } from "cloudflare:workers";
import { type Adjacency, adjacencyOf } from "./adjacency.ts";
import { ReachLoop } from "./reach-loop.ts";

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
  nodeCount: "SELECT COUNT(*) FROM nodes",
  edgeCount: "SELECT COUNT(*) FROM edges",
};

const WRITES = {
  node: "INSERT INTO nodes (key, name, age) VALUES (?1, ?2, ?3)",
  edge: "INSERT INTO edges SELECT a.id, b.id, ?3 FROM nodes a, nodes b WHERE a.key = ?1 AND b.key = ?2",
};

/** A statement may bind 100 values. */
const ROWS_PER_INSERT = 25;

type Call = [name: keyof typeof QUERIES | "loop", ...bindings: (string | number)[]];

export class BaselineObject extends DurableObject {
  #loop: ReachLoop | undefined;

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
      if (name === "loop") {
        this.#loop ??= new ReachLoop(this.#readAdjacency());
        return this.#loop.count(Number(bindings[0]), Number(bindings[1]));
      }
      return (
        this.ctx.storage.sql
          .exec(QUERIES[name], ...bindings)
          .raw()
          .toArray()[0]?.[0] ?? null
      );
    };
    return JSON.stringify(JSON.parse(calls).map(answer));
  }

  write(call: string): string {
    const [name, ...bindings]: [keyof typeof WRITES, ...(string | number)[]] = JSON.parse(call);
    const { rowsWritten } = this.ctx.storage.sql.exec(WRITES[name], ...bindings);
    return JSON.stringify({ rowsWritten });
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
    if (action === "write") return new Response(await object.write(body));
    return new Response(await object.run(body));
  },
};
