/** What the command line chose. */
export interface Settings {
  /** The checkout whose Worker is measured. */
  readonly checkout: string;
  /** A checkout of an earlier release, to compare with and to upgrade from. */
  readonly release?: string;
  /** Has LDBC's data, queries and answers, and the scripts that scale it and run it on Ladybug. */
  readonly ldbcFolder?: string;
  readonly scales: readonly number[];
  /** In place of a suite's own number of nodes, rows or elements. */
  readonly size?: number;
}
