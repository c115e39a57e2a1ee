import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { prepare } from "../../src/engine/index.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

describe.each(["gql.md", "sql.md"])("the examples of docs/%s", (page) => {
  const text = readFileSync(new URL(`../../docs/${page}`, import.meta.url), "utf8");
  const examples = [...text.matchAll(/^```(?:gql|sql)\n(.*?)^```/gms)].map(([, query]) => query);

  test.each(examples)("%s", (query) => {
    const graph = MemoryGraph.fromSeed("fingraph");
    const { rows, warnings } = graph.query(query);
    expect(warnings).toEqual([]);
    if (!prepare(query, undefined, graph.limits).writes) expect(rows).not.toEqual([]);
  });
});
