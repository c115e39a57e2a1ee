import { DIALECT_RULES } from "../../common/dialect.ts";
import { runtimeError } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { ExprOf } from "../../plan/expression.ts";
import { equalValues } from "../../values/compare.ts";
import { groupKey } from "../../values/hash.ts";
import { sizeOf } from "../../values/size.ts";
import { typeName } from "../../values/type.ts";
import { typeOf } from "../../values/type-of.ts";
import { EdgeRef, isList, NodeRef, type Value, WholeFloat } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { KeySet } from "../key-set.ts";
import { cellBytes, Reservation } from "../reservation.ts";

/** Shorter lists are searched faster than they are hashed. */
const SHORTEST_HASHED = 8;
/** A subquery that gives no more rows than this keeps its repeats. */
const FEW_MEMBERS = 1024;

interface HashedList {
  readonly keys: KeySet;
  /** The items whose equality is more than sameness of key: NULL, NaN, records, and text read as a date. */
  readonly others: readonly Value[];
}

/** A list that comes twice in a row, as a parameter or an uncorrelated subquery does, is hashed. */
export function compileIn(expr: ExprOf<"in">, run: Run): Evaluator {
  const operand = run.evaluator(expr.operand);
  const evaluateList = run.evaluator(expr.list);
  const reservation = new Reservation(run.budget);
  let lastList: Value = null;
  let hashed: HashedList | null = null;
  return () => {
    const value = operand();
    const list = evaluateList();
    if (list === null) return DIALECT_RULES[run.dialect].inNullList;
    if (!isList(list)) throw runtimeError(`IN needs a list, not ${typeName(typeOf(list))}`);
    if (value === null) return list.length === 0 ? false : null;
    if (list !== lastList) {
      lastList = list;
      hashed = null;
      reservation.clear();
      return search(value, list, run);
    }
    if (list.length < SHORTEST_HASHED || !isHashable(value)) return search(value, list, run);
    hashed ??= hashList(list, reservation, run);
    return hashed.keys.has(groupKey(value, run.dialect)) || search(value, hashed.others, run);
  };
}

/** The list of `IN (subquery)`. No query can see it as a value, so only its memory limits it. */
export function collectMembers(rows: Cursor, column: Evaluator, { budget, dialect }: Run): Evaluator {
  const forItems = new Reservation(budget);
  const forKeys = new Reservation(budget);
  return () => {
    const items: Value[] = [];
    let seen: KeySet | undefined;
    forItems.clear();
    for (rows.open(); rows.next(); ) {
      const item = column();
      if (items.length >= FEW_MEMBERS && (item === null || isHashable(item))) {
        seen ??= new KeySet(forKeys);
        if (!seen.add(groupKey(item, dialect))) continue;
      }
      forItems.add(cellBytes(item));
      items.push(item);
    }
    forKeys.clear();
    return items;
  };
}

function search(value: Value, list: readonly Value[], { budget, dialect, timeZone }: Run): boolean | null {
  budget.step(list.length * (1 + (sizeOf(value) >> 8)));
  let unknown = false;
  for (const item of list) {
    const equal = equalValues(value, item, dialect, timeZone);
    if (equal === true) return true;
    if (equal === null) unknown = true;
  }
  return unknown ? null : false;
}

function isHashable(value: Value): boolean {
  if (typeof value === "number") return !Number.isNaN(value);
  if (typeof value === "string" || typeof value === "bigint") return true;
  return value instanceof NodeRef || value instanceof EdgeRef || value instanceof WholeFloat;
}

function hashList(list: readonly Value[], reservation: Reservation, run: Run): HashedList {
  run.budget.step(list.length);
  const keys = new KeySet(reservation);
  for (const item of list) if (isHashable(item)) keys.add(groupKey(item, run.dialect));
  const others = list.filter((item) => item !== null && !isHashable(item));
  return { keys, others: list.includes(null) ? [...others, null] : others };
}
