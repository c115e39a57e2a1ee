import { NUMERIC_DECIMALS } from "../../../values/numeric.ts";
import { choiceOf } from "../../options.ts";
import {
  type Decimal,
  holdsExactly,
  isCanonical,
  type NumberKind,
  PLAIN_FRACTION,
  PLAIN_INTEGER,
  plainNumber,
} from "../numbers.ts";
import { type FileEvidence, type Profile, type Sample, type Subject, sampleOf, type Verdict } from "./profile.ts";

const KINDS: readonly NumberKind[] = ["INT64", "FLOAT64", "NUMERIC"];

/** Spellings that bear on how a column is read. The first value with each is kept. */
const SIGNS = {
  mark: /[.,]/,
  comma: /,/,
  /** `101,205` and `192.168.100.200` are numbers in groups, but may be ids. */
  groups: /^[1-9]\d{0,2}(?:[.,]\d{3})+$/,
  shortFirstGroup: /^\d\d?[.,]/,
  /** No list of ids has `1,050`, a sign, or two kinds of mark. */
  noList: /[.,]0\d|^[-−]|^0[.,]|\..*,|,.*\.|[\u00a0\u202f]|e[-+]/i,
  trailingZero: /^-?\d+\.\d+0$/,
  /** `12E3` is also a common form of code. */
  bareExponent: /^\d+E\d+$/,
};

/** Decides between the types of number, between the decimal marks, and whether digits are numbers at all. */
export class NumberProfile implements Profile {
  readonly #subject: Subject;
  readonly #givenDecimal: Decimal | undefined;
  /** For each decimal mark that fits every value so far, the types that hold them all. */
  readonly #kinds = new Map<Decimal, readonly NumberKind[]>();
  readonly #signs = new Map<keyof typeof SIGNS, Sample>();
  /** A bit for each number of digits after the point. */
  #fractionLengths = 0;
  #hasFraction = false;
  #hasInteger = false;
  #hasBare = false;
  #needlesslyQuoted: Sample | undefined;
  /** Ids such as 1.10, and such as 1.0. */
  #secondSpelling: Sample | undefined;
  #wholeFraction: Sample | undefined;

