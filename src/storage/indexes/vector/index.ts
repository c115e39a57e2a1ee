import { denseVector, isMeasurable, vectorSteps } from "../../../values/vectors.ts";
import type { StoredIndex } from "../../catalog/schema.ts";
import { MultisetHash } from "../../hash.ts";
import { CENTROIDS, PARTITIONS, pageKey } from "../../pages/spaces.ts";
import type { TreeEntry } from "../../pages/tree-page.ts";
import { CentroidPage } from "../../pages/vector-pages.ts";
import type { Pages } from "../../read/pages.ts";
import type { IndexMethod } from "../method.ts";
import { metricOf, vectorOptions } from "./options.ts";
import { fingerprintOf, Quantizer } from "./quantizer.ts";
import { VectorUpdater } from "./updater.ts";

/** An inverted file (IVF) of quantized vectors, for approximate nearest neighbours. */
export const VECTOR: IndexMethod = {
  takesSeveral: { labels: false, properties: false },
  options: vectorOptions,
  create(draft, { options }) {
    const root = draft.allocate(CENTROIDS);
    draft.put(CENTROIDS, root, new CentroidPage(Number(options?.dimensions ?? 0)));
    return root;
  },
  updater: (draft, index, view) => new VectorUpdater(draft, index, view),
  pageKeys,
  problems,
};

function* pageKeys(pages: Pages, { root }: StoredIndex): Generator<number> {
  const { partitions } = pages.peek(CENTROIDS, root);
  yield pageKey(CENTROIDS, root);
  for (const number of partitions) {
    pages.peek(PARTITIONS, number);
    yield pageKey(PARTITIONS, number);
  }
}

function* problems(pages: Pages, index: StoredIndex, expected: Iterable<TreeEntry>): Generator<string | null> {
  const { name, kind } = index;
  const { dimensions, partitions } = pages.peek(CENTROIDS, index.root);
  const covered = new MultisetHash();
  for (const [value, id] of expected) {
    yield null;
    if (value === null) continue;
    pages.budget.step(4 * vectorSteps(dimensions));
    const vector = denseVector(value);
    if (vector?.length !== dimensions) yield `The index ${name} covers a value that is no vector of its length`;
    else if (isMeasurable(vector, metricOf(index))) covered.add(id as number, fingerprintOf(vector));
  }
  const listed = new MultisetHash();
  const quantizer = new Quantizer(Math.max(1, dimensions), metricOf(index), pages.budget);
  for (const number of partitions) {
    const { entries } = pages.peek(PARTITIONS, number);
    const fingerprints = quantizer.fingerprints(entries);
    for (const [at, id] of quantizer.ids(entries).entries()) {
      listed.add(id, fingerprints[at]);
      yield null;
    }
  }
  if (!listed.equals(covered)) yield `The index ${name} disagrees with its ${kind}s`;
}
