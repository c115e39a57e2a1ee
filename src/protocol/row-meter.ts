import type { Budget } from "../common/budget.ts";
import { limitExceeded } from "../common/limits.ts";
import type { ElementSource, Property } from "../values/element.ts";
import { sizeOf } from "../values/size.ts";
import type { ElementKind, Value } from "../values/value.ts";

const ELEMENT_BYTES = 64;
/** Text may take two bytes a character, and a buffer may be twice as long as what it holds. */
const MEMORY_PER_BYTE = 2;

/**
 * Counts a reply's size while it is encoded. A short list of elements can stand for megabytes, so their properties
 * are counted as the encoder asks for them, before it has built anything.
 */
export class RowMeter implements ElementSource {
  /** Of the rows encoded so far. */
  bytes = 0;
  readonly #elements: ElementSource;
  readonly #budget: Budget;
  #rowBytes = 0;

  constructor(elements: ElementSource, budget: Budget) {
    this.#elements = elements;
    this.#budget = budget;
  }

  /** For what a statement adds to a reply besides its rows. */
  add(bytes: number): void {
    this.bytes += bytes;
    this.#expect(0);
    this.#budget.carryForRequest(bytes * MEMORY_PER_BYTE);
  }

  startRow(row: readonly Value[]): void {
    this.#rowBytes = 0;
    this.#expect(sizeOf(row) >> 1);
  }

  endRow(bytes: number): void {
    this.#rowBytes = 0;
    this.bytes += bytes;
    this.#budget.step(1 + (bytes >> 4));
    this.#expect(0);
    this.#budget.carryForRequest(bytes * MEMORY_PER_BYTE);
  }

  /** For a stream, once the rows so far have been sent. */
  reset(): void {
    this.#budget.carryForRequest(-this.bytes * MEMORY_PER_BYTE);
    this.bytes = 0;
  }

  /** Call before the rows are put into one reply. That copies them, which only text of one byte a character has room for. */
  carryCopy(): void {
    this.#budget.carryForRequest(this.bytes * MEMORY_PER_BYTE);
  }

  properties(kind: ElementKind, id: number): readonly Property[] {
    const properties = this.#elements.properties(kind, id);
    this.#expect(ELEMENT_BYTES + (sizeOf(properties) >> 1));
    return properties;
  }

  externalId(kind: ElementKind, id: number): string {
    return this.#elements.externalId(kind, id);
  }

  labels(kind: ElementKind, id: number): readonly string[] {
    return this.#elements.labels(kind, id);
  }

  edgeSource(edge: number): number {
    return this.#elements.edgeSource(edge);
  }

  edgeTarget(edge: number): number {
    return this.#elements.edgeTarget(edge);
  }

  #expect(bytes: number): void {
    const { limits } = this.#budget;
    this.#rowBytes += bytes;
    if (this.bytes + this.#rowBytes > limits.resultBytes) throw limitExceeded("resultBytes", limits);
  }
}
