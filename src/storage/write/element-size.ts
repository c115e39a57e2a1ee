import type { Budget } from "../../common/budget.ts";
import { limitExceeded } from "../../common/limits.ts";
import type { Property } from "../../values/element.ts";
import { pack } from "../codec/msgpack.ts";
import { storedSizeOf } from "../codec/sizes.ts";
import { packValue } from "../codec/value-codec.ts";
import type { GroupPage } from "../pages/group-page.ts";

/** Values this small do not count towards an element's size, so setting one never reads the others. */
export const SMALL_VALUE_BYTES = 64;
/** How many times `storedSizeOf` a value can really take. */
const WORST_UNDERESTIMATE = 4;

/** Refuses an element over the limit `elementBytes`, and charges for storing it. */
export function checkElementSize(properties: readonly Property[], budget: Budget): void {
  const { limits } = budget;
  let estimate = 0;
  for (const [, value] of properties) estimate += storedSizeOf(value);
  budget.step(2 * properties.length + (estimate >> 4));
  if (estimate * WORST_UNDERESTIMATE <= limits.elementBytes) return;
  const counted = properties.map(([, value]) => value).filter((value) => storedSizeOf(value) > SMALL_VALUE_BYTES);
  const isFarOver = estimate > limits.elementBytes * 64;
  if (isFarOver || pack(counted.map(packValue)).length > limits.elementBytes)
    throw limitExceeded("elementBytes", limits);
}

/** Tells from the group's page alone that an element is within the limit, which spares reading its values. */
export function isSurelyWithinSize(group: GroupPage, slot: number, budget: Budget): boolean {
  const columns = group.columnsAt(slot, budget);
  budget.step(columns.length >> 1);
  const bound = columns.reduce((sum, column) => {
    const inline = column.inline(slot);
    return sum + (inline === undefined ? (column.segmentAt(slot)?.size ?? 0) : storedSizeOf(inline));
  }, 0);
  return bound * WORST_UNDERESTIMATE <= budget.limits.elementBytes;
}
