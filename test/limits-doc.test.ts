import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../src/common/limits.ts";

test("docs/limits.md lists every limit", () => {
  const page = readFileSync(new URL("../docs/limits.md", import.meta.url), "utf8");
  expect(Object.keys(DEFAULT_LIMITS).filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
