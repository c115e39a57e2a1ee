import { expect, test } from "vitest";
import { Cache } from "../../src/storage/cache/cache.ts";
import { PageTable } from "../../src/storage/cache/page-table.ts";
import { decodePage, pageKey, SORTED_RUNS } from "../../src/storage/pages/spaces.ts";

function file(table, number) {
  const page = decodePage(pageKey(SORTED_RUNS, number), new Uint8Array(10));
  table.set(number, page, 1);
  return page;
}

function cacheOf(limit) {
  return Object.assign(new Cache(), { limit });
}

test("the tables of graphs that are gone count, and go with their last pages", () => {
  const cache = cacheOf(1_000_000);
  // Each takes a cell for every 64 page numbers below its one page.
  const tables = Array.from({ length: 750 }, () => new PageTable(cache));
  for (const table of tables) file(table, 640_000);
  expect(tables.filter((table) => table.find(640_000) !== null)).toHaveLength(12);
  for (const table of tables) table.clear();
  expect(cache.bytes).toBe(0);
});

test("a very high page number takes no more than a low one", () => {
  const cache = cacheOf(10_000);
  const table = new PageTable(cache);
  const numbers = [5, 2 ** 31 - 1];
  const pages = numbers.map((number) => file(table, number));
  for (const [at, number] of numbers.entries()) expect(table.checked(number, 1)).toBe(pages[at]);
  table.clear();
  expect(numbers.map((number) => table.find(number))).toEqual([null, null]);
  expect(cache.bytes).toBe(0);
});
