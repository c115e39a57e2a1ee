export type Row = Record<string, unknown>;

export interface Column {
  readonly name: string;
  readonly type: string;
}

export interface Stats {
  readonly rows: number;
  readonly steps: number;
  readonly storageReads: number;
  readonly storageWrites: number;
  /** Only if the query outgrew its memory, and went on in storage. */
  readonly spilledKeys?: number;
  readonly cacheHits: number;
  readonly servedBy: "object" | "edge";
  /** This count and those below it come only after a write. */
  readonly nodesCreated?: number;
  readonly nodesDeleted?: number;
  readonly edgesCreated?: number;
  readonly edgesDeleted?: number;
  readonly propertiesSet?: number;
  readonly labelsAdded?: number;
  readonly labelsRemoved?: number;
  readonly [counter: string]: number | string | undefined;
}

export interface Result<RowType = Row> {
  readonly columns: readonly Column[];
  readonly rows: RowType[];
  readonly warnings: readonly string[];
  readonly stats: Stats;
  readonly bookmark?: string;
}

export interface Node<Properties = Row> {
  readonly kind: "node";
  readonly id: string;
  readonly labels: readonly string[];
  readonly properties: Properties;
}

export interface Edge<Properties = Row> extends Omit<Node<Properties>, "kind"> {
  readonly kind: "edge";
  readonly source: string;
  readonly target: string;
}

export interface Path {
  readonly kind: "path";
  readonly elements: readonly (Node | Edge)[];
}

export type ElementKind = "node" | "edge";

export interface LabelInfo {
  readonly name: string;
  readonly kind: ElementKind;
  readonly count: number;
  /** A property that has held values of several types is `ANY`. */
  readonly properties: readonly Column[];
}

interface Definition {
  readonly name: string;
  readonly kind: ElementKind;
  readonly label: string;
  readonly properties: readonly string[];
}

export interface IndexInfo extends Definition {
  /** `vector` or `text`. An ordinary index has none. */
  readonly method?: string;
  /** The labels that it covers beside `label`. */
  readonly otherLabels?: readonly string[];
  readonly options?: Readonly<Record<string, string | number | boolean>>;
}

export interface ConstraintInfo extends Definition {
  /** `unique`, `notNull`, `key` or `type`. */
  readonly rule: string;
  /** For the rule `type`: the allowed types, as in `STRING | ARRAY<STRING NOT NULL>`. */
  readonly type?: string;
}

export interface GraphInfo {
  readonly name: string;
  readonly nodeCount: number;
  readonly edgeCount: number;
  readonly labels: readonly LabelInfo[];
  /** Each combination of labels that some element has. */
  readonly labelSets: readonly {
    readonly kind: ElementKind;
    readonly labels: readonly string[];
    readonly count: number;
  }[];
  /** Those of all nodes and of all edges, whatever their labels. */
  readonly properties: readonly (Column & { readonly kind: ElementKind })[];
  readonly indexes: readonly IndexInfo[];
  readonly constraints: readonly ConstraintInfo[];
  /** The registered messages and enums, if there are any. */
  readonly protos?: readonly string[];
  readonly sizeBytes: number;
  readonly [detail: string]: unknown;
}

export interface ImportResult {
  /** `rowsSkipped` counts the edges that `missingNodes: "skip"` left out. */
  readonly stats: Stats & { readonly rowsSkipped?: number };
  readonly bookmark?: string;
  readonly warnings?: readonly string[];
  /** For CSV: the property columns, with their inferred or declared types. */
  readonly columns?: readonly { readonly name: string; readonly position: number; readonly type: string }[];
  readonly [detail: string]: unknown;
}

export interface Token extends TokenInfo {
  readonly token: string;
  readonly [detail: string]: unknown;
}

export interface TokenInfo {
  /** What `revokeToken` takes. */
  readonly id: string;
  readonly scope: "read" | "write";
  readonly graph?: string;
  readonly expiresAt: string;
}

/** What is left out has no bound. */
export interface Quota {
  readonly graphs?: number;
  /** For each graph. */
  readonly graphBytes?: number;
}

export interface TenantInfo {
  readonly name: string;
  /** A graph that is too damaged to open has no counts. */
  readonly graphs: readonly {
    readonly name: string;
    readonly sizeBytes: number;
    readonly nodeCount?: number;
    readonly edgeCount?: number;
  }[];
  readonly quota: Quota;
}

export interface RestoredGraph {
  readonly name: string;
  readonly nodeCount: number;
  readonly edgeCount: number;
  readonly bookmark: string;
}

export interface RecoveredGraph {
  readonly name: string;
  /** False if there was no such graph at that time. */
  readonly exists: boolean;
  readonly bookmark?: string;
  /** Pass this to `recoverGraph` to take the recovery back. */
  readonly undo: string;
}
