import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

/** 400 people in 8 towns, who each know four others. `age` and `plain` have no index. */
const graph = new MemoryGraph();
for (const statement of [
  "FOR id IN GENERATE_ARRAY(0, 7) INSERT (:Town {id: id, name: 't' || CAST(id AS STRING)})",
  `FOR id IN GENERATE_ARRAY(0, 399) MATCH (t:Town {id: MOD(id, 8)})
    INSERT (:Person {_id: CAST(id AS STRING), id: id, name: 'p' || CAST(id AS STRING), age: MOD(id, 50), plain: id})-[:LivesIn]->(t)`,
  `MATCH (a:Person) FOR d IN [1, 2, 3, 4] MATCH (b:Person {id: MOD(a.id * 7 + d * d, 400)})
    INSERT (a)-[:Knows {since: 2000 + d}]->(b)`,
  "CREATE INDEX by_id ON Person (id)",
  "CREATE INDEX by_name ON Person (name)",
]) {
  graph.query(statement);
}

/** Estimates are left out, and unnamed slots numbered afresh, so that only a change of plan shows. */
function planOf(query: string) {
  const lines = graph.query(`EXPLAIN ${query}`).rows.map(([line]) => line.replace(/ {2}\[estimated [^\]]*\]$/, ""));
  const slots = [...new Set(lines.join().match(/#\d+/g))];
  return lines.join("\n").replace(/#\d+/g, (slot) => `#${slots.indexOf(slot) + 1}`);
}

// A file is blocks of a comment, a query, `----` and its plan. `npx vitest run -u test/planner` rewrites the plans.
test.each(globSync("plans/*.plan", { cwd: import.meta.dirname }).sort())("%s", async (file) => {
  const path = join(import.meta.dirname, file);
  const blocks = readFileSync(path, "utf8").trim().split("\n\n");
  const heads = blocks.map((block) => block.split("\n----")[0]);
  const rendered = heads.map((head) => `${head}\n----\n${planOf(head.replace(/^#.*\n/gm, ""))}\n`);
  await expect(rendered.join("\n")).toMatchFileSnapshot(path);
});
