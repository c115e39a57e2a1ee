import type { Budget } from "../../common/budget.ts";
import { limitExceeded } from "../../common/limits.ts";
import type { Property } from "../../values/element.ts";
import type { Value } from "../../values/value.ts";
import { pack } from "../codec/msgpack.ts";
import { storedSizeOf } from "../codec/sizes.ts";
import { packValue } from "../codec/value-codec.ts";
import type { GroupPage } from "../pages/group-page.ts";
import { SLOT_MASK } from "../pages/page.ts";

/** Values this small do not count towards an element's size, so setting one never reads the others. */
export const SMALL_VALUE_BYTES = 64;
/** How many times `storedSizeOf` a value can really take. */
const WORST_UNDERESTIMATE = 4;

/** Bounds are kept for the elements of groups with more columns than this, and for so many elements at a time. */
const FEW_COLUMNS = 32;
const MOST_BOUNDS = 4096;

/** Refuses an element over the limit `elementBytes`, and charges for storing it. Gives a bound on its size. */
export function checkElementSize(properties: readonly Property[], budget: Budget): number {
  const { limits } = budget;
  let estimate = 0;
  for (const [, value] of properties) estimate += storedSizeOf(value);
  budget.step(2 * properties.length + (estimate >> 4));
  if (estimate * WORST_UNDERESTIMATE <= limits.elementBytes) return estimate * WORST_UNDERESTIMATE;
  const counted = properties.map(([, value]) => value).filter((value) => storedSizeOf(value) > SMALL_VALUE_BYTES);
  const isFarOver = estimate > limits.elementBytes * 64;
  const size = isFarOver ? estimate : pack(counted.map(packValue)).length;
  if (size > limits.elementBytes) throw limitExceeded("elementBytes", limits);
  return size;
}

/**
 * Checks the sizes of the elements of one kind as a transaction changes them. Each new value is added to a bound on its
 * element's size, and the other values are read only when that bound passes the limit.
 */
export class ElementSizes {
  readonly #propertiesOf: (id: number) => readonly Property[];
  readonly #budget: Budget;
  readonly #bounds = new Map<number, number>();

  constructor(propertiesOf: (id: number) => readonly Property[], budget: Budget) {
    this.#propertiesOf = propertiesOf;
    this.#budget = budget;
  }

  checkAfterSetting(id: number, value: Value, group: GroupPage): void {
    const budget = this.#budget;
    const known = this.#bounds.get(id);
    let bound = known === undefined ? boundFromPage(group, id & SLOT_MASK, budget) : known + sizeOfOne(value, budget);
    if (bound > budget.limits.elementBytes) bound = checkElementSize(this.#propertiesOf(id), budget);
    if (known === undefined && group.columns.length <= FEW_COLUMNS) return;
    if (this.#bounds.size >= MOST_BOUNDS) this.#bounds.clear();
    this.#bounds.set(id, bound);
  }
}

/** At least what the value adds to its element, with the growth of their list's header. */
function sizeOfOne(value: Value, { limits }: Budget): number {
  return storedSizeOf(value) > limits.elementBytes ? Number.POSITIVE_INFINITY : pack([packValue(value)]).length + 2;
}

/** From the group's page alone, which spares reading the element's values. */
function boundFromPage(group: GroupPage, slot: number, budget: Budget): number {
  const columns = group.columnsAt(slot, budget);
  budget.step(columns.length >> 1);
  const bound = columns.reduce((sum, column) => {
    const inline = column.inline(slot);
    return sum + (inline === undefined ? (column.segmentAt(slot)?.size ?? 0) : storedSizeOf(inline));
  }, 0);
  return bound * WORST_UNDERESTIMATE;
}
