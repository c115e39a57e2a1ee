import { concatBytes } from "@noble/hashes/utils.js";
import { badRequest, GqlError } from "../common/errors.ts";
import { limitExceeded } from "../common/limits.ts";
import { FIRST_PROPERTY_COLUMN, ID_COLUMN, SOURCE_COLUMN, TARGET_COLUMN } from "../storage/catalog/schema.ts";
import { ABSENT } from "../storage/graph.ts";
import type { GraphView } from "../storage/index.ts";
import { encodeUtf8 } from "../values/bytes.ts";
import { excerpt } from "../values/strings.ts";
import type { ElementKind } from "../values/value.ts";
import { checkJsonSize, exactJson } from "../values/wire/index.ts";
import { CONTENTS } from "./contents.ts";
import { numberingOf } from "./elements.ts";
import { FIRST_LINE, parseMark, sealLine } from "./lines.ts";

const LINE_LENGTH = 32 * 1024;
/** A step ends once it is past one of these. Deleted elements and old pages take work that its bytes do not show. */
const STEP_BYTES = 1024 * 1024;
const STEP_WORK = 10_000_000;
const NEWLINE = Uint8Array.of(10);

export interface BackupStep {
  /** Whole lines. The last line of a backup has no newline, so that losing even one byte of it shows. */
  readonly bytes: Uint8Array;
  /** What the next step takes as `after`, or null if this one ends the backup. */
  readonly next: string | null;
}

/** The lines that follow a mark, or the first lines. Any view of the mark's commit will do. */
export function backupStep(view: GraphView, after: string | null): BackupStep {
  return new StepWriter(view, after).write();
}

class StepWriter {
  readonly #view: GraphView;
  readonly #nodeLimit: number;
  readonly #end: number;
  readonly #keepsNumbers: Record<ElementKind, boolean>;
  readonly #lastStep: number;
  readonly #pieces: Uint8Array[] = [];
  #length = 0;
  #mark: string | null;
  #position: number;

  constructor(view: GraphView, after: string | null) {
    const keepsNumbers = (kind: ElementKind): boolean => numberingOf(view, kind).prefixes.length > 0;
    this.#view = view;
    this.#nodeLimit = view.idLimit("node");
    this.#end = this.#nodeLimit + view.idLimit("edge");
    this.#keepsNumbers = { node: keepsNumbers("node"), edge: keepsNumbers("edge") };
    this.#lastStep = view.pages.budget.steps + STEP_WORK;
    this.#mark = after;
    this.#position = after === null ? 0 : parseMark(after).position;
    if (this.#position > this.#end) throw badRequest("after: must be a mark from this graph's backup");
  }

  write(): BackupStep {
    if (this.#mark === null) this.#writeHead();
    while (this.#position < this.#end) {
      if (this.#length >= STEP_BYTES || this.#isWorkSpent)
        return { bytes: concatBytes(...this.#pieces), next: this.#mark };
      if (this.#position < this.#nodeLimit) this.#writeRows("node", 0, this.#nodeLimit);
      else this.#writeRows("edge", this.#nodeLimit, this.#end);
    }
    this.#writeLine('"end":true');
    return { bytes: concatBytes(...this.#pieces.slice(0, -1)), next: null };
  }

  get #isWorkSpent(): boolean {
    return this.#view.pages.budget.steps > this.#lastStep;
  }

  #writeHead(): void {
    const view = this.#view;
    const contents = Object.entries(CONTENTS).map(([member, { save }]) => [member, save(view.catalog)]);
    const graph = { node: numberingOf(view, "node"), edge: numberingOf(view, "edge"), ...Object.fromEntries(contents) };
    this.#pieces.push(encodeUtf8(FIRST_LINE), NEWLINE);
    this.#writeLine(`"graph":${JSON.stringify(graph)}`);
  }

  /** One line, of the elements whose positions run from `first` up to `end`. */
  #writeRows(kind: ElementKind, first: number, end: number): void {
    const rows: (string | number)[] = [];
    let gap = 0;
    for (let length = 0; this.#position < end && length < LINE_LENGTH && !this.#isWorkSpent; this.#position++) {
      const number = this.#position - first;
      this.#view.pages.budget.step();
      const labelSet = this.#view.labelSetOf(kind, number);
      if (labelSet === ABSENT) {
        gap += Number(this.#keepsNumbers[kind]);
        continue;
      }
      const row = this.#row(kind, number, labelSet);
      // A long row has a line to itself, so that whether it can be restored does not depend on its neighbours.
      if (row.length > LINE_LENGTH && length > 0) break;
      if (row.length > LINE_LENGTH) this.#checkRestorable(row, kind, number);
      if (gap > 0) rows.push(gap);
      rows.push(row);
      length += row.length;
      gap = 0;
    }
    if (gap > 0) rows.push(gap);
    this.#writeLine(`"${kind}s":[${rows.join(",")}]`);
  }

  #row(kind: ElementKind, number: number, labelSet: number): string {
    const view = this.#view;
    let id = this.#keepsNumbers[kind] ? null : view.externalId(kind, number);
    let rest = "";
    for (const [column, value] of view.cells(kind, number, ID_COLUMN)) {
      if (column >= FIRST_PROPERTY_COLUMN) rest += `,${column - FIRST_PROPERTY_COLUMN},${exactJson(value)}`;
      else if (column === ID_COLUMN) id = value as string;
      else if (column === SOURCE_COLUMN || column === TARGET_COLUMN) rest += `,${this.#endOf(value as number)}`;
    }
    return `[${labelSet},${JSON.stringify(id)}${rest}]`;
  }

  #endOf(node: number): number | string {
    return this.#keepsNumbers.node ? node : JSON.stringify(this.#view.externalId("node", node));
  }

  /** A backup that a restore would refuse must fail now, while the graph is still there. */
  #checkRestorable(row: string, kind: ElementKind, number: number): void {
    const { limits } = this.#view.pages.budget;
    try {
      if (encodeUtf8(row).length > limits.importLineBytes) throw limitExceeded("importLineBytes", limits);
      checkJsonSize(row, limits);
    } catch (error) {
      if (!(error instanceof GqlError)) throw error;
      const subject = `The ${kind} ${excerpt(this.#view.externalId(kind, number))}`;
      throw new GqlError(error.code, `${subject} could not be restored. ${error.message}`, error);
    }
  }

  #writeLine(members: string): void {
    const seed = this.#mark === null ? 0 : parseMark(this.#mark).checksum;
    const [line, mark] = sealLine(members, seed, this.#view.version, this.#position);
    this.#pieces.push(line, NEWLINE);
    this.#length += line.length;
    this.#mark = mark;
  }
}
