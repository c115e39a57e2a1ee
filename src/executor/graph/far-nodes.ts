/*
 * Decides which nodes a hop may arrive at: by their label, by `c <> a`, and by whether they are neighbours of another
 * bound node. Once a hop has met many nodes, it keeps a byte of marks for each, so that all of these are one test.
 *
 * In `(a)-(b)-(c:P) WHERE NOT EXISTS { (a)-(c) }`, a's neighbours are marked once for each a. Counting the c of one b
 * is then a loop over b's run that adds up the nodes marked "has the label" and not "neighbour of a".
 */
import type { Expand } from "../../plan/operators/expand.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { contains } from "./hops.ts";
import { LabelTest } from "./label-test.ts";
import { Neighbourhood } from "./neighbourhood.ts";
import { tryHoldSpare } from "./spare-memory.ts";

const LABEL_IS_KNOWN = 1;
const HAS_LABEL = 2;
const IS_EXCLUDED = 4;
const FIRST_NEIGHBOURHOOD = 8;
/** Meeting one node costs about as much as allocating the marks of this many. */
const MARKS_PER_CANDIDATE = 128;
/** Marks for labels alone pay only in loops over runs of this length. */
const SHORTEST_RUN_FOR_LABELS = 16;

export class FarNodes {
  readonly label: LabelTest;
  /** The nodes that the current row rules out. */
  readonly excluded: number[];
  readonly neighbourhoods: readonly Neighbourhood[];
  readonly #otherThan: readonly number[];
  readonly #run: Run;
  readonly #testsOnlyLabel: boolean;
  #marks: Uint8Array | null = null;
  #candidatesUntilMarks: number;
  /** A node passes if these bits of its marks have these values, and it passes each search. */
  #mask = 0;
  #wanted = 0;
  #needsSearch = false;

  constructor({ to, otherThan, neighbourTests }: Expand, run: Run) {
    this.label = new LabelTest("node", to.label, run);
    this.excluded = otherThan.map(() => ABSENT);
    this.neighbourhoods = neighbourTests.map((test, at) => new Neighbourhood(test, FIRST_NEIGHBOURHOOD << at, run));
    this.#otherThan = otherThan;
    this.#run = run;
    this.#testsOnlyLabel = otherThan.length + neighbourTests.length === 0;
    // Writes would outdate the marks.
    const keepsMarks = !run.writes && !this.acceptsAll;
    this.#candidatesUntilMarks = keepsMarks ? run.graph.idLimit("node") / MARKS_PER_CANDIDATE : Infinity;
  }

  get acceptsAll(): boolean {
    return this.#testsOnlyLabel && this.label.filter === null;
  }

  /** Whether a test takes no more than a load. */
  get isQuick(): boolean {
    return this.#marks !== null && !this.#needsSearch;
  }

