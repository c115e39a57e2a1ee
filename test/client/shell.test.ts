import fc from "fast-check";
import stringWidth from "string-width";
import { describe, expect, test } from "vitest";
import { cellText } from "../../src/cli/shell/cells.ts";
import { complete } from "../../src/cli/shell/completion.ts";
import { EntryReader, historyLines } from "../../src/cli/shell/input.ts";
import { box, records } from "../../src/cli/shell/table.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

function read(text, dialect = undefined) {
  const reader = new EntryReader();
  const entries = text.split("\n").flatMap((line) => [...reader.read(line, dialect)]);
  return [...entries.map(({ text, name, operand }) => (name === undefined ? text : [name, operand])), reader.pending];
}

describe("input", () => {
  test.each([
    ["MATCH (a)--(b) RETURN 1; -- it's; over\n/* ; */;RETURN 'a;", ["MATCH (a)--(b) RETURN 1", "RETURN 'a;\n"]],
    ["\\use snb;", [["use", "snb"], ""]],
    ["\\use `my-graph` ; RETURN 1; \\q;", [["use", "my-graph"], "RETURN 1", ["q", undefined], ""]],
    ["\\use snb -- it's; a comment", [["use", "snb"], ""]],
    ["/* a\nb */\n\\timing", [["timing", undefined], ""]],
    ["RETURN '''\n\\use x;\n''';", ["RETURN '''\n\\use x;\n'''", ""]],
    ["CYPHER MATCH (a) -- (b) RETURN 1; RETURN 2 -- no;", ["CYPHER MATCH (a) -- (b) RETURN 1", " RETURN 2 -- no;\n"]],
  ])("%j", (text, entries) => {
    expect(read(text)).toEqual(entries);
  });

  test.each([
    "-- first\nRETURN 1 AS a, // it's */ one\n   2 AS b # two\n",
    "RETURN 'a  b\n   -- c' AS text",
    "SELECT '''a\n\n  b''' AS text,\n r'\\d' AS pattern",
    "SELECT r'''a\\\n  b''' AS text",
  ])("the history's form of %j gives the same answer", (statement) => {
    const graph = new MemoryGraph();
    const lines = historyLines(statement.trim(), undefined);
    const [recalled, pending] = read(lines.join("\n"));
    expect([lines.length, pending]).toEqual([statement.includes("r'''") ? 2 : 1, ""]);
    expect(graph.query(recalled).rows).toEqual(graph.query(statement).rows);
  });
});

const column = (name, type = "STRING") => ({ name, type });
const screen = (width) => ({ width, dim: (text) => text });
const ada = { kind: "node", id: "a", labels: ["Person"], properties: { name: "Ada" } };

