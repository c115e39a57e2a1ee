import type { LabelExpr } from "../../plan/expression.ts";
import { labelSetFilter } from "../../plan/labels.ts";
import type { GraphReader, LabelSetFilter } from "../../storage/graph.ts";
import type { ElementKind } from "../../values/value.ts";
import type { Run } from "../cursor.ts";

interface Resolution {
  readonly schemaStamp: string;
  readonly kind: ElementKind;
  readonly filter: LabelSetFilter | null;
}

/** Cached plans run again and again on one schema, and a typed array is slow to allocate. */
const resolutions = new WeakMap<LabelExpr, Resolution>();

/** A label expression as a table over label sets. Writes can add label sets, so operators `refresh` as they open. */
export class LabelTest {
  /** Null when every element passes. */
  filter: LabelSetFilter | null = null;
  readonly #kind: ElementKind;
  readonly #label: LabelExpr | null;
  readonly #graph: GraphReader;
  readonly #writes: boolean;
  #schemaStamp = "";

  constructor(kind: ElementKind, label: LabelExpr | null, run: Run) {
    this.#kind = kind;
    this.#label = label;
    this.#graph = run.graph;
    this.#writes = run.writes;
    this.#resolve();
  }

  refresh(): this {
    if (this.#writes) this.#resolve();
    return this;
  }

  accepts(id: number): boolean {
    const { filter } = this;
    if (filter === null) return true;
    return filter[this.#kind === "node" ? this.#graph.nodeLabelSet(id) : this.#graph.edgeLabelSet(id)] === 1;
  }

  /** How many elements pass. */
  count(): number {
    const { filter } = this;
    const sets = this.#graph.catalog.labelSets(this.#kind);
    return sets.reduce((sum, { count }, id) => (filter === null || filter[id] === 1 ? sum + count : sum), 0);
  }

  #resolve(): void {
    if (this.#label === null) return;
    const { catalog } = this.#graph;
    if (this.#schemaStamp === catalog.schemaStamp) return;
    this.#schemaStamp = catalog.schemaStamp;
    let resolution = resolutions.get(this.#label);
    if (resolution?.schemaStamp !== catalog.schemaStamp || resolution.kind !== this.#kind) {
      const filter = labelSetFilter(catalog.labelSets(this.#kind), this.#label);
      const passesAll = filter.length > 0 && !filter.includes(0);
      resolution = { schemaStamp: catalog.schemaStamp, kind: this.#kind, filter: passesAll ? null : filter };
      resolutions.set(this.#label, resolution);
    }
    this.filter = resolution.filter;
  }
}
