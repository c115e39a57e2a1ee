import { mix } from "../../storage/hash.ts";

/** A Fisher-Yates shuffle, in place. It draws on a hash, so the same items and seed always give the same order. */
export function shuffle(items: Int32Array, seed = 0): Int32Array {
  for (let last = items.length - 1; last > 0; last--) {
    const other = mix(last + seed * items.length) % (last + 1);
    const item = items[last];
    items[last] = items[other];
    items[other] = item;
  }
  return items;
}
