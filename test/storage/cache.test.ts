import { expect, test } from "vitest";
import { Cache, CacheEntry } from "../../src/storage/cache/cache.ts";
import { seededRandom } from "./support.ts";

function crowd(cache) {
  cache.noteEviction(7, new CacheEntry(1));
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

test("pages that are used again and again keep most of the cache, beside a stream of pages that are used once", () => {
  const cache = Object.assign(new Cache(), { limit: 100 * 400_000 });
  const held = new Map();
  const home = {
    evict(entry) {
      cache.noteEviction(entry.name, entry);
      held.delete(entry.name);
    },
  };
  let misses = 0;
  const use = (name) => {
    if (held.has(name)) {
      held.get(name).used = true;
      return;
    }
    misses++;
    held.set(name, Object.assign(new CacheEntry(400_000), { name }));
    cache.admit(held.get(name), home, cache.noteArrival(name));
  };
  const random = seededRandom(1);
  for (let round = 0; round < 2000; round++) {
    if (round === 1000) misses = 0;
    for (let read = 0; read < 20; read++) use(random(85));
    use(100 + round);
  }
  expect(misses).toBe(1000);
});