describe("layout", () => {
  test.each([
    [null, "STRING", "NULL"],
    ["NULL", "STRING", "'NULL'"],
    ["'NULL'", "STRING", "'\\'NULL\\''"],
    ["", "STRING", "''"],
    ["it's ", "ANY", "'it\\'s '"],
    ["a\u001b[2J\n\u009b", "STRING", "'a\\x1b[2J\\n\\x9b'"],
    ["a\u202eb", "STRING", "a\\u202eb"],
    [ada, "NODE", "(:Person {name: 'Ada'})"],
    [{ ...ada, properties: {} }, "NODE", "(:Person {_id: 'a'})"],
    [{ a: ["x", null] }, "JSON", '{"a":["x",null]}'],
    [Array(9).fill(0), "ARRAY<INT64>", "[0, 0, 0, 0, 0, 0, 0, 0, … 9 items]"],
  ])("%j of type %s is shown as %s", (value, type, text) => {
    expect(cellText(value, type, false)).toBe(text);
  });

  test("the widest text gives way, between whole characters, and numbers do not", () => {
    const rows = [
      ["東京特許許可局の局長", "9007199254740993", "👩‍👩‍👧"],
      ["Zoe\u0308", null, "ok"],
    ];
    expect(box([column("name"), column("n", "INT64"), column("who")], rows, screen(44))).toEqual({
      isClipped: true,
      text: `┌──────────────┬──────────────────┬────────┐
│ name         │ n                │ who    │
│ STRING       │ INT64            │ STRING │
├──────────────┼──────────────────┼────────┤
│ 東京特許許…  │ 9007199254740993 │ 👩‍👩‍👧     │
│ Zoe\u0308          │             NULL │ ok     │
└──────────────┴──────────────────┴────────┘
`,
    });
  });

  test("a path that is too wide keeps only the names of its nodes", () => {
    const long = { ...ada, properties: { bio: "x".repeat(99), name: "Ada" } };
    const knows = { kind: "edge", id: "e", labels: ["Knows"], source: "a", target: "b", properties: { since: 2020 } };
    const path = { kind: "path", elements: [long, knows, { ...ada, id: "b", properties: { age: 3 } }] };
    expect(box([column("p", "PATH")], [[path]], screen(70))).toEqual({
      isClipped: true,
      text: expect.stringContaining("│ (:Person {name: 'Ada'})-[:Knows]->(:Person {_id: 'b'}) "),
    });
  });

  test("records hold whole values, and nodes' ids", () => {
    expect(records([column("p", "NODE"), column("名前")], [[ada, "x".repeat(30)]], screen(20), 4)).toBe(
      `── 5 ──\np    │ (:Person {_id: 'a', name: 'Ada'})\n名前 │ ${"x".repeat(30)}\n`,
    );
  });

  test("whatever the text, a box's lines are equally wide, fit the screen and hold no control character", () => {
    const unit = fc.constantFrom(..."a 語😀\u0301\u200d\u001b\t\r\u0085\u202e\u2028ｱ", "👩‍👩‍👧", "🇳🇴", "❤️", "क्षि");
    const text = fc.string({ unit, maxLength: 40, size: "max" });
    const table = fc.array(fc.tuple(text, text, text), { minLength: 1, maxLength: 4 });
    const property = fc.property(table, fc.integer({ min: 40, max: 120 }), ([names, ...rows], width) => {
      const columns = names.map((name) => column(name));
      const lines = box(columns, rows, screen(width)).text.trimEnd().split("\n");
      const widths = new Set(lines.map((line) => stringWidth(line)));
      expect([widths.size, Math.max(...widths) <= width]).toEqual([1, true]);
      expect(lines.join("")).not.toMatch(/[\p{Cc}\u202e\u2028]/u);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe("completion", () => {
  const typed = (...names) => names.map((name) => ({ name, type: "STRING" }));
  const schema = {
    labels: [
      { name: "Person", kind: "node", properties: typed("name", "last seen") },
      { name: "Pet Shop", kind: "node", properties: typed("notes") },
      { name: "Pets", kind: "edge", properties: [] },
      { name: "Odd\u001b", kind: "edge", properties: [] },
    ],
    properties: typed("name", "last seen", "notes"),
  };
  const session = { schema: async () => schema, client: { listGraphs: async () => ["snb", "my-graph"] } };

  test.each([
    ["mat", ["match"]],
    ["MATCH (n) RETU", ["RETURN"]],
    ["RETURN ARRAY_LEN", ["ARRAY_LENGTH("]],
    ["CALL pager", ["PageRank("]],
    ["CALL db.la", ["db.labels("]],
    ["MATCH (n:pe", ["Person", "`Pet Shop`"]],
    ["MATCH (n:Person|`Pet S", ["`Pet Shop`"]],
    ["MATCH (n)-[:", ["Pets", "`Odd\\x1b`"]],
    ["MATCH (p:Person)\nRETURN p.n", ["name"]],
    ["MATCH (p) RETURN p.n", ["name", "notes"]],
    ["MATCH (p:Person {name: 'x', l", ["`last seen`"]],
    ["MATCH (p:Person {name: upp", ["upper("]],
    ["SELECT * FROM Per", ["Person"]],
    ["USE m", ["`my-graph`"]],
    ["RETURN 'a\nmat", []],
    ["RETURN 1 -- mat", []],
    ["\\u", ["\\use "]],
    ["\\use m", ["my-graph"]],
    ["\\d pers", ["Person"]],
    ["\\timing o", ["off", "on"]],
  ])("%j offers %j", async (text, candidates) => {
    const lineStart = text.lastIndexOf("\n") + 1;
    const [found, replaced] = await complete(session, text.slice(0, lineStart), text.slice(lineStart));
    expect(found).toEqual(candidates);
    expect(text.endsWith(replaced)).toBe(true);
  });
});
