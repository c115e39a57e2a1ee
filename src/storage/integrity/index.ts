import type { Budget } from "../../common/budget.ts";
import type { ElementKind } from "../../values/value.ts";
import { ID_COLUMN, type StoredIndex } from "../catalog/schema.ts";
import { fingerprint } from "../fingerprint.ts";
import { ABSENT } from "../graph.ts";
import { MultisetHash } from "../hash.ts";
import { INDEX_METHODS } from "../indexes/methods.ts";
import { bucketOf, ELEMENT, ENTRY_WORDS, HIGH, LOW } from "../pages/id-page.ts";
import { idBucketsOf, KINDS } from "../pages/spaces.ts";
import { idsOf } from "../read/id-cursors.ts";
import type { GraphView } from "../read/view.ts";
import type { SharedState } from "../shared-state.ts";
import { faultOf, RecordCheck } from "./records.ts";

export interface IntegrityReport {
  readonly ok: boolean;
  readonly problems: readonly string[];
  readonly nodeCount: number;
  readonly edgeCount: number;
  readonly keys: number;
}

const MOST_PROBLEMS = 100;
/** Other requests may run after this much work. */
const STEPS_PER_PAUSE = 500_000;
/** For what a check does with an element or a record, beyond reading it. */
const ITEM_STEPS = 4;

/** Gives each problem that it finds, and null after each item that it has looked at. */
type Check = Iterable<string | null>;

/**
 * Checks that every record is there and whole. If so, it then checks that all that is stored twice agrees. It yields
 * wherever its caller may pause, and nothing may be committed meanwhile.
 */
export function* checkIntegrity(view: GraphView, state: SharedState): Generator<void, IntegrityReport> {
  const { catalog, pages } = view;
  const records = new RecordCheck(state, pages);
  const problems = yield* problemsOf([records.run()], pages.budget);
  if (problems.length === 0) problems.push(...(yield* problemsOf(comparisons(view), pages.budget)));
  return {
    ok: problems.length === 0,
    problems,
    nodeCount: catalog.count("node"),
    edgeCount: catalog.count("edge"),
    keys: records.keyCount,
  };
}

function comparisons(view: GraphView): Check[] {
  return [
    adjacencyProblems(view),
    ...KINDS.flatMap((kind) => [countProblems(view, kind), idProblems(view, kind)]),
    ...view.catalog.indexes.map((index) => indexProblems(view, index)),
  ];
}

function* problemsOf(checks: readonly Check[], budget: Budget): Generator<void, string[]> {
  const problems: string[] = [];
  let pausedAt = budget.steps;
  for (const check of checks) {
    const most = problems.length + MOST_PROBLEMS;
    try {
      for (const problem of check) {
        if (problem !== null && problems.length < most) problems.push(problem);
        budget.step(ITEM_STEPS);
        if (budget.steps - pausedAt < STEPS_PER_PAUSE) continue;
        pausedAt = budget.steps;
        yield;
      }
    } catch (error) {
      problems.push(faultOf(error));
    }
  }
  return problems;
}

function* countProblems(view: GraphView, kind: ElementKind): Check {
  const sets = view.catalog.labelSets(kind);
  const found = sets.map(() => 0);
  for (const id of idsOf(view.scan(kind, null))) {
    found[view.labelSetOf(kind, id)]++;
    // Every value must decode, and those still in format 1 have no checksum to vouch for them.
    view.cells(kind, id, ID_COLUMN);
    yield null;
  }
  for (const [id, { labels, count }] of sets.entries()) {
    if (found[id] !== count)
      yield `There are ${found[id]} ${kind}s labelled [${labels}], but the catalogue says ${count}`;
  }
}

function* adjacencyProblems(view: GraphView): Check {
  const edges = new MultisetHash();
  for (const edge of idsOf(view.scan("edge", null))) {
    const [source, target] = [view.edgeSource(edge), view.edgeTarget(edge)];
    if (view.nodeLabelSet(source) === ABSENT || view.nodeLabelSet(target) === ABSENT)
      yield `Edge ${edge} has lost a node`;
    edges.add(edge, source, target);
    yield null;
  }
  for (const direction of ["out", "in"] as const) {
    const listed = new MultisetHash();
    const list = view.adjacency(direction, null);
    for (let node = 0; node < view.idLimit("node"); node++) {
      yield null;
      list.seek(node);
      while (list.nextRun()) {
        view.pages.budget.step(list.end - list.start);
        for (let at = list.start; at < list.end; at++) {
          const neighbour = list.neighbours[at];
          if (at > list.start && neighbour < list.neighbours[at - 1])
            yield `The edges of node ${node} are out of order`;
          if (direction === "out") listed.add(list.edges[at], node, neighbour);
          else listed.add(list.edges[at], neighbour, node);
        }
      }
    }
    if (!listed.equals(edges))
      yield `The ${direction === "out" ? "outgoing" : "incoming"} adjacency disagrees with the edges`;
  }
}

function* idProblems(view: GraphView, kind: ElementKind): Check {
  const { totals, pageMap } = view.catalog;
  const given = new MultisetHash();
  for (const id of idsOf(view.scan(kind, null))) {
    yield null;
    const externalId = view.givenId(kind, id);
    if (externalId === null || view.unmoved?.has(kind, id)) continue;
    const [high, low] = fingerprint(externalId, totals.idKey);
    given.add(id, high, low, bucketOf(low, totals[kind].idBuckets));
  }
  const listed = new MultisetHash();
  for (const bucket of pageMap.numbers(idBucketsOf(kind).id)) {
    yield null;
    const { words } = view.pages.get(idBucketsOf(kind), bucket);
    for (let at = 0; at < words.length; at += ENTRY_WORDS)
      listed.add(words[at + ELEMENT], words[at + HIGH], words[at + LOW], bucket);
  }
  if (!listed.equals(given)) yield `The _id table of the ${kind}s disagrees with them`;
}

function* indexProblems(view: GraphView, index: StoredIndex): Check {
  const entries = idsOf(view.scanCovered(index)).map((id) => view.indexEntry(index, id));
  yield* INDEX_METHODS[index.method].problems(view.pages, index, entries);
}
