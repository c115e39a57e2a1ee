import { expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { runQuery } from "../../src/engine/index.ts";
import { CRAMPED, seededRandom } from "../storage/support.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const SEED = Number(process.env.SEED ?? 1);
const ROUNDS = Number(process.env.RUNS ?? 60);

type Random = (bound: number) => number;
/** The words of each document's properties, by its key. It is searched here with none of the engine's code. */
type Model = Map<number, { title: string[] | null; body: string[] | null }>;

interface Clause {
  text: string;
  count(words: string[]): number;
}

const word = (random: Random) => `w${random(1 + random(random(3) === 0 ? 3000 : 12))}`;
const words = (random: Random, most: number) => Array.from({ length: random(most + 1) }, () => word(random));
const literal = (text: string[] | null) => (text === null ? "NULL" : `'${text.join(" ")}'`);

function clause(random: Random): Clause {
  const [first, second] = [word(random), word(random)];
  const counting = (test: (word: string, at: number, all: string[]) => boolean) => (all: string[]) =>
    all.filter(test).length;
  return [
    { text: first, count: counting((each) => each === first) },
    { text: `${first}*`, count: counting((each) => each.startsWith(first)) },
    { text: `"${first} ${second}"`, count: counting((each, at, all) => each === first && all[at + 1] === second) },
  ][Math.max(0, random(5) - 2)];
}

function expectedRows(model: Model, property: "title" | "body", groups: (Clause & { minus: boolean })[][]) {
  const texts = [...model].flatMap(([key, document]) =>
    document[property] ? [{ key, text: document[property] }] : [],
  );
  const average = texts.reduce((sum, { text }) => sum + text.length, 0) / texts.length;
  const scored = [...new Map(groups.flat().flatMap((each) => (each.minus ? [] : [[each.text, each]]))).values()];
  const idfs = scored.map(({ count }) => {
    const having = texts.filter(({ text }) => count(text) > 0).length;
    return Math.log(1 + (texts.length - having + 0.5) / (having + 0.5));
  });
  const bm25 = (text: string[]) =>
    scored.reduce((sum, { count }, at) => {
      const tf = count(text);
      return tf === 0 ? sum : sum + (idfs[at] * tf * 2.2) / (tf + 1.2 * (0.25 + (0.75 * text.length) / average));
    }, 0);
  return texts
    .filter(({ text }) => groups.every((group) => group.some(({ count, minus }) => count(text) > 0 !== minus)))
    .map(({ key, text }) => [key, bm25(text)])
    .sort(([a], [b]) => a - b);
}

/** Gives how many rows it compared. */
function checkSearch(model: Model, random: Random, run: (query: string) => unknown[][]) {
  const some = <Item>(make: () => Item) => Array.from({ length: 1 + random(2) }, make);
  const groups = some(() => some(() => ({ ...clause(random), minus: random(5) === 0 })));
  const search = groups
    .map((group) => group.map(({ text, minus }) => (minus ? "-" : "") + text).join(" OR "))
    .join(" ");
  const property = random(3) === 0 ? "title" : "body";
  const expected = expectedRows(model, property, groups);
  const keys = expected.map(([key]) => key);
  const call = `(d.${property}, '${search}')`;
  const rows = run(`MATCH (d:Doc) WHERE SEARCH${call} RETURN d.key, CAST(SCORE${call} AS STRING) ORDER BY d.key`);
  expect(
    rows.map(([key]) => key),
    search,
  ).toEqual(keys);
  const error = Math.max(0, ...rows.map(([, score], at) => Math.abs(Number(score) - expected[at][1])));
  expect(error, search).toBeLessThan(1e-9);
  const unindexed = `MATCH (d:Doc) WHERE SEARCH(d.${property} || '', '${search}') RETURN d.key ORDER BY d.key`;
  if (random(3) === 0) expect(run(unindexed).flat(), search).toEqual(keys);
  return rows.length;
}

/** Changes the model, and gives the statement that changes the graph alike. */
function write(model: Model, random: Random, newKey: () => number) {
  const [step, rest] = [2 + random(40), random(2)];
  const chosen = `MATCH (d:Doc) WHERE MOD(d.key, ${step}) = ${rest}`;
  const keys = [...model.keys()].filter((key) => key % step === rest);
  const kind = random(10);
  if (kind < 6) {
    const nodes = Array.from({ length: kind === 0 ? 150 : 1 + random(4) }, () => {
      const [key, title, body] = [newKey(), random(4) === 0 ? null : words(random, 4), words(random, 300)];
      model.set(key, { title, body });
      return `(:Doc {key: ${key}, title: ${literal(title)}, body: ${literal(body)}})`;
    });
    return `INSERT ${nodes.join(", ")}`;
  }
  if (kind < 9) {
    const [property, text] = [random(2) === 0 ? "title" : "body", random(5) === 0 ? null : words(random, 60)];
    for (const key of keys) model.set(key, { ...model.get(key), [property]: text });
    return `${chosen} SET d.${property} = ${literal(text)}`;
  }
  for (const key of keys) model.delete(key);
  return `${chosen} ${random(2) === 0 ? "DELETE d" : "REMOVE d:Doc"}`;
}

test.each([
  ["room to spare", DEFAULT_LIMITS],
  ["little memory", CRAMPED],
])("with %s, a search index agrees with a plain scan under writes, rollbacks and evictions", (_, limits) => {
  const random = seededRandom(SEED);
  let graph = new MemoryGraph(limits);
  let model: Model = new Map();
  let [lastKey, compared] = [0, 0];
  graph.query("CREATE SEARCH INDEX texts ON Doc (title, body)");
  for (let round = 0; round < ROUNDS; round++) {
    const budget = new Budget(limits);
    const rowsIn = (view) => (text: string) => {
      const result = runQuery({ text }, view, budget);
      const rows = [];
      for (let row = result.nextRow(); row !== null; row = result.nextRow()) rows.push([...row]);
      return rows;
    };
    const [before, snapshot] = [model, graph.store.read(budget)];
    const changed = new Map(model);
    const writer = graph.store.begin(budget);
    for (let statements = 1 + random(3); statements > 0; statements--) {
      rowsIn(writer)(write(changed, random, () => ++lastKey));
      if (random(4) === 0) compared += checkSearch(changed, random, rowsIn(writer));
    }
    if (random(6) > 0) {
      writer.commit();
      model = changed;
    }
    writer.rollback();
    if (random(4) === 0) compared += checkSearch(before, random, rowsIn(snapshot));
    snapshot.close();
    budget.close();
    if (random(6) === 0) graph = new MemoryGraph(limits, graph.kv);
    compared += checkSearch(model, random, (text) => graph.query(text).rows);
    if (round % 20 === 19) expect(graph.store.checkIntegrity().problems).toEqual([]);
  }
  expect(compared).toBeGreaterThan(20 * ROUNDS);
});
