import {
  BOOLEAN,
  bracketedIn,
  type ColumnType,
  type DeclaredType,
  isMomentKind,
  isNumberKind,
  LONGEST_MISSING,
  MISSING,
  TEXT,
} from "../column-types.ts";
import { delimitedItems } from "../lists.ts";
import { ListProfile } from "./list-profile.ts";
import { MomentProfile } from "./moment-profile.ts";
import { NumberProfile } from "./number-profile.ts";
import { type FileEvidence, type Profile, type Sample, type Subject, sampleOf, type Verdict } from "./profile.ts";
import { doubtAboutText } from "./text-doubts.ts";

/** Enough to tell what most of a text column looks like. */
const KEPT_SAMPLES = 50;
/** Words that databases and R write for NULL. In a text column they may also be real, as NA is for Namibia. */
const NULL_WORD = /^(?:NULL|NA|#N\/A)$/i;

const BOOL_PROFILE: Profile = { observe: (text) => BOOLEAN.test(text), settle: () => ({ type: { kind: "BOOL" } }) };

export interface SettledType extends Omit<Verdict, "type"> {
  /** Null if the column has had no value to judge by. */
  readonly type: ColumnType | null;
}

/** Works out one column's type from its values, in memory that does not grow with their number. */
export class ColumnProfile {
  readonly subject: Subject;
  readonly #declared: DeclaredType | undefined;
  readonly #listDelimiter: string | null;
  readonly #samples: Sample[] = [];
  /** The families of types that fit every value so far. */
  #candidates: readonly Profile[];
  #misfit: Sample = { text: "", line: 0 };
  #nullWord: Sample | undefined;

  constructor(subject: Subject) {
    const { declared } = subject.column;
    const [numbers, moments] = [new NumberProfile(subject), new MomentProfile(subject)];
    this.subject = subject;
    this.#declared = declared;
    this.#listDelimiter = subject.options.get("listDelimiter") || null;
    if (declared === undefined) this.#candidates = [BOOL_PROFILE, numbers, moments, new ListProfile()];
    else this.#candidates = isNumberKind(declared.kind) ? [numbers] : isMomentKind(declared.kind) ? [moments] : [];
  }

  /** If the column's values are all numbers. */
  get numbers(): NumberProfile | undefined {
    return this.#candidates.find((candidate) => candidate instanceof NumberProfile);
  }

  observe(cell: string, line: number, isQuoted: boolean): void {
    const text = isQuoted ? cell.trim() : cell;
    if (text.length <= LONGEST_MISSING && MISSING.test(text)) {
      if (!isQuoted && NULL_WORD.test(text)) this.#nullWord ??= sampleOf(text, line);
      return;
    }
    if (this.#samples.length < KEPT_SAMPLES) this.#samples.push(sampleOf(text, line));
    const candidates = this.#candidates;
    if (candidates.length === 0) return;
    if (this.#declared !== undefined) {
      // Only the notation is open. A value that does not fit is refused when it is read.
      for (const item of this.#declared.isList ? this.#itemsOf(text) : [text])
        candidates[0].observe(item, line, isQuoted);
      return;
    }
    // No value suits two families, so the first value leaves at most one.
    if (candidates.length > 1) this.#candidates = candidates.filter((one) => one.observe(text, line, isQuoted));
    else if (!candidates[0].observe(text, line, isQuoted)) this.#candidates = [];
    if (this.#candidates.length === 0) this.#misfit = sampleOf(text, line);
  }

  #itemsOf(text: string): string[] {
    const bracketed = bracketedIn(text, this.#listDelimiter);
    // Numbers in brackets always have a decimal point, and so tell nothing of the file's.
    if (bracketed !== null) return this.numbers === undefined ? bracketed.filter((item) => item !== null) : [];
    return delimitedItems(text, this.#listDelimiter ?? ";").map((item) => item.trim());
  }

  settle(evidence: FileEvidence): SettledType {
    const declared = this.#declared;
    if (declared === undefined && this.#samples.length === 0) return { type: null, warning: this.#doubtAboutNulls() };
    const verdict = this.#candidates.at(0)?.settle(evidence) ?? { type: {}, warning: this.#doubtAboutText() };
    const type: ColumnType = {
      ...TEXT,
      listDelimiter: declared === undefined ? null : this.#listDelimiter,
      isDeclared: declared !== undefined,
      ...declared,
      ...verdict.type,
    };
    const isText = type.kind === "STRING" && !type.isList;
    return { ...verdict, type, warning: verdict.warning ?? (isText ? this.#doubtAboutNulls() : undefined) };
  }

  #doubtAboutText(): string | undefined {
    return this.#declared === undefined ? doubtAboutText(this.subject, this.#samples, this.#misfit) : undefined;
  }

  #doubtAboutNulls(): string | undefined {
    const word = this.#nullWord;
    if (word === undefined || this.subject.options.has("null")) return undefined;
    return `${this.subject.about(word)} was kept as text. Add null=${word.text} if it means that there is no value.`;
  }
}
