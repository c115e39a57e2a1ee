import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

test.each(["search.md", "vectors.md"])(
  "the examples of docs/%s, run in order, give the rows in their comments",
  (page) => {
    const text = readFileSync(new URL(`../../docs/${page}`, import.meta.url), "utf8");
    const examples = [...text.matchAll(/^```(?:gql|cypher)\n(.*?)^```/gms)].map(([, query]) => query);
    const graph = new MemoryGraph();
    expect(examples.length).toBeGreaterThan(5);
    for (const query of examples) {
      const { rows, warnings } = graph.query(query);
      const shown = [...query.matchAll(/^(?:--|\/\/) (.*)$/gm)].map(([, row]) => row);
      expect([rows.map((row) => row.join(", ")), warnings], query).toEqual([shown, []]);
    }
  },
);
