import { grown } from "../typed-arrays.ts";
import type { Entries } from "./runs.ts";

/** Adjacency entries being put together. */
export class EntryList implements Entries {
  neighbours = new Int32Array(16);
  edges = new Int32Array(16);
  size = 0;

  reserve(capacity: number): void {
    if (capacity <= this.edges.length) return;
    this.neighbours = grown(this.neighbours, capacity * 2);
    this.edges = grown(this.edges, capacity * 2);
  }

  push(neighbour: number, edge: number): void {
    this.reserve(this.size + 1);
    this.neighbours[this.size] = neighbour;
    this.edges[this.size++] = edge;
  }

  /** Appends the merge of two sorted ranges, or with `removes` what is left of the first without the second. */
  merge(old: Entries, start: number, end: number, changes: Entries, from: number, to: number, removes: boolean): void {
    let at = start;
    for (let change = from; change < to; change++) {
      const neighbour = changes.neighbours[change];
      const edge = changes.edges[change];
      for (; at < end && (old.neighbours[at] - neighbour || old.edges[at] - edge) < 0; at++) {
        this.push(old.neighbours[at], old.edges[at]);
      }
      if (!removes) this.push(neighbour, edge);
      else if (at < end && old.edges[at] === edge) at++;
    }
    for (; at < end; at++) this.push(old.neighbours[at], old.edges[at]);
  }
}
