import type { ElementKind } from "../values/value.ts";
import type { StoredIndex } from "./catalog/schema.ts";
import type { Journal } from "./durable/journal.ts";
import { type Records, recordKeyOf } from "./durable/records.ts";
import { ABSENT } from "./graph.ts";
import { HASH_RANGE, hashText, hashValue, mix } from "./hash.ts";
import { ownershipProblems } from "./ownership.ts";
import { bucketOf } from "./pages/id-page.ts";
import { KINDS, layoutOf, parseStorageKey } from "./pages/spaces.ts";
import { comparePrefix, type TreeEntry } from "./pages/tree-page.ts";
import { idsOf } from "./read/id-cursors.ts";
import { entriesStartingWith } from "./read/tree-scan.ts";
import type { GraphView } from "./read/view.ts";

export interface IntegrityReport {
  readonly ok: boolean;
  readonly problems: readonly string[];
  readonly nodeCount: number;
  readonly edgeCount: number;
  readonly keys: number;
}

const MOST_PROBLEMS = 100;

/** Stands for a multiset of tuples, whatever their order, so that two can be compared without keeping either. */
class Checksum {
  #count = 0;
  #sum = 0;

  add(...words: number[]): void {
    this.#count++;
    this.#sum = (this.#sum + words.reduce((hash, word) => mix(Math.imul(hash, 31) ^ word), 1)) % HASH_RANGE;
  }

  equals(other: Checksum): boolean {
    return this.#count === other.#count && this.#sum === other.#sum;
  }
}

/** Reads the whole graph once through, and checks that all that is stored twice agrees. */
export function checkIntegrity(view: GraphView, records: Records, journal: Journal): IntegrityReport {
  const keys = [...records.keys("", view.counters)].map(recordKeyOf);
  // An unfinished transaction's new pages have no owner yet.
  const committed = keys.filter((key) => !journal.isOverwritten(parseStorageKey(key) ?? -1));
  const checks = [
    ownershipProblems(view, committed),
    adjacencyProblems(view),
    ...KINDS.flatMap((kind) => [countProblems(view, kind), idProblems(view, kind)]),
    ...view.catalog.indexes.map((index) => indexProblems(view, index)),
  ];
  const problems = checks.flatMap((check) => {
    try {
      return [...check.take(MOST_PROBLEMS)];
    } catch (error) {
      return [`A page cannot be read: ${error instanceof Error ? error.message : error}`];
    }
  });
  const { catalog } = view;
  return {
    ok: problems.length === 0,
    problems,
    nodeCount: catalog.count("node"),
    edgeCount: catalog.count("edge"),
    keys: keys.length,
  };
}

function* countProblems(view: GraphView, kind: ElementKind): Generator<string> {
  const sets = view.catalog.labelSets(kind);
  const found = sets.map(() => 0);
  for (const id of idsOf(view.scan(kind, null))) found[view.labelSetOf(kind, id)]++;
  for (const [id, { labels, count }] of sets.entries()) {
    if (found[id] !== count)
      yield `There are ${found[id]} ${kind}s labelled [${labels}], but the catalogue says ${count}`;
  }
}

function* adjacencyProblems(view: GraphView): Generator<string> {
  const edges = new Checksum();
  for (const edge of idsOf(view.scan("edge", null))) {
    const [source, target] = [view.edgeSource(edge), view.edgeTarget(edge)];
    if (view.nodeLabelSet(source) === ABSENT || view.nodeLabelSet(target) === ABSENT)
      yield `Edge ${edge} has lost a node`;
    edges.add(edge, source, target);
  }
  for (const direction of ["out", "in"] as const) {
    const listed = new Checksum();
    const list = view.adjacency(direction, null);
    for (let node = 0; node < view.idLimit("node"); node++) {
      list.seek(node);
      while (list.nextRun()) {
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

function* idProblems(view: GraphView, kind: ElementKind): Generator<string> {
  const { idSeed, totals } = view.catalog;
  const given = new Checksum();
  for (const id of idsOf(view.scan(kind, null))) {
    const externalId = view.givenId(kind, id);
    if (externalId === null) continue;
    const hash = hashText(externalId, idSeed);
    given.add(id, hash, bucketOf(hash, totals[kind].idBuckets));
  }
  const listed = new Checksum();
  for (let bucket = 0; bucket < totals[kind].idBuckets; bucket++) {
    for (const { id, externalId } of view.pages.get(layoutOf(kind).ids, bucket).entries()) {
      listed.add(id, hashText(externalId, idSeed), bucket);
    }
  }
  if (!listed.equals(given)) yield `The _id table of the ${kind}s disagrees with them`;
}

function* indexProblems(view: GraphView, { name, kind, label, properties, root }: StoredIndex): Generator<string> {
  const readers = properties.map((property) => view.propertyReader(kind, property));
  const covered = new Checksum();
  for (const id of idsOf(view.scanLabel(kind, label)))
    covered.add(...[...readers.map((reader) => reader.get(id)), id].map(hashValue));
  const listed = new Checksum();
  let previous: TreeEntry | null = null;
  for (const entry of entriesStartingWith(view.pages, root, [])) {
    if (previous !== null && comparePrefix(previous, entry) >= 0) yield `The index ${name} is out of order`;
    listed.add(...entry.map(hashValue));
    previous = entry;
  }
  if (!listed.equals(covered)) yield `The index ${name} disagrees with its ${kind}s`;
}
