import { badRequest, type GqlError } from "../../../common/errors.ts";
import { type Options, shown } from "../../options.ts";
import type { ColumnType } from "../column-types.ts";
import { type PropertyColumn, typesOption } from "../layout.ts";

/** One value of a column, kept to be quoted in a message. */
export interface Sample {
  readonly text: string;
  readonly line: number;
}

const KEPT_OF_EACH_END = 100;

/** Copies the text, since a slice would keep alive the whole piece of the file that it was cut from. */
export function sampleOf(text: string, line: number): Sample {
  const ends = [text.slice(0, KEPT_OF_EACH_END), text.slice(KEPT_OF_EACH_END).slice(-KEPT_OF_EACH_END)];
  return { text: structuredClone(ends.join("")), line };
}

/** What the file as a whole shows, for a column whose own values leave something open. */
export interface FileEvidence {
  readonly delimiter: string;
  /** Some column can only be numbers with a decimal point. */
  readonly hasPoint: boolean;
  /** Some column has decimal commas that are unlikely to be anything else, as in 0,05. */
  readonly hasComma: boolean;
  /** Some column has values such as 1,2, which may be decimals or lists. */
  readonly mayHaveComma: boolean;
  readonly hasBareNumbers: boolean;
}

export interface Verdict {
  /** What differs from plain text. */
  readonly type: Partial<ColumnType>;
  readonly warning?: string;
  /** The values have two readings that are as likely. */
  readonly ambiguity?: GqlError;
}

/** Follows a column's values for as long as they could all be of one family of types. */
export interface Profile {
  /** False if the value rules the family out. */
  observe(text: string, line: number, isQuoted: boolean): boolean;
  settle(evidence: FileEvidence): Verdict;
}

/** The column that a profile is about, and the wording of messages on it. */
export class Subject {
  readonly column: PropertyColumn;
  readonly options: Options;
  readonly isId: boolean;

  constructor(column: PropertyColumn, options: Options, isId: boolean) {
    this.column = column;
    this.options = options;
    this.isId = isId;
  }

  /** The option that gives the column this type. */
  typed(type: string): string {
    return typesOption(this.column, type, this.options);
  }

  /** Such as `In the column price, "1,5" on line 3`. */
  about({ text, line }: Sample): string {
    return `In the column ${this.column.name}, ${shown(text)} on line ${line}`;
  }

  staysText({ text, line }: Sample, reason: string, remedy: string): Verdict {
    const warning = `The column ${this.column.name} is text, since ${shown(text)} on line ${line} ${reason}. ${remedy}`;
    return { type: {}, warning };
  }

  ambiguous({ text, line }: Sample, doubt: string, remedy: string): Verdict {
    const message = `Line ${line}: ${shown(text)} in the column ${this.column.name} ${doubt}`;
    const hint = `Add ${remedy}, or ${this.typed("STRING")} to keep the text.`;
    return { type: {}, ambiguity: badRequest(message, { line }, hint) };
  }
}
