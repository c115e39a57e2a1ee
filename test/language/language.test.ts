import { beforeAll, describe, test } from "vitest";
import { checkCase, graphFor } from "../support/language-check.ts";
import { languageFiles } from "../support/language-file.ts";

for (const { file, seed, cases } of languageFiles()) {
  describe.each([true, false])(`${file}, optimize: %s`, (optimize) => {
    let graph = null;
    beforeAll(() => {
      graph = graphFor(seed);
    });
    for (const languageCase of cases) {
      test(`line ${languageCase.line}: ${languageCase.title}`, () => checkCase(graph, languageCase, optimize));
    }
  });
}
