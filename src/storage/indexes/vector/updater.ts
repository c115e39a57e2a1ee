import { isList, type Value } from "../../../values/value.ts";
import { denseVector, dotProduct, isMeasurable, vectorSteps } from "../../../values/vectors.ts";
import type { StoredIndex } from "../../catalog/schema.ts";
import { CENTROIDS } from "../../pages/spaces.ts";
import type { TreeEntry } from "../../pages/tree-page.ts";
import { CentroidPage } from "../../pages/vector-pages.ts";
import type { GraphView } from "../../read/view.ts";
import type { Draft } from "../../write/draft.ts";
import { Violation } from "../../write/violation.ts";
import type { IndexUpdater } from "../method.ts";
import { MOST_DIMENSIONS, metricOf } from "./options.ts";
import { PartitionWriter } from "./partition-writer.ts";
import { LONGEST_VECTOR } from "./quantizer.ts";

/** An id in a Set. */
const ID_BYTES = 32;
/** Removals are looked for near their old vectors. Past this many, it is cheaper to look in every partition. */
const MOST_GUIDED_REMOVALS = 256;

/** Checks each vector as it is written, and keeps only its element's id until the index is settled. */
export class VectorUpdater implements IndexUpdater {
  readonly #draft: Draft;
  readonly #index: StoredIndex;
  readonly #view: GraphView;
  readonly #added = new Set<number>();
  readonly #removed = new Set<number>();
  #removedVectors: Float64Array[] = [];
  #dimensions: number;
  #bytes = 0;

  constructor(draft: Draft, index: StoredIndex, view: GraphView) {
    this.#draft = draft;
    this.#index = index;
    this.#view = view;
    this.#dimensions = draft.pages.get(CENTROIDS, index.root).dimensions;
  }

  change([value, element]: TreeEntry, adds: boolean, memoryBytes: number): void {
    if (value === null) return;
    const id = element as number;
    const vector = this.#checked(value, id);
    if (!isMeasurable(vector, metricOf(this.#index))) return;
    let bytes = ID_BYTES;
    if (adds) this.#added.add(id);
    else if (!this.#added.delete(id)) {
      this.#removed.add(id);
      if (this.#removed.size <= MOST_GUIDED_REMOVALS) {
        this.#removedVectors.push(vector);
        bytes += vector.byteLength;
      }
    }
    this.#bytes += bytes;
    this.#draft.memory.waitingBytes += bytes;
    if (this.#bytes > memoryBytes) this.settle();
  }

  settle(): void {
    if (this.#bytes === 0) return;
    const writer = new PartitionWriter(this.#draft, this.#index, this.#view);
    writer.remove(this.#removed, this.#removed.size <= MOST_GUIDED_REMOVALS ? this.#removedVectors : []);
    writer.add(Int32Array.from(this.#added));
    this.#added.clear();
    this.#removed.clear();
    this.#removedVectors = [];
    this.#draft.memory.waitingBytes -= this.#bytes;
    this.#bytes = 0;
  }

  #checked(value: Value, id: number): Float64Array {
    const { name, kind, label, properties, root } = this.#index;
    const violation = (fault: string): Violation =>
      new Violation(`The ${properties[0]} of a ${label} ${kind} ${fault}, against the vector index ${name}`, kind, [
        id,
      ]);
    this.#draft.pages.budget.step(3 * vectorSteps(isList(value) ? value.length : 0));
    const vector = denseVector(value);
    if (vector === null) throw violation("is not a list of numbers");
    const { length } = vector;
    if (this.#dimensions === 0) {
      if (length === 0 || length > MOST_DIMENSIONS)
        throw violation(`has ${length} numbers, not 1 to ${MOST_DIMENSIONS}`);
      this.#dimensions = length;
      this.#draft.put(CENTROIDS, root, new CentroidPage(length));
    }
    if (length !== this.#dimensions) throw violation(`has a length of ${length}, not ${this.#dimensions}`);
    if (dotProduct(vector, vector) > LONGEST_VECTOR ** 2 && vector.every(Number.isFinite))
      throw violation(`has an L2_NORM over ${LONGEST_VECTOR.toExponential()}`);
    return vector;
  }
}