  /** Reads the current row. False if no node can pass, since one is compared with NULL. */
  load(): boolean {
    this.label.refresh();
    if (this.#testsOnlyLabel) return true;
    const { frame } = this.#run;
    const { excluded } = this;
    for (const hood of this.neighbourhoods) hood.moveTo(idOf(frame[hood.test.node]), this.#marks);
    for (let at = 0; at < excluded.length; at++) {
      const node = idOf(frame[this.#otherThan[at]]);
      if (node === excluded[at]) continue;
      this.#markExcluded(false);
      excluded[at] = node;
      this.#markExcluded(true);
    }
    return !contains(excluded, ABSENT);
  }

  /** Call before testing the nodes of a run. */
  expect(candidates: number): void {
    if (this.#testsOnlyLabel && (candidates < SHORTEST_RUN_FOR_LABELS || this.#marks !== null)) return;
    const marks = this.#marks ?? this.#marksAfter(candidates);
    if (marks === null) return;
    this.#mask = HAS_LABEL | IS_EXCLUDED;
    this.#wanted = HAS_LABEL;
    this.#needsSearch = false;
    for (const hood of this.neighbourhoods) {
      hood.expect(candidates, marks);
      if (hood.members === null) {
        this.#needsSearch ||= hood.test.role !== "hint";
        continue;
      }
      this.#mask |= hood.bit;
      if (hood.test.role !== "forbidden") this.#wanted |= hood.bit;
    }
  }

  accepts(node: number): boolean {
    const marks = this.#marks;
    if (marks === null) {
      if (!this.label.accepts(node)) return false;
      return this.#testsOnlyLabel || (!contains(this.excluded, node) && this.#passesSearches(node));
    }
    const isMarked = (this.#marksOf(node, marks) & this.#mask) === this.#wanted;
    return isMarked && (!this.#needsSearch || this.#passesSearches(node));
  }

  /** The first position in a run whose node it accepts, or else `end`. */
  find(nodes: Int32Array, start: number, end: number): number {
    const marks = this.#marks;
    let position = start;
    if (marks === null || this.#needsSearch) {
      while (position < end && !this.accepts(nodes[position])) position++;
      return position;
    }
    const mask = this.#mask;
    const wanted = this.#wanted;
    while (position < end && (this.#marksOf(nodes[position], marks) & mask) !== wanted) position++;
    return position;
  }

  /** The only nodes that it may accept, if searching a run of this length for each beats reading the run. */
  fewCandidates(runLength: number): readonly number[] | null {
    return (
      this.neighbourhoods.find((hood) => hood.test.role !== "forbidden" && hood.isSmall(runLength))?.members ?? null
    );
  }

  /** How many of a run's nodes it accepts. */
  count(nodes: Int32Array, start: number, end: number): number {
    const marks = this.#marks;
    let count = 0;
    if (marks === null || this.#needsSearch) {
      for (let position = start; position < end; position++) if (this.accepts(nodes[position])) count++;
      return count;
    }
    const mask = this.#mask;
    const wanted = this.#wanted;
    for (let position = start; position < end; position++) {
      if ((this.#marksOf(nodes[position], marks) & mask) === wanted) count++;
    }
    return count;
  }

  /** As `count`, for nodes that are known to have the label. */
  countLabelled(nodes: Int32Array, start: number, end: number): number {
    const marks = this.#marks;
    if (marks === null || this.#needsSearch) return this.count(nodes, start, end);
    const mask = this.#mask & ~HAS_LABEL;
    const wanted = this.#wanted & ~HAS_LABEL;
    let count = 0;
    // Adds 1 where the bits agree, with no branch, which no processor could predict.
    for (let at = start; at < end; at++) count += (((marks[nodes[at]] & mask) ^ wanted) - 1) >>> 31;
    return count;
  }

  #marksOf(node: number, marks: Uint8Array): number {
    const known = marks[node];
    return (known & LABEL_IS_KNOWN) === 0 ? this.#markLabel(node, marks) : known;
  }

  #markLabel(node: number, marks: Uint8Array): number {
    marks[node] |= this.label.accepts(node) ? LABEL_IS_KNOWN | HAS_LABEL : LABEL_IS_KNOWN;
    return marks[node];
  }

  #passesSearches(node: number): boolean {
    for (const hood of this.neighbourhoods) {
      const { role } = hood.test;
      if (hood.members === null && role !== "hint" && hood.searchFor(node) !== (role === "required")) return false;
    }
    return true;
  }

  #markExcluded(isExcluded: boolean): void {
    const marks = this.#marks;
    if (marks === null) return;
    for (const node of this.excluded) {
      if (node !== ABSENT) marks[node] = isExcluded ? marks[node] | IS_EXCLUDED : marks[node] & ~IS_EXCLUDED;
    }
  }

  #marksAfter(candidates: number): Uint8Array | null {
    this.#candidatesUntilMarks -= candidates;
    if (this.#candidatesUntilMarks > 0) return null;
    this.#candidatesUntilMarks = Infinity;
    const { budget, graph } = this.#run;
    const bytes = graph.idLimit("node");
    if (!tryHoldSpare(budget, bytes)) return null;
    this.#marks = new Uint8Array(bytes);
    this.#markExcluded(true);
    return this.#marks;
  }
}
