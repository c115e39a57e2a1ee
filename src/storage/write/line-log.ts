import type { ElementKind } from "../../values/value.ts";

const MOST_RUNS = 100_000;
const RUN_BYTES = 64;

/** Consecutive elements that came from consecutive lines. */
interface Run {
  readonly kind: ElementKind;
  readonly id: number;
  readonly line: number;
  length: number;
}

/** Remembers which line of an import each element came from. A file of new elements, one to a line, is one run. */
export class LineLog {
  #runs: Run[] = [];

  get bytes(): number {
    return this.#runs.length * RUN_BYTES;
  }

  get isFull(): boolean {
    return this.#runs.length >= MOST_RUNS;
  }

  add(kind: ElementKind, id: number, line: number): void {
    const last = this.#runs.at(-1);
    if (last?.kind === kind && id === last.id + last.length && line === last.line + last.length) last.length++;
    else this.#runs.push({ kind, id, line, length: 1 });
  }

  /** The last line that wrote the first of these elements that any did. */
  find(kind: ElementKind, ids: readonly number[]): number | null {
    for (const id of ids) {
      const run = this.#runs.findLast((each) => each.kind === kind && id >= each.id && id < each.id + each.length);
      if (run !== undefined) return run.line + id - run.id;
    }
    return null;
  }

  clear(): void {
    this.#runs = [];
  }
}
