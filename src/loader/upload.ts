import { type Client, DurableGqlError } from "../client/index.ts";
import type { Losses, PartReport } from "../transfer/losses.ts";
import { LISTED_LINES } from "../transfer/missing-nodes.ts";
import type { Options } from "../transfer/options.ts";
import { lineBreaksIn } from "../transfer/text-decoding.ts";
import { lineInFile } from "./parts.ts";
import type { Entry, Source } from "./source.ts";

/** The options that depend on what is stored. The rest have gone into the entries or their reading. */
const SERVICE_OPTIONS = ["mode", "missingNodes", "sourceLabel", "targetLabel"];

/** Sends a source's parts to one graph, and adds up the replies. */
export class Upload {
  readonly stats: Record<string, number> = {};
  readonly warnings = new Set<string>();
  /** How many entries are committed, and the last line of the last. */
  sent = 0;
  lastLine = 0;
  /** Set while it is not known whether a part was committed. */
  isInDoubt = false;
  readonly #client: Client;
  readonly #graph: string;
  readonly #source: Source;
  readonly #settings: Record<string, string>;
  readonly #hasPreamble: boolean;
  readonly #skippedLines: number[] = [];
  readonly #removed = new Map<string, number>();
  #claimedEdges: string | undefined;

  constructor(client: Client, graph: string, source: Source, options: Options) {
    const given = [...options].filter(([name]) => SERVICE_OPTIONS.includes(name));
    this.#client = client;
    this.#graph = graph;
    this.#source = source;
    this.#hasPreamble = source.reading !== undefined || given.length > 0;
    this.#settings = Object.fromEntries(this.#hasPreamble ? [...given, ["preamble", "true"]] : []);
  }

  get losses(): Losses {
    return { rowsSkipped: this.stats.rowsSkipped ?? 0, skippedLines: this.#skippedLines, removed: [...this.#removed] };
  }

  /** A refusal's `line` is the file's. */
  async send(entries: readonly Entry[]): Promise<void> {
    const { reading } = this.#source;
    const lines = entries.map(({ text }) => text);
    const preamble = this.#hasPreamble ? [JSON.stringify({ reading, claimedEdges: this.#claimedEdges })] : [];
    const inFile = (line: number): number | undefined => lineInFile(entries, line - preamble.length);
    const request = { graph: this.#graph, format: reading ? "csv" : "ndjson", settings: this.#settings } as const;
    const reply = await this.#client.import(`${preamble.concat(lines).join("\n")}\n`, request).catch((error) => {
      if (!(error instanceof DurableGqlError)) throw error;
      this.isInDoubt = (error.code === "network" && error.status !== 413) || error.code === "unavailable";
      const { code, message, hint, limit, line, status } = error;
      throw new DurableGqlError({ code, message, hint, limit, line: line && inFile(line) }, { status, cause: error });
    });
    for (const [name, count] of Object.entries(reply.stats))
      if (typeof count === "number") this.stats[name] = (this.stats[name] ?? 0) + count;
    for (const warning of reply.warnings ?? []) this.warnings.add(warning);
    const { skippedLines = [], removed = [], claimedEdges } = (reply.part ?? {}) as Partial<PartReport>;
    const listed = skippedLines.slice(0, LISTED_LINES - this.#skippedLines.length);
    this.#skippedLines.push(...listed.flatMap((line) => inFile(line) ?? []));
    for (const [name, count] of removed) this.#removed.set(name, (this.#removed.get(name) ?? 0) + count);
    this.#claimedEdges = claimedEdges;
    const last = entries.at(-1);
    this.sent += entries.length;
    if (last !== undefined) this.lastLine = last.line + lineBreaksIn(last.text);
  }
}

/** Whether the part changed nothing and would pass if it were smaller. */
export function isTooLarge(error: unknown): boolean {
  if (!(error instanceof DurableGqlError)) return false;
  // The platform refuses a large body in its own words.
  return error.limit === "importSteps" || (error.code === "network" && error.status === 413);
}
