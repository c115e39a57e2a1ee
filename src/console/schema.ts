// What the console reads of a graph's description.

export type Kind = "node" | "edge";

export interface Property {
  readonly name: string;
  readonly type: string;
}

export interface Label {
  readonly name: string;
  readonly kind: Kind;
  readonly count: number;
  readonly properties: readonly Property[];
}

interface Definition {
  readonly name: string;
  readonly label: string;
  readonly properties: readonly string[];
}

export interface Index extends Definition {
  /** An ordinary index has none. */
  readonly method?: string;
  readonly otherLabels?: readonly string[];
  readonly options?: Readonly<Record<string, unknown>>;
}

export interface Constraint extends Definition {
  readonly rule: string;
  readonly type?: string;
}

export interface Schema {
  readonly name: string;
  readonly nodeCount: number;
  readonly edgeCount: number;
  readonly labels: readonly Label[];
  readonly labelSets: readonly { readonly kind: Kind; readonly labels: readonly string[]; readonly count: number }[];
  readonly properties: readonly Property[];
  readonly indexes: readonly Index[];
  readonly constraints: readonly Constraint[];
}
