import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../src/common/limits.ts";

const UNITS = { KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30, MB: 1e6, s: 1000 };

function amountOf(text) {
  const [number, unit] = text.trim().split(" ");
  return Number(number.replaceAll(",", "")) * (UNITS[unit] ?? 1);
}

test("docs/limits.md gives every limit's default", () => {
  const page = readFileSync(new URL("../docs/limits.md", import.meta.url), "utf8");
  const documented = [...page.matchAll(/^\| (`[^|]+)\|([^|]+)\|/gm)].flatMap(([, names, amounts]) =>
    names.match(/\w+/g).map((name, index) => [name, amountOf(amounts.split(";")[index])]),
  );
  expect(Object.fromEntries(documented)).toEqual(DEFAULT_LIMITS);
});
