import { takenId, unknownNode } from "../transfer/id-refusals.ts";
import type { Options } from "../transfer/options.ts";
import { IdSet } from "./id-set.ts";
import type { Source } from "./source.ts";
import type { StoredNodes } from "./stored-nodes.ts";

/** A query's body and its result must stay small. Each id is reckoned a little longer than it is. */
const ASKED_CHARACTERS = 1_000_000;
const CHARACTERS_PER_ID = 16;

interface Expectation {
  readonly id: string;
  readonly line: number;
  readonly isStored: boolean;
}

/**
 * Reads a whole source without sending it, and throws what would be refused midway: a value that cannot be read, an id
 * that is taken, or an end that is missing. Gives the number of elements.
 */
export async function check(source: Source, options: Options, stored: StoredNodes): Promise<number> {
  const isInsert = (options.get("mode") ?? "insert") === "insert";
  const missingNodes = options.get("missingNodes")?.toLowerCase();
  const seen = { node: new IdSet(), edge: new IdSet() };
  const expectations = new Expectations(stored);
  let count = 0;
  for await (const batch of source.elements()) {
    for (const { record, line } of batch) {
      if (record.kind === "edge" && missingNodes !== "skip") {
        for (const id of [record.source, record.target])
          if (seen.node.add(id) && missingNodes === undefined) expectations.add({ id, line, isStored: true });
      }
      const { kind, id } = record;
      // An edge that is skipped leaves its id free.
      if (id !== null && (kind === "node" || missingNodes !== "skip") && !seen[kind].add(id) && isInsert) {
        await expectations.verify();
        throw takenId(kind, id, { line });
      }
      if (id !== null && kind === "node" && isInsert) expectations.add({ id, line, isStored: false });
      if (expectations.isFull) await expectations.verify();
    }
    count += batch.length;
  }
  await expectations.verify();
  return count;
}

/** What the file needs to be true of the graph's nodes, asked of it in batches. */
class Expectations {
  readonly #stored: StoredNodes;
  #waiting: Expectation[] = [];
  #characters = 0;

  constructor(stored: StoredNodes) {
    this.#stored = stored;
  }

  get isFull(): boolean {
    return this.#characters >= ASKED_CHARACTERS;
  }

  add(expectation: Expectation): void {
    this.#waiting.push(expectation);
    this.#characters += expectation.id.length + CHARACTERS_PER_ID;
  }

  async verify(): Promise<void> {
    const found = await this.#stored.among(this.#waiting.map(({ id }) => id));
    const unmet = this.#waiting.find(({ id, isStored }) => found.has(id) !== isStored);
    [this.#waiting, this.#characters] = [[], 0];
    if (unmet === undefined) return;
    const { id, line, isStored } = unmet;
    throw isStored ? unknownNode(id, { line }) : takenId("node", id, { line });
  }
}
