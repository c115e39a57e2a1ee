/*
 * The right side of IN, hashed. Equality is more than sameness of key: a text can equal a date, and `(1, NULL) = (1,
 * 2)` is unknown. So members are grouped by their form, such as "a row of a number and a date", within which the key
 * does decide. A value is looked up among the members of its own form, and compared one by one with any others.
 */

import { DIALECT_RULES, type Dialect } from "../../common/dialect.ts";
import { compositeKey } from "../../common/keys.ts";
import { equalValues } from "../../values/compare.ts";
import { groupKey } from "../../values/hash.ts";
import { sizeOf } from "../../values/size.ts";
import { kindOf } from "../../values/type-of.ts";
import { isList, StructValue, type Value, type ValueKind } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { KeySet } from "../key-set.ts";
import { CELL_BYTES, cellBytes, Reservation } from "../reservation.ts";

/** Null for a value that its key does not settle, such as NULL, NaN or a row that holds one. */
export type Form = string | null;

/** Values of these kinds equal each other only where their keys do. */
const PLAIN = "plain";
const FORM_BYTES = 256;
/** Shorter lists are searched faster than they are hashed. */
export const SHORTEST_HASHED = 8;
/** Of `queryMemoryBytes`. Past this, a list whose items need keys of their own is searched rather than hashed. */
const MOST_HELD_SHARE = 3 / 4;

const FORMS: Partial<Record<ValueKind, string>> = {
  INT64: PLAIN,
  FLOAT64: PLAIN,
  NUMERIC: PLAIN,
  STRING: PLAIN,
  NODE: PLAIN,
  EDGE: PLAIN,
  BOOL: "BOOL",
  BYTES: "BYTES",
  DATE: "DATE",
  TIME: "TIME",
  DATETIME: "DATETIME",
  TIMESTAMP: "TIMESTAMP",
};

export function formOf(value: Value, dialect: Dialect): Form {
  if (typeof value === "string") return PLAIN;
  if (typeof value === "number") return Number.isNaN(value) ? null : PLAIN;
  if (!isList(value) && !(value instanceof StructValue)) return FORMS[kindOf(value)] ?? null;
  const forms = (isList(value) ? value : value.values).map((item) => formOf(item, dialect));
  if (forms.includes(null)) return null;
  if (isList(value)) return `[${forms}]`;
  return `(${forms})${DIALECT_RULES[dialect].structFields === "byPosition" ? "" : compositeKey(value.names)}`;
}

interface Members {
  readonly form: Form;
  readonly keys: KeySet;
  readonly values: Value[];
}

export class MemberSet {
  readonly #run: Run;
  readonly #reservation: Reservation;
  readonly #byForm = new Map<Form, Members>();
  /** Holds all the members, if they come from a list. The plain ones are then not copied. */
  #list: readonly Value[] | null = null;
  #added = 0;
  #wasTested = false;

  constructor(run: Run) {
    this.#run = run;
    this.#reservation = new Reservation(run.budget);
  }

  /** Null if there is no room. */
  static ofList(list: readonly Value[], run: Run): MemberSet | null {
    const { budget, dialect } = run;
    const set = new MemberSet(run);
    set.#list = list;
    for (const item of list) {
      const isShort = budget.heldBytes > budget.limits.queryMemoryBytes * MOST_HELD_SHARE;
      if (isShort && item !== null && formOf(item, dialect) !== PLAIN) {
        set.clear();
        return null;
      }
      set.add(item);
    }
    return set;
  }

  get bytes(): number {
    return this.#reservation.bytes;
  }

  add(value: Value): void {
    const { dialect, budget } = this.#run;
    const form = formOf(value, dialect);
    this.#added++;
    let members = this.#byForm.get(form);
    if (members === undefined) {
      this.#reservation.add(FORM_BYTES + (form?.length ?? 0));
      members = { form, keys: new KeySet(this.#reservation), values: [] };
      this.#byForm.set(form, members);
    }
    budget.step(1 + (sizeOf(value) >> (typeof value === "object" ? 4 : 6)));
    // Values with one key can still differ in what they equal, as '1 day' and '24 hours' do in Cypher.
    const isKeyed = form !== null || value === null;
    if (isKeyed && !members.keys.add(groupKey(value, dialect))) return;
    if (this.#list !== null && form === PLAIN) return;
    // A text has been counted as its own key, and a list's item with the list.
    this.#reservation.add(typeof value === "string" || this.#list !== null ? CELL_BYTES : cellBytes(value));
    members.values.push(value);
  }

  /** `value IN members`. */
  test(value: Value): boolean | null {
    if (value === null) return this.#byForm.size === 0 ? false : null;
    const { dialect, budget } = this.#run;
    const form = formOf(value, dialect);
    const alike = form === null || this.#checksTypes() ? undefined : this.#byForm.get(form);
    this.#wasTested = true;
    if (typeof value === "object") budget.step(sizeOf(value) >> 4);
    if (alike?.keys.has(groupKey(value, dialect))) return true;
    if (alike !== undefined && this.#byForm.size === 1) return false;
    let result: boolean | null = false;
    for (const members of this.#byForm.values()) {
      const values = members.form === PLAIN ? (this.#list ?? members.values) : members.values;
      const found: boolean | null = members !== alike && search(value, values, this.#run);
      if (found === true) return true;
      if (found === null) result = null;
    }
    return result;
  }

  clear(): void {
    if (this.#byForm.size === 0) return;
    this.#byForm.clear();
    this.#reservation.clear();
    this.#added = 0;
    this.#wasTested = false;
  }

  /**
   * A look-up takes a number and a text for unequal, which some dialects refuse. So a subquery's members are searched
   * where a list's would be: for the first value, and always if they are few.
   */
  #checksTypes(): boolean {
    const isStrict = DIALECT_RULES[this.#run.dialect].unrelatedEquality === "error";
    return isStrict && this.#list === null && (!this.#wasTested || this.#added < SHORTEST_HASHED);
  }
}

/** `value IN list`, by comparing it with each item. */
export function search(value: Value, list: readonly Value[], { budget, dialect, timeZone }: Run): boolean | null {
  budget.step(list.length * (1 + (sizeOf(value) >> 8)));
  let unknown = false;
  for (const item of list) {
    const equal = equalValues(value, item, dialect, timeZone);
    if (equal === true) return true;
    if (equal === null) unknown = true;
  }
  return unknown ? null : false;
}
