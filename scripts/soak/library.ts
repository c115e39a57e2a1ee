// A tenant with a search index, a vector index and a type constraint. Each check compares what an index or an algorithm
// says with what the elements hold, in one query, so it must pass whichever writes were applied.
import assert from "node:assert/strict";
import { random, type Target } from "./target.ts";

const GRAPH = "library";
const BOOKS_PER_SHELF = 50;
const TOPICS = 7;
const WORDS_PER_BOOK = 60;
const VOCABULARY = 5000;
/** Long enough that partitions fill and split. */
const DIMENSIONS = 256;

const SCHEMA = [
  "CREATE SEARCH INDEX words ON Book (text)",
  "CREATE VECTOR INDEX meanings ON Book (embedding)",
  "CREATE CONSTRAINT whole FOR (b:Book) REQUIRE b.topic IS :: INT64",
];
const SHELVE = `INSERT (s:Shelf {_id: $shelf}) FOR book IN $books
  INSERT (s)-[:Holds]->(:Book {place: book.place, topic: book.topic, text: book.text, embedding: book.embedding})`;
const REVISE = `FOR book IN $books MATCH ({_id: $shelf})-[:Holds]->(b:Book {place: book.place})
  SET b.topic = book.topic, b.text = book.text, b.embedding = book.embedding`;

const BY_WORD_AND_BY_TOPIC = `RETURN
  ARRAY { MATCH (b:Book) WHERE SEARCH(b.text, CONCAT('topic', $topic)) RETURN b._id ORDER BY b._id }
  = ARRAY { MATCH (b:Book {topic: $topic}) RETURN b._id ORDER BY b._id }`;
const IS_OWN_NEAREST = `MATCH ({_id: $shelf})-[:Holds]->(own:Book {place: $place}), (b:Book)
  RETURN b = own ORDER BY APPROX_COSINE_DISTANCE(b.embedding, own.embedding) LIMIT 1`;
const COMPONENT_SIZES = `CALL WeaklyConnectedComponents() YIELD cluster
  RETURN cluster, COUNT(*) AS size GROUP BY cluster NEXT RETURN DISTINCT size`;

function newBooks(): object[] {
  return Array.from({ length: BOOKS_PER_SHELF }, (_, place) => {
    const topic = random(TOPICS);
    const words = Array.from({ length: WORDS_PER_BOOK }, () => `w${random(VOCABULARY)}`);
    const embedding = Array.from({ length: DIMENSIONS }, () => random(64) - 31.5);
    return { place, topic, text: `topic${topic} ${words.join(" ")}`, embedding };
  });
}

/** Each act gives whether it was served. */
export class Library {
  /** Those that were acknowledged. */
  readonly shelves: string[] = [];
  readonly #target: Target;
  readonly #tenant: string;

  constructor(target: Target, tenant: string) {
    this.#target = target;
    this.#tenant = tenant;
  }

  async open(): Promise<void> {
    for (const query of [`CREATE GRAPH ${GRAPH}`, ...SCHEMA]) {
      assert.ok(await this.#target.query(this.#tenant, GRAPH, query));
    }
    assert.ok(await this.shelve());
  }

  async shelve(): Promise<boolean> {
    const shelf = crypto.randomUUID();
    const reply = await this.#target.query(this.#tenant, GRAPH, SHELVE, { shelf, books: newBooks() });
    if (reply !== null) this.shelves.push(shelf);
    return reply !== null;
  }

  /** Through MCP. It outdates entries of both indexes. */
  async revise(): Promise<boolean> {
    const input = { graph: GRAPH, query: REVISE, params: { shelf: this.#anyShelf(), books: newBooks() } };
    const result = await this.#target.callTool(this.#tenant, "write_query", input);
    if (result !== null) assert.equal(result.changes?.propertiesSet, 3 * BOOKS_PER_SHELF, "A revision missed books");
    return result !== null;
  }

  checkSearch(topic = random(TOPICS)): Promise<boolean> {
    return this.#expect(BY_WORD_AND_BY_TOPIC, { topic }, [[true]]);
  }

  checkNearest(shelf = this.#anyShelf()): Promise<boolean> {
    return this.#expect(IS_OWN_NEAREST, { shelf, place: random(BOOKS_PER_SHELF) }, [[true]]);
  }

  checkComponents(): Promise<boolean> {
    return this.#expect(COMPONENT_SIZES, {}, [[1 + BOOKS_PER_SHELF]]);
  }

  evict(): Promise<boolean> {
    return this.#target.evict(this.#tenant, GRAPH);
  }

  async audit(): Promise<void> {
    for (const shelf of this.shelves) assert.ok(await this.checkNearest(shelf));
    for (let topic = 0; topic < TOPICS; topic++) assert.ok(await this.checkSearch(topic));
    assert.ok(await this.checkComponents());
    await this.#target.checkIntegrity(this.#tenant, GRAPH);
  }

  #anyShelf(): string {
    return this.shelves[random(this.shelves.length)];
  }

  /** Asks over HTTP or through MCP. */
  async #expect(query: string, params: object, rows: unknown[][]): Promise<boolean> {
    const reply = await (random(2) === 0
      ? this.#target.query(this.#tenant, GRAPH, query, params)
      : this.#target.callTool(this.#tenant, "read_query", { graph: GRAPH, query, params }));
    if (reply !== null) assert.deepEqual(reply.rows, rows, query);
    return reply !== null;
  }
}
