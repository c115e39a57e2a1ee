import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { prepare } from "../../src/engine/index.ts";
import { languageFiles } from "../support/language-file.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { DESCRIPTOR_SET } from "../support/protos.ts";

const PAGES = ["gql.md", "algorithms.md", "cypher.md", "sql.md", "protos.md", "privacy.md"];

describe.each(PAGES)("the examples of docs/%s", (page) => {
  const text = readFileSync(new URL(`../../docs/${page}`, import.meta.url), "utf8");
  const examples = [...text.matchAll(/^```(?:gql|sql|cypher)\n(.*?)^```/gms)].map(([, query]) => query);

  test.each(examples)("%s", (query) => {
    const graph = MemoryGraph.fromSeed("fingraph").registerProtos(DESCRIPTOR_SET);
    const { rows, warnings } = graph.query(query);
    expect(warnings).toEqual([]);
    if (!prepare(query, undefined, graph.limits).writes && !query.startsWith("ASSERT")) expect(rows).not.toEqual([]);
  });

  test("every run of keywords that the page shows as code is in a test's query that parses", () => {
    const prose = text.split("## Not supported")[0].replace(/^```.*?^```/gms, "");
    const forms = prose.match(/`[^`]+`/g).flatMap((code) => code.match(/\b[A-Z_]+[A-Z](?: [A-Z_]+[A-Z])*\b/g) ?? []);
    const parsed = languageFiles()
      .flatMap(({ cases }) => cases)
      .filter(({ expected }) => expected?.code !== "syntax_error" && expected?.code !== "unsupported")
      .map(({ query }) => query);
    const corpus = [...parsed, ...examples].join(" ; ").replace(/\s+/g, " ").toUpperCase();
    expect(forms.length).toBeGreaterThan(10);
    expect([...new Set(forms)].filter((form) => !new RegExp(`\\b${form}\\b`).test(corpus))).toEqual([]);
  });
});
