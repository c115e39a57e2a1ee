import { fieldOrder } from "../records.ts";
import { compareStrings } from "../strings.ts";
import type { StructValue, Value } from "../value.ts";
import { textKey } from "./simple.ts";
import { HEADER_BYTES, SLOT_BYTES, UNCONVERTIBLE, type ValueType } from "./value-type.ts";

/** More than an isolate has. Counting stops here, since a list that shares its parts can be exponentially large. */
const CEILING_BYTES = 128 * 1024 * 1024;

/** Casts of arrays and structs go item by item, in cast.ts. */
export const ARRAY_TYPE: ValueType<readonly Value[]> = {
  names: [],
  category: "composite",
  rank: 10,
  comparison: "order",
  order: orderLists,
  key: (items, rules, keyOfItem) => `[${joinKeys(items, (item) => keyOfItem(item, rules))}]`,
  size: listSize,
  ...UNCONVERTIBLE,
};

export const STRUCT_TYPE: ValueType<StructValue> = {
  names: [],
  category: "composite",
  rank: 11,
  comparison: "equality",
  // By name, so that records tie just when they are equal by name. A dialect that goes by position never sorts structs.
  order: (a, b, orderItems) =>
    orderLists(
      fieldOrder(a.names),
      fieldOrder(b.names),
      (left, right) => compareStrings(a.names[left], b.names[right]) || orderItems(a.values[left], b.values[right]),
    ),
  key({ names, values }, rules, keyOfItem) {
    if (rules.structFields === "byPosition") return `{${joinKeys(values, (value) => keyOfItem(value, rules))}}`;
    return `{${joinKeys(fieldOrder(names), (position) => textKey(names[position]) + keyOfItem(values[position], rules))}}`;
  },
  size: (value, sizeOfItem) => HEADER_BYTES + listSize(value.values, sizeOfItem),
  ...UNCONVERTIBLE,
};

export function orderLists<Item>(a: readonly Item[], b: readonly Item[], order: (a: Item, b: Item) => number): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const result = order(a[i], b[i]);
    if (result !== 0) return result;
  }
  return a.length - b.length;
}

export function joinKeys<Item>(items: readonly Item[], keyOfItem: (item: Item) => string): string {
  let text = "";
  for (let i = 0; i < items.length; i++) text += keyOfItem(items[i]);
  return text;
}

export function listSize<Item>(items: readonly Item[], sizeOfItem: (item: Item) => number): number {
  let bytes = SLOT_BYTES + 2 * HEADER_BYTES;
  for (let i = 0; i < items.length && bytes < CEILING_BYTES; i++) bytes += sizeOfItem(items[i]);
  return bytes;
}
