import assert from "node:assert/strict";
import { inParts } from "../parts.ts";
import { nodeId, seededRandom } from "../random-graph.ts";
import type { Product, Statement } from "../servers.ts";

const HUB = nodeId(0);
const LARGE_VALUES = 6;
const LARGE_VALUE_LENGTH = 300_000;
const RANKS = 1000;

const emailOf = (node: number): string => `${nodeId(node)}@example.com`;

/** One of each type, and the values that codecs get wrong. */
const VALUES: readonly ((serial: number) => unknown)[] = [
  (serial) => serial % 3 === 0,
  (serial) => -serial,
  (serial) => ({ $int64: String(2n ** 63n - 1n - BigInt(serial)) }),
  (serial) => serial + 0.1,
  (serial) => ({ $float64: serial }),
  () => ({ $float64: "NaN" }),
  (serial) => ({ $numeric: `${serial}.000000001` }),
  () => "",
  (serial) => `\uFEFFnaïve 日本 😀 ${serial}`,
  (serial) => ({ $bytes: btoa(`\0ÿ${serial}`) }),
  (serial) => ({ $date: `${1900 + (serial % 200)}-02-28` }),
  () => ({ $time: "06:22:20.5" }),
  () => ({ $datetime: "2020-01-10T06:22:20.5" }),
  (serial) => ({ $timestamp: new Date(serial * 1e6).toISOString() }),
  (serial) => ({ $interval: `P1Y${serial % 12}M` }),
  (serial) => ({ $json: { serial, nested: [null, "x", 1.5] } }),
  () => [],
  (serial) => [serial, null, 2 ** 40],
  (serial) => [serial + 0.1, 0.2],
  (serial) => [0.1, 0.7, -0.3].map((part) => Math.fround(part / (serial + 1))),
  (serial) => ["a", String(serial)],
  (serial) => ({ street: "High Street", number: serial }),
];

/** A graph with something of everything that storage holds, and statements to run on it while it is upgraded. */
export class MixedGraph {
  readonly #people: number;
  readonly #notes: number;
  readonly #edges: number;

  constructor(elements: number) {
    this.#people = Math.round(elements * 0.2);
    this.#notes = Math.round(elements * 0.05);
    this.#edges = elements - this.#people - this.#notes;
  }

  async write(product: Product, graph: string): Promise<void> {
    for await (const part of inParts(this.#lines())) await product.load(graph, part);
    await product.query(graph, { query: "CREATE INDEX by_rank ON Person (rank)" });
    await product.query(graph, { query: "CREATE CONSTRAINT one_email FOR (p:Person) REQUIRE p.email IS UNIQUE" });
    // Statements leave what an import does not: holes, and pages that have been rewritten.
    const changes = {
      nodesDeleted: "MATCH (p:Person) WHERE p.rank IN (7, 8, 107) DETACH DELETE p",
      edgesDeleted: "MATCH ()-[k:KNOWS]->() WHERE k.weight = 13 DELETE k",
      edgesCreated: "MATCH (p:Person {rank: 9}) INSERT (p)-[:WROTE]->(:Note {value: p.email})",
      labelsAdded: "MATCH (p:Person {rank: 10}) SET p:Retired REMOVE p.value",
    };
    for (const [counter, query] of Object.entries(changes)) {
      assert.ok((await product.query(graph, { query })).stats[counter] > 0, `${query} changed nothing`);
    }
  }

  /** The unique constraint must refuse this. */
  get duplicate(): Statement {
    return { query: "INSERT (:Person {email: $email})", params: { email: emailOf(0) } };
  }

  /** Endless reads with a write now and then. New elements have given ids, so that any release exports them alike. */
  *traffic(): Generator<Statement, never> {
    const random = seededRandom(5);
    const anyone = (): number => 1 + random(this.#people - 1);
    for (let turn = 0; ; turn++) {
      yield* this.#reads(anyone(), turn);
      const writes = this.#writes(anyone(), turn);
      yield writes[turn % writes.length];
    }
  }

  #reads(node: number, turn: number): Statement[] {
    const params = { id: nodeId(node) };
    return [
      { query: "MATCH (p {_id: $id}) RETURN p.email, p.rank, p.value", params },
      { query: "MATCH ({_id: $id})-[k:KNOWS]-(p) RETURN p.email, k.weight ORDER BY p.email, k.weight", params },
      { query: "MATCH (p:Person {email: $email}) RETURN p.rank", params: { email: emailOf(node) } },
      { query: "MATCH (p:Person {rank: $rank}) RETURN COUNT(*), MIN(p.email)", params: { rank: node % RANKS } },
      { query: "MATCH ({_id: $hub})<-[:FOLLOWS]-() RETURN COUNT(*)", params: { hub: HUB } },
      { query: "MATCH (p {_id: $id}) RETURN LENGTH(p.text)", params: { id: nodeId(1 + (turn % LARGE_VALUES)) } },
    ];
  }

  #writes(node: number, turn: number): Statement[] {
    const id = nodeId(node);
    return [
      {
        query: `MATCH (hub {_id: $hub})
          INSERT (:Person {_id: $id, email: $id, rank: 1})-[:FOLLOWS {_id: $id || ' follows'}]->(hub)`,
        params: { hub: HUB, id: `newcomer ${turn}` },
      },
      { query: "MATCH (p {_id: $id}) SET p.rank = $rank, p.value = 'changed'", params: { id, rank: turn % RANKS } },
      { query: "MATCH ({_id: $id})-[k:KNOWS]->() SET k.weight = k.weight + 1", params: { id } },
      { query: "MATCH ({_id: $id})-[k:KNOWS]->() DELETE k", params: { id } },
      { query: "MATCH (p {_id: $id}) DETACH DELETE p", params: { id } },
    ];
  }

  *#lines(): Generator<string> {
    const random = seededRandom(4);
    for (let node = 0; node < this.#people; node++) yield JSON.stringify(this.#person(node));
    for (let note = 0; note < this.#notes; note++) {
      yield JSON.stringify({
        kind: "node",
        labels: note % 10 === 0 ? [] : ["Note"],
        properties: { value: anyValue(note) },
      });
    }
    for (let edge = 0; edge < this.#edges; edge++) {
      const common = {
        kind: "edge",
        id: edge % 7 === 0 ? `e${edge}` : undefined,
        source: nodeId(random(this.#people)),
      };
      if (edge % 10 === 0) {
        yield JSON.stringify({ ...common, labels: ["FOLLOWS"], target: HUB });
        continue;
      }
      const properties = { weight: edge % 100, value: edge % 9 === 0 ? anyValue(edge / 9) : undefined };
      yield JSON.stringify({ ...common, labels: ["KNOWS"], target: nodeId(random(this.#people)), properties });
    }
  }

  #person(node: number): object {
    const isLarge = node >= 1 && node <= LARGE_VALUES;
    const text = isLarge ? "".padEnd(LARGE_VALUE_LENGTH + node, `text ${node} `) : undefined;
    const properties = { email: emailOf(node), rank: node % RANKS, value: anyValue(node), text };
    return { kind: "node", id: nodeId(node), labels: node % 50 === 0 ? ["Person", "Staff"] : ["Person"], properties };
  }
}

function anyValue(serial: number): unknown {
  return VALUES[serial % VALUES.length](serial);
}
