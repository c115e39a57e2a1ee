import type { Client, Column, GraphInfo, Stats } from "../../client/index.ts";
import { FORMATS, type Format, printRows, type Rows } from "../output.ts";
import type { Dialect } from "./input.ts";
import { counted, LAYOUTS, type Layout, printForReading } from "./results.ts";

export const SHELL_FORMATS = [...LAYOUTS, ...FORMATS] as const;
const USUAL_ROWS = 40;

export interface Settings {
  graph: string | undefined;
  dialect: Dialect;
  format: Layout | Format;
}

/** The shell's settings, and what it knows of the graph. */
export class Session implements Settings {
  graph: string | undefined;
  dialect: Dialect;
  format: Layout | Format;
  mostRows = USUAL_ROWS;
  isTimed = false;
  isOver = false;
  readonly client: Client;
  readonly isInteractive: boolean;
  #schema: Promise<GraphInfo | null> | null = null;

  constructor(client: Client, { graph, dialect, format }: Settings, isInteractive: boolean) {
    this.client = client;
    this.graph = graph;
    this.dialect = dialect;
    this.format = format;
    this.isInteractive = isInteractive;
  }

  async query(text: string, signal: AbortSignal, mostRows = this.mostRows): Promise<void> {
    const start = performance.now();
    const rows = this.client.stream<unknown[]>(text, { graph: this.graph, dialect: this.dialect, signal, raw: true });
    await this.#print(rows, mostRows);
    // Standard error, so that timing a script leaves its rows as they are.
    if (this.isTimed) process.stderr.write(`Time: ${timing(performance.now() - start, rows.stats)}\n`);
  }

  /** Prints rows that the shell has made itself. */
  list(columns: readonly Column[], values: readonly unknown[][]): Promise<void> {
    async function* each(): AsyncGenerator<unknown[]> {
      yield* values;
    }
    const rows = { columns, stats: undefined, warnings: [], [Symbol.asyncIterator]: each };
    return this.#print(rows, Number.POSITIVE_INFINITY);
  }

  /** For completion, which does without if there is no graph or no answer. It is fetched once between two entries. */
  schema(): Promise<GraphInfo | null> {
    if (this.graph === undefined) return Promise.resolve(null);
    this.#schema ??= this.client.describeGraph(this.graph).catch(() => null);
    return this.#schema;
  }

  forgetSchema(): void {
    this.#schema = null;
  }

  #print(rows: Rows, mostRows: number): Promise<void> {
    const { format } = this;
    return format === "box" || format === "records" ? printForReading(rows, format, mostRows) : printRows(rows, format);
  }
}

function timing(milliseconds: number, stats: Stats | undefined): string {
  const elapsed = `${milliseconds.toFixed(1)} ms`;
  if (stats === undefined) return elapsed;
  const { steps, storageReads, storageWrites } = stats;
  return `${elapsed}, ${counted(steps, "step")}, ${counted(storageReads, "key")} read, ${storageWrites} written`;
}
