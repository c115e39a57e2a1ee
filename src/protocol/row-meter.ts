import type { Budget } from "../common/budget.ts";
import { limitExceeded } from "../common/limits.ts";
import type { ElementSource, Property } from "../values/element.ts";
import { sizeOf } from "../values/size.ts";
import type { ElementKind, Value } from "../values/value.ts";
import { hiddenLength } from "./hidden-length.ts";

const ELEMENT_BYTES = 64;
/** An id or labels no longer than this are a part of `ELEMENT_BYTES`. */
const SHORT_NAME = 32;
const LARGE_ROW_BYTES = 256 * 1024;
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
  #isJson = false;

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

  startRow(row: readonly Value[], { isJson }: { isJson: boolean }): void {
    this.#rowBytes = 0;
    this.#isJson = isJson;
    this.#expectValues(row);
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

  /** Call before the rows are copied into one reply. Text of one byte a character has room for its copy already. */
  carryCopy(): void {
    this.#budget.carryForRequest(this.bytes * MEMORY_PER_BYTE);
  }

  properties(kind: ElementKind, id: number): readonly Property[] {
    const properties = this.#elements.properties(kind, id);
    this.#expect(ELEMENT_BYTES);
    this.#expectValues(properties);
    return properties;
  }

  externalId(kind: ElementKind, id: number): string {
    const externalId = this.#elements.externalId(kind, id);
    this.#expectName(externalId.length);
    return externalId;
  }

  labels(kind: ElementKind, id: number): readonly string[] {
    const labels = this.#elements.labels(kind, id);
    this.#expectName(labels.reduce((length, label) => length + label.length, 0));
    return labels;
  }

  edgeSource(edge: number): number {
    return this.#elements.edgeSource(edge);
  }

  edgeTarget(edge: number): number {
    return this.#elements.edgeTarget(edge);
  }

  #expectName(length: number): void {
    if (length > SHORT_NAME) this.#expect(length - SHORT_NAME);
  }

  #expectValues(values: readonly Value[]): void {
    const bytes = sizeOf(values) >> 1;
    this.#expect(bytes);
    const isLarge = this.#rowBytes > LARGE_ROW_BYTES;
    const hidden = hiddenLength(values, this.#isJson && isLarge);
    // Each is a lower bound by itself, but their sum may not be.
    if (hidden > bytes) this.#expect(hidden - bytes);
    if (bytes > LARGE_ROW_BYTES) this.#budget.makeRoom(this.#rowBytes * MEMORY_PER_BYTE);
  }

  #expect(bytes: number): void {
    const { limits } = this.#budget;
    this.#rowBytes += bytes;
    if (this.bytes + this.#rowBytes > limits.resultBytes) throw limitExceeded("resultBytes", limits);
  }
}
