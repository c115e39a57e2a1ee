import { expect, test } from "vitest";
import { Cache, CacheEntry } from "../../src/storage/cache/cache.ts";

function crowd(cache) {
  cache.noteEviction(7);
  cache.noteArrival(7);
}

function readsUntilRoomy(cache) {
  let reads = 0;
  for (; cache.isCrowded && reads < 1e6; reads++) cache.notePackedRead();
  return reads;
}

test("a crowded cache that has settled down is tried again, and later each time that this fails", () => {
  const cache = Object.assign(new Cache(), { limit: 1000 });
  cache.admit(new CacheEntry(900), { evict: () => {} }, true);
  expect(cache.isCrowded).toBe(false);
  crowd(cache);
  const first = readsUntilRoomy(cache);
  expect(first).toBeGreaterThan(1000);
  expect(cache.isCrowded).toBe(false);
  crowd(cache);
  for (let read = 0; read < first; read++) cache.notePackedRead();
  // A page that is wanted again starts the wait afresh.
  crowd(cache);
  expect(readsUntilRoomy(cache)).toBe(2 * first);
});
