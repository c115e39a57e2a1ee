import assert from "node:assert/strict";
import { nameOf, nodeId, type RandomGraph, seededRandom } from "./random-graph.ts";
import type { Baseline, Product, Statement } from "./servers.ts";
import type { Contender } from "./timing.ts";

/** One question about the random graph: for us, for SQLite, perhaps for a hand-written loop, and its right answer. */
export interface Question {
  readonly statement: Statement;
  readonly sqlite: unknown[];
  readonly loop?: unknown[];
  readonly answer: unknown;
}

export interface Workload {
  readonly name: string;
  readonly questions: readonly Question[];
}

const DEEPEST_SEARCH = 12;

export function workloadsOn(graph: RandomGraph): Workload[] {
  return [pointReads(graph), ...[1, 2, 3, 4, 5].map((hops) => reaches(graph, hops)), shortestPaths(graph)];
}

export function pointReads(graph: RandomGraph, count = 1000): Workload {
  const query = "MATCH (p:Person {_id: $id}) RETURN p.name";
  return workload("Point read", graph, count, (node) => ({
    statement: { query, params: { id: nodeId(node) } },
    sqlite: ["point", nodeId(node)],
    answer: nameOf(node),
  }));
}

export function reaches(graph: RandomGraph, hops: number): Workload {
  const query = `MATCH (:Person {_id: $id})-[:KNOWS]->{1,${hops}}(other:Person) RETURN COUNT(DISTINCT other)`;
  return workload(`Reach in ${hops} ${hops === 1 ? "hop" : "hops"}`, graph, 8, (node) => ({
    statement: { query, params: { id: nodeId(node) } },
    sqlite: ["reach", nodeId(node), hops],
    loop: ["loop", node, hops],
    answer: graph.reach(node, hops),
  }));
}

function shortestPaths(graph: RandomGraph): Workload {
  const query = `MATCH p = ANY SHORTEST (:Person {_id: $from})-[:KNOWS]->{1,${DEEPEST_SEARCH}}(:Person {_id: $to})
    RETURN PATH_LENGTH(p)`;
  return workload("Shortest path", graph, 4, (from, to) => ({
    statement: { query, params: { from: nodeId(from), to: nodeId(to) } },
    sqlite: ["shortest", nodeId(from), DEEPEST_SEARCH, nodeId(to)],
    answer: graph.distance(from, to),
  }));
}

function workload(
  name: string,
  graph: RandomGraph,
  count: number,
  ask: (node: number, other: number) => Question,
): Workload {
  const random = seededRandom(1);
  return {
    name,
    questions: Array.from({ length: count }, () => ask(random(graph.nodeCount), random(graph.nodeCount))),
  };
}

/** Whole rounds of a short list, so that every contender is timed on the same mix. */
function take(questions: readonly Question[], count: number): Question[] {
  const length = questions.length > 8 ? count : Math.ceil(count / questions.length) * questions.length;
  return Array.from({ length }, (_, index) => questions[index % questions.length]);
}

function contender(
  questions: readonly Question[],
  ask: (asked: Question[]) => Promise<{ ms: number; answers: unknown[] }>,
): Contender {
  return async (count) => {
    const asked = take(questions, count);
    const { ms, answers } = await ask(asked);
    assert.deepEqual(
      answers,
      asked.map((question) => question.answer),
    );
    return (ms / asked.length) * count;
  };
}

export function ours(product: Product, graph: string, questions: readonly Question[]): Contender {
  return contender(questions, async (asked) => {
    const { ms, results } = await product.batch(
      graph,
      asked.map((question) => question.statement),
    );
    return { ms, answers: results.map(({ rows }) => rows[0]?.[0] ?? null) };
  });
}

export function theirs(
  baseline: Baseline,
  graph: string,
  questions: readonly Question[],
  way: "sqlite" | "loop",
): Contender {
  return contender(questions, (asked) =>
    baseline.run(
      graph,
      asked.map((question) => question[way] ?? []),
    ),
  );
}