  constructor(subject: Subject) {
    this.#subject = subject;
    this.#givenDecimal = choiceOf<Decimal>(subject.options, "decimal", ["point", "comma"]);
    for (const decimal of ["point", "comma"] as const)
      if ((this.#givenDecimal ?? decimal) === decimal) this.#kinds.set(decimal, KINDS);
  }

  /** What this column tells about the others. */
  get evidence(): Omit<FileEvidence, "delimiter"> {
    const [only] = this.#kinds.size === 1 && this.#signs.has("mark") ? this.#kinds.keys() : [];
    const hasComma = only === "comma" && this.#signs.has("comma");
    return {
      hasPoint: only === "point" && (!this.#mayBeIds("point") || this.#signs.has("shortFirstGroup")),
      hasComma: hasComma && (this.#isDeclared || this.#signs.has("noList")),
      mayHaveComma: hasComma,
      hasBareNumbers: this.#hasBare,
    };
  }

  observe(text: string, line: number, isQuoted: boolean): boolean {
    if (!isQuoted) this.#hasBare = true;
    else if (!text.includes(",")) this.#needlesslyQuoted ??= sampleOf(text, line);
    if (PLAIN_INTEGER.test(text)) {
      this.#hasInteger = true;
      if (Number.isSafeInteger(Number(text)) || !this.#mayBe("FLOAT64")) return true;
    } else {
      if (this.#subject.isId) this.#observeId(text, line);
      if (PLAIN_FRACTION.test(text) && this.#isUsualFraction(text)) return true;
    }
    if (!this.#narrow(text)) return false;
    this.#hasFraction ||= !/^-?\d+$/.test(text);
    for (const name of Object.keys(SIGNS) as (keyof typeof SIGNS)[])
      if (!this.#signs.has(name) && SIGNS[name].test(text)) this.#signs.set(name, sampleOf(text, line));
    return true;
  }

  #observeId(text: string, line: number): void {
    if (/^\d+\.0$/.test(text)) this.#wholeFraction ??= sampleOf(text, line);
    else if (!isCanonical(text)) this.#secondSpelling ??= sampleOf(text, line);
  }

  /** Notes the fraction's length, and tells whether it is like earlier ones in all else. Most are, and cost no more. */
  #isUsualFraction(text: string): boolean {
    const length = text.length - text.indexOf(".") - 1;
    this.#fractionLengths |= 1 << Math.min(length, 30);
    if (this.#kinds.has("comma") || !this.#signs.has("mark") || this.#mayBe("INT64")) return false;
    if (length > NUMERIC_DECIMALS && this.#mayBe("NUMERIC")) return false;
    return length === 1 || !text.endsWith("0") || this.#signs.has("trailingZero");
  }

  #mayBe(kind: NumberKind): boolean {
    return (this.#kinds.get("point") ?? this.#kinds.get("comma"))?.includes(kind) === true;
  }

  #narrow(text: string): boolean {
    const fitting = [...this.#kinds].flatMap(([decimal, kinds]): [Decimal, NumberKind[]][] => {
      const number = plainNumber(text, decimal);
      if (number === null) return [];
      const holding = kinds.filter((kind) => holdsExactly(kind, number));
      return holding.length > 0 || this.#isDeclared ? [[decimal, holding]] : [];
    });
    if (fitting.length === 0) return false;
    this.#kinds.clear();
    for (const [decimal, kinds] of fitting) this.#kinds.set(decimal, kinds);
    return true;
  }

  settle(evidence: FileEvidence): Verdict {
    const subject = this.#subject;
    if (this.#isDeclared) return this.#settleDecimal(evidence);
    const secondSpelling = this.#secondSpelling ?? (this.#hasInteger ? this.#wholeFraction : undefined);
    if (secondSpelling !== undefined) {
      const remedy = "As a number it could equal another id.";
      return subject.staysText(secondSpelling, "is an id that is not a plain number", remedy);
    }
    if (this.#needlesslyQuoted !== undefined && !this.#hasBare && evidence.hasBareNumbers) {
      const remedy = `Add ${subject.typed(this.#kindWith("point"))} to read numbers.`;
      return subject.staysText(this.#needlesslyQuoted, "has quotes where other columns' numbers have none", remedy);
    }
    const verdict = this.#settleDecimal(evidence);
    const { decimal } = verdict.type;
    if (decimal === undefined) return verdict;
    const kind = this.#kindWith(decimal);
    // Whole numbers too long for an INT64 are ids.
    if (kind === "NUMERIC" && !this.#hasFraction) return { type: {} };
    return { type: { kind, decimal }, warning: verdict.warning ?? this.#doubtAboutSpelling(kind) };
  }

  get #isDeclared(): boolean {
    return this.#subject.column.declared !== undefined;
  }

  #kindWith(decimal: Decimal): NumberKind {
    return this.#kinds.get(decimal)?.[0] ?? "FLOAT64";
  }

  /** Gives a decimal mark, unless the column is better left as text or the user must say. */
  #settleDecimal(evidence: FileEvidence): Verdict {
    const marked = this.#signs.get("mark");
    const prefersComma = evidence.hasComma || (evidence.mayHaveComma && evidence.delimiter === ";");
    if (this.#givenDecimal !== undefined) return { type: { decimal: this.#givenDecimal } };
    if (marked === undefined) return { type: { decimal: prefersComma ? "comma" : "point" } };
    if (this.#kinds.size === 2) return this.#chooseMark(marked, evidence, prefersComma);
    if (this.#kinds.has("point")) return this.#checkGroups("point");
    if (this.#isDeclared) return { type: { decimal: "comma" } };
    const withComma = this.#signs.get("comma");
    if (withComma !== undefined) return this.#checkComma(withComma, evidence);
    const isCommaLand = prefersComma || evidence.delimiter === ";";
    return isCommaLand ? this.#checkGroups("comma") : this.#asIds(marked, "comma");
  }

  /** Every value reads either way, as 1.250 and 1,250 do. */
  #chooseMark(marked: Sample, evidence: FileEvidence, prefersComma: boolean): Verdict {
    const subject = this.#subject;
    const hasCommas = this.#signs.has("comma");
    const judged = (decimal: Decimal, other: Decimal): Verdict => ({
      type: { decimal },
      warning:
        `${subject.about(marked)} was read as ${plainNumber(marked.text, decimal)}, but commas in other columns leave ` +
        `the decimal mark in doubt. Add decimal=${decimal} to confirm it, or decimal=${other} if it is wrong.`,
    });
    if (evidence.hasPoint && !prefersComma) return this.#checkGroups("point");
    if (prefersComma && !evidence.hasPoint)
      return hasCommas ? { type: { decimal: "comma" } } : judged("comma", "point");
    if (!hasCommas && evidence.delimiter !== ";")
      return evidence.mayHaveComma ? judged("point", "comma") : { type: { decimal: "point" } };
    if (hasCommas && evidence.mayHaveComma && !evidence.hasPoint) return judged("comma", "point");
    return this.#ambiguous(marked);
  }

  /** The values are numbers only if a comma is their decimal mark, but 1,2 may as well be a list. */
  #checkComma(sample: Sample, { delimiter, hasPoint, hasComma }: FileEvidence): Verdict {
    const subject = this.#subject;
    if (hasPoint && delimiter !== ";" && !this.#signs.has("noList"))
      return subject.staysText(sample, "has a comma where other columns have a decimal point", this.#listRemedy());
    if (delimiter === ",") return this.#ambiguous(sample);
    if (delimiter === ";" ? !hasPoint : hasComma) return { type: { decimal: "comma" } };
    const warning = `${subject.about(sample)} was read as a number with a decimal comma. ${this.#listRemedy()}`;
    return { type: { decimal: "comma" }, warning };
  }

  #checkGroups(decimal: Decimal): Verdict {
    const grouped = this.#signs.get("groups");
    if (grouped === undefined || this.#isDeclared || !this.#mayBeIds(decimal)) return { type: { decimal } };
    // Amounts come in all lengths, so some would start with a shorter group.
    if (!this.#signs.has("shortFirstGroup")) return this.#asIds(grouped, decimal);
    const warning =
      `${this.#subject.about(grouped)} was read as ${plainNumber(grouped.text, decimal)}. ` +
      `Add decimal=${decimal} to confirm it, or ${this.#subject.typed("STRING")} if it is a list or a code.`;
    return { type: { decimal }, warning };
  }

  #mayBeIds(decimal: Decimal): boolean {
    return this.#signs.has("groups") && !this.#signs.has("noList") && this.#kindWith(decimal) === "INT64";
  }

  #asIds(sample: Sample, decimal: Decimal): Verdict {
    return this.#subject.staysText(sample, "may be a list or a code", `Add decimal=${decimal} if it is one number.`);
  }

  #ambiguous(sample: Sample): Verdict {
    return this.#subject.ambiguous(sample, "may or may not have a decimal comma", "decimal=comma or decimal=point");
  }

  #listRemedy(): string {
    return `If it is a list, add ${this.#subject.typed("INT64[]")} listDelimiter=, to read it as one.`;
  }

  /** Prices have one length of fraction, and measurements drop their last zeros. Versions do neither. */
  #doubtAboutSpelling(kind: NumberKind): string | undefined {
    const hasSeveralLengths = (this.#fractionLengths & (this.#fractionLengths - 1)) !== 0;
    const odd = (hasSeveralLengths ? this.#signs.get("trailingZero") : undefined) ?? this.#signs.get("bareExponent");
    if (odd === undefined || kind === "INT64") return undefined;
    const subject = this.#subject;
    return `${subject.about(odd)} was read as ${Number(odd.text)}. Add ${subject.typed("STRING")} if it is a code.`;
  }
}
