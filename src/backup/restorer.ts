import { GqlError } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { DamageError, type Transaction, type Version } from "../storage/index.ts";
import { KINDS } from "../storage/pages/spaces.ts";
import { decodeUtf8 } from "../values/bytes.ts";
import { MAX_JSON_DEPTH } from "../values/json/text.ts";
import type { ElementKind, Json } from "../values/value.ts";
import { parseJsonText } from "../values/wire/index.ts";
import { CONTENTS } from "./contents.ts";
import { ElementRestorer, type KindProgress, numberingIn } from "./elements.ts";
import { checkFirstLine, checkSeal, MARK, parseMark } from "./lines.ts";
import { expected, InvalidBackup, listIn, objectIn, textIn } from "./shapes.ts";

const NEWLINE = 10;
const CARRIAGE_RETURN = 13;
/** What a line may have besides its longest row. */
const FRAMING = { bytes: 256, values: 32, depth: 8 };
/** A parsed value, as `JSON.parse` gives it and then in our own two forms. */
const PARSED_VALUE_BYTES = 48;

/** Where a restore stands between two parts. It is plain data, and is stored with each part's commit. */
export interface RestoreProgress {
  lines: number;
  mark: string | null;
  /** Null until the line that describes the graph. */
  kinds: Record<ElementKind, KindProgress> | null;
  hasEnded: boolean;
}

export function noProgress(): RestoreProgress {
  return { lines: 0, mark: null, kinds: null, hasEnded: false };
}

/** Reads one part of a backup, which is any run of whole lines, into a transaction. */
export class Restorer {
  readonly progress: RestoreProgress;
  readonly #graph: Transaction;
  readonly #lineLimits: Limits;
  #elements: Record<ElementKind, ElementRestorer> | null = null;
  /** The line that is still arriving, in a buffer that doubles. */
  #unfinished = new Uint8Array(0);
  #unfinishedLength = 0;

  constructor(graph: Transaction, progress: RestoreProgress) {
    const { limits } = graph.pages.budget;
    this.progress = structuredClone(progress);
    this.#graph = graph;
    this.#lineLimits = {
      ...limits,
      parameterValues: limits.parameterValues + FRAMING.values,
      // The exact form of a struct can take three levels for each of its own.
      nesting: 3 * limits.nesting + MAX_JSON_DEPTH + FRAMING.depth,
    };
    graph.defersIdChecks = true;
  }

  push(chunk: Uint8Array): void {
    this.#graph.pages.budget.step(chunk.length >> 2);
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      this.#append(chunk.subarray(start, end));
      this.#endLine();
      start = end + 1;
    }
    this.#append(chunk.subarray(start));
  }

  /** `alongside` runs inside the commit. With `isLast`, the backup must have ended. */
  commit(isLast: boolean, alongside: () => void): Version {
    this.#endLine();
    if (isLast && !this.progress.hasEnded)
      throw new InvalidBackup("The backup is cut short: it lacks the mark that ends it");
    try {
      this.#graph.endStatement();
      // A part that holds only gaps changes no page, and would otherwise commit nothing.
      this.#graph.catalog.editSchema();
      return this.#graph.commit(alongside);
    } catch (error) {
      throw blamed(error, undefined);
    }
  }

  #append(bytes: Uint8Array): void {
    const { budget } = this.#graph.pages;
    const length = this.#unfinishedLength + bytes.length;
    const longest = budget.limits.importLineBytes + FRAMING.bytes;
    if (length > longest) {
      if (this.progress.lines === 0) checkFirstLine(this.#unfinished);
      throw limitExceeded("importLineBytes", budget.limits, { line: this.progress.lines + 1 });
    }
    if (length > this.#unfinished.length) {
      const larger = new Uint8Array(Math.min(2 * length, longest));
      budget.carry(larger.length - this.#unfinished.length);
      larger.set(this.#unfinished.subarray(0, this.#unfinishedLength));
      this.#unfinished = larger;
    }
    this.#unfinished.set(bytes, this.#unfinishedLength);
    this.#unfinishedLength = length;
  }

  #endLine(): void {
    // A file that has been through Windows is still the same backup.
    const length = this.#unfinishedLength - Number(this.#unfinished[this.#unfinishedLength - 1] === CARRIAGE_RETURN);
    this.#unfinishedLength = 0;
    if (length === 0) return;
    const { budget } = this.#graph.pages;
    const parsedBytes = 3 * length + PARSED_VALUE_BYTES * Math.min(length / 2, budget.limits.parameterValues);
    const line = ++this.progress.lines;
    budget.carry(parsedBytes);
    try {
      if (line === 1) checkFirstLine(this.#unfinished.subarray(0, length));
      else this.#read(this.#unfinished.subarray(0, length));
    } catch (error) {
      throw blamed(error, line);
    }
    budget.carry(-parsedBytes);
  }

  #read(bytes: Uint8Array): void {
    const { progress } = this;
    if (progress.hasEnded) throw expected("nothing after the mark that ends the backup");
    checkSeal(bytes, progress.mark === null ? 0 : parseMark(progress.mark).checksum);
    const json = parseJsonText(decodeUtf8(bytes), this.#lineLimits);
    const line = objectIn(json, ["mark", "graph", "nodes", "edges", "end"], "a line");
    progress.mark = textIn(line.get("mark"), "the mark");
    if (!MARK.test(progress.mark) || line.size !== 2) throw expected("a mark and one more member");
    if (progress.kinds === null) {
      progress.kinds = this.#restoreContents(line.get("graph"));
      return;
    }
    const [graph, { node, edge }] = [this.#graph, progress.kinds];
    this.#elements ??= {
      node: new ElementRestorer(graph, "node", node),
      edge: new ElementRestorer(graph, "edge", edge),
    };
    progress.hasEnded = line.has("end");
    if (progress.hasEnded) for (const kind of KINDS) this.#elements[kind].finish();
    else {
      const kind = line.has("nodes") ? "node" : "edge";
      for (const row of listIn(line.get(`${kind}s`), "the rows")) this.#elements[kind].add(row);
    }
  }

  #restoreContents(json: Json | undefined): Record<ElementKind, KindProgress> {
    const { catalog, pages } = this.#graph;
    const { limits } = pages.budget;
    const saved = objectIn(json, [...KINDS, ...Object.keys(CONTENTS)], "the graph");
    for (const [member, { restore }] of Object.entries(CONTENTS)) {
      restore(saved.get(member), this.#graph);
      // The commit would refuse it too, but only after every row had paid for it.
      if (catalog.schema.text.length > limits.schemaBytes) throw limitExceeded("schemaBytes", limits);
    }
    return { node: numberingIn(saved.get("node")), edge: numberingIn(saved.get("edge")) };
  }
}

/** Whatever the graph refuses, such as a repeated key, is the backup's fault. */
function blamed(error: unknown, line: number | undefined): unknown {
  if (!(error instanceof GqlError) || error instanceof DamageError) return error;
  if (["limit_exceeded", "unsupported", "unavailable"].includes(error.code)) return error;
  const place = line === undefined ? "The backup is not valid" : `Line ${line} of the backup`;
  return new InvalidBackup(`${place}: ${error.message}`, line, error instanceof InvalidBackup ? error.hint : undefined);
}
