export interface Entries {
  readonly neighbours: Int32Array;
  readonly edges: Int32Array;
}

export function grown(array: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

/** Adjacency entries being put together. */
export class EntryList implements Entries {
  neighbours = new Int32Array(16);
  edges = new Int32Array(16);
  size = 0;

  push(neighbour: number, edge: number): void {
    if (this.size === this.edges.length) {
      this.neighbours = grown(this.neighbours, this.size * 2);
      this.edges = grown(this.edges, this.size * 2);
    }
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
