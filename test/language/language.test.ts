import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, test } from "vitest";
import { checkCase, graphFor } from "../support/language-check.ts";
import { parseLanguageFile } from "../support/language-file.ts";

for (const file of globSync("**/*.gqltest", { cwd: import.meta.dirname }).sort()) {
  const { seed, cases } = parseLanguageFile(readFileSync(join(import.meta.dirname, file), "utf8"));
  describe(file, () => {
    let graph = null;
    beforeAll(() => {
      graph = graphFor(seed);
    });
    for (const languageCase of cases) {
      test(`line ${languageCase.line}: ${languageCase.title}`, () => checkCase(graph, languageCase));
    }
  });
}
