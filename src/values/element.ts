import type { ElementKind, Value } from "./value.ts";

export type Property = readonly [name: string, value: Value];

/** An element as users see it in results, imports and exports. A null property only makes its name known. */
export type ElementRecord = NodeRecord | EdgeRecord;

export interface NodeRecord {
  readonly kind: "node";
  /** Null asks for a generated id. */
  readonly id: string | null;
  readonly labels: readonly string[];
  readonly properties: readonly Property[];
}

export interface EdgeRecord {
  readonly kind: "edge";
  readonly id: string | null;
  readonly labels: readonly string[];
  readonly source: string;
  readonly target: string;
  readonly properties: readonly Property[];
}

/** Turns the dense integer ids inside values into what users see. */
export interface ElementSource {
  /** The `_id`. */
  externalId(kind: ElementKind, id: number): string;
  labels(kind: ElementKind, id: number): readonly string[];
  properties(kind: ElementKind, id: number): readonly Property[];
  edgeSource(edge: number): number;
  edgeTarget(edge: number): number;
}
