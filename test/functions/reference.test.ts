import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { functionReference, REFERENCE_FILE } from "../../scripts/function-reference.ts";

test("docs/functions.md is what `npm run docs:functions` writes", () => {
  expect(readFileSync(REFERENCE_FILE, "utf8")).toBe(functionReference());
});
