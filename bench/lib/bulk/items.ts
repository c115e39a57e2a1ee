import { inParts } from "../parts.ts";
import { seededRandom } from "../random-graph.ts";
import type { Product } from "../servers.ts";

const COLUMNS = "id,score,price,tenth,half,name,note";

const WORDS = "amber birch cedar delta ember fjord grove heath inlet knoll larch marsh north olive ridge".split(" ");

/**
 * CSV lines for nodes whose values come in no order. `tenth` and `half` have about that share of different values,
 * `name` about two thirds, and `note` is four words and a number.
 */
export function* itemLines(count: number): Generator<string> {
  const random = seededRandom(count);
  const word = (): string => WORDS[random(WORDS.length)];
  for (let id = 0; id < count; id++) {
    const name = `${word()}-${random(count / WORDS.length).toString(36)}`;
    const note = `${word()} ${word()} ${word()} ${word()} ${random(1000)}`;
    const price = (random(100_000) + 0.5) / 100;
    yield [id, random(count * 1000), price, random(count / 10), (id * 7919) % (count / 2), name, note].join();
  }
}

export async function loadItems(product: Product, graph: string, count: number): Promise<void> {
  for await (const part of inParts(itemLines(count), COLUMNS)) await product.load(graph, part, { label: "Item" });
}
