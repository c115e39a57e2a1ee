import { type GqlError, runtimeError } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import type { GraphReader, PropertyReader } from "../../storage/graph.ts";
import { type IdBatch, isNumber as isNumberTag, NumberBatch } from "../../values/number-batch.ts";
import { isNumber, toNumber } from "../../values/numbers.ts";
import { excerpt } from "../../values/strings.ts";
import { typeName } from "../../values/type.ts";
import { typeOf } from "../../values/type-of.ts";

/** The total must stay finite when each edge counts at both of its ends, in any order of adding. */
const GREATEST_TOTAL = Number.MAX_VALUE / 4;

/** Reads the property that weighs edges, and refuses what is no weight. */
export class EdgeWeights {
  /** For an algorithm that cannot take an edge that costs nothing. */
  refusesZero = false;
  readonly #graph: GraphReader;
  readonly #property: string;
  /** One for each spelling of the property. The first that has a value counts. */
  readonly #readers: readonly PropertyReader[];
  readonly #batch = new NumberBatch();
  #total = 0;

  constructor(graph: GraphReader, property: string, ignoresCase: boolean) {
    const others = graph.catalog.spellings("edge", "property", property, ignoresCase);
    const spellings = others.includes(property) || others.length === 0 ? [property, ...others] : others;
    this.#graph = graph;
    this.#property = property;
    this.#readers = Array.from(new Set(spellings), (name) => graph.propertyReader("edge", name));
  }

  /** Call before each pass over the subgraph's edges. */
  restart(): void {
    this.#total = 0;
  }

  /** The weights of a batch, in an array that is reused. */
  read(edges: IdBatch): Float64Array {
    const { tags, numbers } = this.#batch;
    this.#readers[0].readNumbers(edges, this.#batch);
    let total = this.#total;
    for (let row = 0; row < edges.size; row++) {
      const weight = isNumberTag(tags[row]) ? numbers[row] : this.of(edges.ids[row]);
      if (!(weight > 0 && weight < Number.POSITIVE_INFINITY)) this.#allowOnlyZero(edges.ids[row], weight);
      numbers[row] = weight;
      total += weight;
    }
    if (total > GREATEST_TOTAL)
      throw runtimeError("The weights add up to more than a FLOAT64 holds", "Scale them down.");
    this.#total = total;
    return numbers;
  }

  of(edge: number): number {
    for (const reader of this.#readers) {
      const value = reader.get(edge);
      if (isNumber(value)) return toNumber(value);
      if (value !== null) throw this.#refusal(edge, `has the type ${typeName(typeOf(value))}, and must be a number`);
    }
    const names = this.#graph.catalog.propertyNames("edge");
    const nearMiss = names.includes(this.#property) ? undefined : didYouMean(this.#property, names);
    throw this.#refusal(edge, "is missing", nearMiss ?? "Use edge_labels to select only edges that have it.");
  }

  #allowOnlyZero(edge: number, weight: number): void {
    if (weight === 0 && !this.refusesZero) return;
    throw this.#refusal(edge, `is ${weight}, and must be finite and ${this.refusesZero ? "above 0" : "at least 0"}`);
  }

  #refusal(edge: number, fault: string, hint?: string): GqlError {
    const graph = this.#graph;
    const [source, target] = [graph.edgeSource(edge), graph.edgeTarget(edge)].map((node) =>
      excerpt(graph.externalId("node", node)),
    );
    return runtimeError(`The weight ${excerpt(this.#property)} of an edge from ${source} to ${target} ${fault}`, hint);
  }
}
