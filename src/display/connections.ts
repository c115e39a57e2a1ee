/** A row of `db.connections()`. Null stands for no label. */
export interface Connection {
  readonly source: string | null;
  readonly label: string | null;
  readonly target: string | null;
  readonly edges: number;
  readonly exact: boolean;
}
