import { expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { runQuery } from "../../src/engine/index.ts";
import { CRAMPED, seededRandom } from "../storage/support.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const SEED = Number(process.env.SEED ?? 1);
const ROUNDS = Number(process.env.RUNS ?? 30);
const DIMENSIONS = 9;

type Random = (bound: number) => number;
/** Each element's vector, by its key. It is searched here with none of the engine's code. */
type Model = Map<number, number[] | null>;
type Run = (text: string, params?: object) => unknown[][];

const dot = (a: number[], b: number[]) => a.reduce((sum, x, at) => sum + x * b[at], 0);

/** Each `distance` is lower for what is nearer, and NaN where there is none. */
const METRICS = {
  COSINE: {
    key: "APPROX_COSINE_DISTANCE(d.v, $v)",
    distance: (a: number[], b: number[]) => 1 - dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)),
  },
  EUCLIDEAN: {
    key: "APPROX_EUCLIDEAN_DISTANCE($v, d.v)",
    distance: (a: number[], b: number[]) => Math.hypot(...a.map((x, at) => x - b[at])),
  },
  DOT_PRODUCT: { key: "APPROX_DOT_PRODUCT(d.v, $v) DESC", distance: (a: number[], b: number[]) => -dot(a, b) },
};

const KINDS = {
  node: {
    match: "(d:Doc)",
    insert: "INSERT (:Doc {key: row[0], by3: MOD(row[0], 3), by50: MOD(row[0], 50), v: row[1]})",
  },
  edge: {
    match: "()-[d:Doc]->()",
    insert: "INSERT ()-[:Doc {key: row[0], by3: MOD(row[0], 3), by50: MOD(row[0], 50), v: row[1]}]->()",
  },
};

/** The cloud drifts with the round. */
function point(random: Random, round: number) {
  return Array.from({ length: DIMENSIONS }, (_, at) => random(2000) / 1000 - 1 + (at === round % 4 ? round / 10 : 0));
}

function stored(random: Random, round: number) {
  const odd = [null, Array(DIMENSIONS).fill(0), Array(DIMENSIONS).fill(Number.NaN), Array(DIMENSIONS).fill(0.5)];
  return random(12) === 0 ? odd[random(odd.length)] : point(random, round);
}

function write(model: Model, kind: keyof typeof KINDS, random: Random, round: number, newKey: () => number, run: Run) {
  const [step, rest, choice] = [2 + random(30), random(2), random(10)];
  const chosen = `MATCH ${KINDS[kind].match} WHERE MOD(d.key, ${step}) = ${rest}`;
  const keys = [...model.keys()].filter((key) => key % step === rest);
  if (choice < 6) {
    const length = choice < 2 && model.size < 7000 ? 1 + random(3000) : 1 + random(4);
    const rows = Array.from({ length }, () => [newKey(), stored(random, round)] as const);
    for (const [key, vector] of rows) model.set(key, vector);
    run(`FOR row IN $rows ${KINDS[kind].insert}`, { rows });
  } else if (choice < 8) {
    const v = stored(random, round);
    for (const key of keys) model.set(key, v?.with(0, v[0] * (key % 5)) ?? null);
    run(`${chosen} SET d.v = ${v === null ? "NULL" : "[$v[0] * MOD(d.key, 5)] || $rest"}`, {
      v,
      rest: v?.slice(1) ?? null,
    });
  } else {
    for (const key of keys) model.delete(key);
    run(`${chosen} ${random(2) === 0 ? "DELETE d" : "REMOVE d:Doc"}`);
  }
}

test.each([
  ["COSINE", "node", "little memory", CRAMPED],
  ["EUCLIDEAN", "edge", "room to spare", DEFAULT_LIMITS],
  ["DOT_PRODUCT", "node", "room to spare", DEFAULT_LIMITS],
] as const)(
  "by %s on %ss with %s, an index agrees with a scan under writes, rollbacks and evictions",
  (metric, kind, _, limits) => {
    const random = seededRandom(SEED);
    const { key, distance } = METRICS[metric];
    let graph = new MemoryGraph(limits);
    let model: Model = new Map();
    let [lastKey, wanted, found] = [0, 0, 0];

    const check = (expected: Model, round: number, run: Run) => {
      const [v, step, limit] = [
        point(random, random(round + 1)),
        [1, 1, 3, 50, 1000][random(5)],
        [1, 10, 10, 40][random(4)],
      ];
      const distanceOf = (each: number) => {
        const measured = distance(expected.get(each) ?? [Number.NaN], v);
        return Number.isNaN(measured) ? Number.POSITIVE_INFINITY : measured;
      };
      const passing = [...expected.keys()].filter((each) => each % step === 0);
      const best = passing
        .map(distanceOf)
        .sort((a, b) => a - b || 0)
        .slice(0, limit);
      // The search is told what passes an equality, and has to find out what passes any other filter.
      const filter = [3, 50].includes(step) && random(3) > 0 ? `d.by${step} = 0` : `MOD(d.key, ${step}) = 0`;
      const query = `MATCH ${KINDS[kind].match} WHERE ${filter} RETURN d.key ORDER BY ${key} LIMIT ${limit}`;
      if (passing.length > 100 || filter.startsWith("MOD"))
        expect(run(`EXPLAIN ${query}`, { v }).join()).toContain("Vector index near");
      const keys = run(query, { v }).flat() as number[];
      expect(new Set(keys).intersection(new Set(passing)).size).toBe(best.length);
      expect(keys).toHaveLength(best.length);
      const distances = keys.map(distanceOf);
      expect(distances.filter((each, at) => each < distances[at - 1] - 1e-12)).toEqual([]);
      expect(distances.filter(Number.isFinite)).toHaveLength(best.filter(Number.isFinite).length);
      wanted += best.length;
      found += distances.filter((each) => each <= best.at(-1) + 1e-12).length;
    };

    graph.query(`CREATE VECTOR INDEX near ON ${kind} Doc (v) OPTIONS (distance_type = '${metric}')`);
    for (let round = 0; round < ROUNDS; round++) {
      const budget = new Budget(limits);
      const runIn =
        (view): Run =>
        (text, params = {}) => {
          const result = runQuery({ text, parameters: new Map(Object.entries(params)) }, view, budget);
          const rows = [];
          for (let row = result.nextRow(); row !== null; row = result.nextRow()) rows.push([...row]);
          return rows;
        };
      const [before, snapshot] = [model, graph.store.read(budget)];
      const changed = new Map(model);
      const writer = graph.store.begin(budget);
      for (let statements = 1 + random(3); statements > 0; statements--) {
        write(changed, kind, random, round, () => ++lastKey, runIn(writer));
        if (random(3) === 0) check(changed, round, runIn(writer));
      }
      if (random(6) > 0) {
        writer.commit();
        model = changed;
      }
      writer.rollback();
      if (random(3) === 0) check(before, round, runIn(snapshot));
      snapshot.close();
      budget.close();
      if (random(6) === 0) graph = new MemoryGraph(limits, graph.kv);
      check(model, round, (text, params) => graph.query(text, { params }).rows);
      if (round % 10 === 9) expect(graph.store.checkIntegrity().problems).toEqual([]);
    }
    expect(wanted).toBeGreaterThan(5 * ROUNDS);
    expect(found / wanted).toBeGreaterThan(0.97);
  },
);
