import type { EdgeRecord, Property } from "../../values/element.ts";
import { detached } from "../../values/strings.ts";
import { detachedValue, memoryOf } from "../codec/sizes.ts";

const EDGE_BYTES = 192;
const PROPERTY_BYTES = 48;

export interface WaitingEdge {
  readonly record: EdgeRecord;
  readonly line: number;
}

/**
 * Edges of an import that wait for their ends to be looked up together. In a graph whose table of ids is larger than
 * the cache, each end would otherwise cost a read of storage. Together they cost one pass over the table.
 */
export class EdgeWindow {
  #edges: WaitingEdge[] = [];
  bytes = 0;

  add(record: EdgeRecord, line: number): void {
    // The reader's strings may be slices of the body, and this is about to keep them.
    const id = record.id && detached(record.id);
    const [source, target] = [detached(record.source), detached(record.target)];
    const properties = record.properties.map(([name, value]): Property => [name, detachedValue(value)]);
    this.#edges.push({ record: { kind: "edge", id, labels: record.labels, source, target, properties }, line });
    this.bytes += EDGE_BYTES + source.length + target.length + (id?.length ?? 0);
    for (const [, value] of properties) this.bytes += PROPERTY_BYTES + memoryOf(value);
  }

  take(): readonly WaitingEdge[] {
    const edges = this.#edges;
    this.#edges = [];
    this.bytes = 0;
    return edges;
  }
}
