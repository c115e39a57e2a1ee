import { type ColumnType, nameOfType, TEXT } from "../column-types.ts";
import type { Layout, LayoutContext } from "../layout.ts";
import type { Column } from "../reading.ts";
import type { Row } from "../rows.ts";
import { ColumnProfile, type SettledType } from "./column-profile.ts";
import { type FileEvidence, Subject } from "./profile.ts";

/**
 * Infers the types of a table's columns from the rows that it is shown. Each column starts with every family of types
 * as a candidate, and each value rules some out: `7` leaves only numbers, `2.5` then leaves FLOAT64 and NUMERIC, and
 * `007` leaves text.
 */
export class TypeInference {
  readonly #profiles: readonly ColumnProfile[];
  readonly #delimiter: string;
  readonly #warnings: Set<string>;
  /** A type is final once it has been given out, since rows have been read with it. */
  readonly #types: (ColumnType | null)[];

  constructor({ identity, properties }: Layout, delimiter: string, { options, warnings }: LayoutContext) {
    this.#profiles = properties.map(
      (column) => new ColumnProfile(new Subject(column, options, column.position === identity.id?.position)),
    );
    this.#delimiter = delimiter;
    this.#warnings = warnings;
    this.#types = properties.map(() => null);
  }

  observe({ cells, quoted, line }: Row): void {
    for (const profile of this.#profiles) {
      const { position } = profile.subject.column;
      if (position >= cells.length) break;
      const cell = cells[position];
      if (cell) profile.observe(cell, line, quoted.length > position && quoted[position] === true);
    }
  }

  /** Gives a type to each column that has had a value. One at a position that is `filled` with only such as NA becomes text. */
  settle(filled: ReadonlySet<number> = new Set()): Column[] {
    return this.#verdicts().map(({ type, ambiguity }, index) => {
      const { position, name, isNamed } = this.#profiles[index].subject.column;
      if (this.#types[index] === null && ambiguity !== undefined) throw ambiguity;
      this.#types[index] ??= type ?? (filled.has(position) ? TEXT : null);
      return { position, name, isNamed, type: this.#types[index] };
    });
  }

  /** Warns of what is doubtful, and of a type that would have been another if all of the rows had been seen first. */
  finish(): void {
    for (const [index, { type, warning, ambiguity }] of this.#verdicts().entries()) {
      const { subject } = this.#profiles[index];
      const used = this.#types[index];
      if (ambiguity !== undefined) {
        this.#warnings.add(`${ambiguity.message}, and was read like the first rows. ${ambiguity.hint}`);
      } else if (used !== null && type !== null && nameOfType(used) !== nameOfType(type)) {
        const start = `The column ${subject.column.name} was read as ${nameOfType(used)} from its first rows`;
        this.#warnings.add(`${start}, but later ones suggest ${subject.typed(nameOfType(type))}.`);
      } else if (warning !== undefined) {
        this.#warnings.add(warning);
      }
    }
  }

  #verdicts(): SettledType[] {
    const columns = this.#profiles.flatMap(({ numbers }) => numbers?.evidence ?? []);
    const evidence: FileEvidence = {
      delimiter: this.#delimiter,
      hasPoint: columns.some(({ hasPoint }) => hasPoint),
      hasComma: columns.some(({ hasComma }) => hasComma),
      mayHaveComma: columns.some(({ mayHaveComma }) => mayHaveComma),
      hasBareNumbers: columns.some(({ hasBareNumbers }) => hasBareNumbers),
    };
    return this.#profiles.map((profile) => profile.settle(evidence));
  }
}
