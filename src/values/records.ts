import { compareStrings } from "./strings.ts";

const orders = new WeakMap<readonly string[], readonly number[]>();

/** The positions of a record's fields in order of name. Fields of one name keep their order. */
export function fieldOrder(names: readonly string[]): readonly number[] {
  let order = orders.get(names);
  if (order === undefined) {
    order = [...names.keys()].sort((a, b) => compareStrings(names[a], names[b]));
    orders.set(names, order);
  }
  return order;
}

export function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a === b || (a.length === b.length && a.every((name, i) => name === b[i]));
}

/** For each of `wanted`, its position in `names`. Null unless the two hold the same names. */
export function matchFields(names: readonly string[], wanted: readonly string[]): number[] | null {
  if (names.length !== wanted.length) return null;
  const from = fieldOrder(names);
  const positions = new Array<number>(names.length);
  for (const [rank, position] of fieldOrder(wanted).entries()) {
    if (names[from[rank]] !== wanted[position]) return null;
    positions[position] = from[rank];
  }
  return positions;
}

const resultKeys = new WeakMap<readonly string[], readonly string[]>();

/** Distinct keys for a struct in a result: a field with no name or a repeated one is `_N`, N its position from 1. */
export function distinctFieldNames(names: readonly string[]): readonly string[] {
  let keys = resultKeys.get(names);
  if (keys === undefined) {
    const taken = new Set(names);
    const seen = new Set([""]);
    keys = names.map((name, i) => {
      if (!seen.has(name)) {
        seen.add(name);
        return name;
      }
      let key = `_${i + 1}`;
      while (taken.has(key)) key = `_${key}`;
      return key;
    });
    resultKeys.set(names, keys);
  }
  return keys;
}
