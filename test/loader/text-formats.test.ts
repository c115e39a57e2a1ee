import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../bench/lib/random-graph.ts";
import { GqlError } from "../../src/common/errors.ts";
import { convert, edge, node } from "./convert.ts";

const lines = (...values) => values.map((value) => JSON.stringify(value)).join("\n");
const graphml = (content, keys = "") =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<graphml>${keys}\n<graph>${content}</graph></graphml>`;

const NAME = "Zoë €";
const PAIR = [node("1", ["P"], { name: NAME }), node("2", ["P"]), edge("1", "2", ["K"], { w: 2.5 })];
const APOC = [
  { type: "node", id: "1", labels: ["P"], properties: { name: NAME } },
  { type: "node", id: "2", labels: ["P"] },
  { type: "relationship", label: "K", properties: { w: 2.5 }, start: { id: "1" }, end: { id: 2 } },
];
const RECORDS = [{ id: 1, name: NAME }, { id: 2 }];
const RECORD_NODES = [node("1", ["File"], RECORDS[0]), node("2", ["File"], RECORDS[1])];

const SAMPLES = [
  ["NDJSON", lines(...PAIR), PAIR],
  ["elements in an array", JSON.stringify(PAIR.toReversed(), null, 1), [PAIR[1], PAIR[0], PAIR[2]]],
  ["APOC's lines", lines(...APOC), PAIR],
  ["APOC's array", JSON.stringify(APOC, null, 1), PAIR],
  ["APOC's document", JSON.stringify({ rels: [APOC[2]], nodes: APOC.slice(0, 2) }), PAIR],
  [
    "APOC's document with ids for keys",
    JSON.stringify({ nodes: { 1: APOC[0], 2: APOC[1] }, rels: { 0: APOC[2] } }),
    PAIR,
  ],
  [
    "APOC's CSV",
    `"_id","_labels","name","_start","_end","_type","w"\n"1",":P","${NAME}",,,,\n"2",":P","",,,,\n,,,"1","2","K","2.5"\n`,
    PAIR,
  ],
  ["records in an array", JSON.stringify(RECORDS, null, 1), RECORD_NODES],
  ["records in lines", lines(...RECORDS), RECORD_NODES],
  ["records in a member", JSON.stringify({ data: RECORDS }), RECORD_NODES],
  [
    "node-link JSON",
    JSON.stringify({ links: [{ source: 1, target: 2, w: 2.5 }], graph: {}, nodes: RECORDS }, null, 1),
    [node("1", [], RECORDS[0]), node("2", [], RECORDS[1]), edge("1", "2", [], { w: 2.5 })],
  ],
  [
    "GraphML",
    graphml(
      `<node id="1" labels=":P"><data key="n">${NAME}</data></node>\n<edge source="1" target="2" label="K"><data key="w">2.5</data></edge>
      <node id="2"><data key="v">P</data></node>`,
      '<key id="n" for="node" attr.name="name"/><key id="w" for="edge" attr.type="double"/><key id="v" attr.name="labelV"/>',
    ),
    PAIR,
  ],
];

describe.each(SAMPLES)("%s", (_, text, elements) => {
  test.each([
    ["as it is", text],
    ["with a byte order mark", `\ufeff${text}`],
    ["in UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["in big-endian UTF-16 with no mark", Buffer.from(text, "utf16le").swap16()],
    ["in Windows-1252", Buffer.from(text.replace("€", "\x80"), "latin1")],
    ["with CRLF", text.replaceAll("\n", "\r\n")],
    ["with CR", text.replaceAll("\n", "\r")],
    ["between blank lines", `\n\n${text}\n\n`],
    ["with Ctrl-Z at its end", `${text}\n\x1a`],
    ["gzipped", gzipSync(text)],
  ])("reads %s", async (_, content) => expect((await convert(content)).elements).toEqual(elements));
});

test("damaged files are read, or refused with one of our errors", async () => {
  const random = seededRandom(15);
  const pieces = [...'<>/"{}[],:&\\\n', "null", "1e999", "\\ud800", "__proto__", "&#0;", '"_id"', "<node>", "<graph>"];
  const outcomes = new Set();
  for (let run = 0; run < Number(process.env.RUNS ?? 1000); run++) {
    const [, text] = SAMPLES[random(SAMPLES.length)];
    const at = random(text.length);
    const damaged = text.slice(0, at) + pieces[random(pieces.length)] + text.slice(at + random(8));
    const refused = (error) =>
      error instanceof GqlError ? "refused" : Promise.reject(new Error(damaged, { cause: error }));
    outcomes.add(await convert(damaged).then(() => "read", refused));
  }
  expect(outcomes).toEqual(new Set(["read", "refused"]));
});

test.each([
  ["positions", { nodes: [{ name: "a" }, { name: "a" }], links: [{ source: 1, target: 0 }] }, "1>0"],
  ["positions among ids", { nodes: [{ id: "a" }, { id: "b" }], links: [{ source: 1, target: 0 }] }, "b>a"],
  ["numbers that are ids", { nodes: [{ id: 1 }, { id: 0 }], edges: [{ source: 1, target: 0 }] }, "1>0"],
  ["names", { nodes: [{ name: "a" }, { name: "b" }], links: [{ source: "b", target: "a" }] }, "b>a"],
  ["from and to", { nodes: ["a", "b"], edges: [{ from: "b", to: "a" }] }, "b>a"],
  ["whole nodes", { nodes: [{ id: "a" }], links: [{ source: { id: "a" }, target: { id: "a" } }] }, "a>a"],
  ["tuples", { nodes: [{ id: [0, 1] }], links: [{ source: [0, 1], target: [0, 1] }] }, "[0,1]>[0,1]"],
])("links may name their nodes by %s", async (_, document, ends) => {
  const { elements } = await convert(JSON.stringify(document));
  const { source, target } = elements.at(-1);
  expect(`${source}>${target}`).toBe(ends);
  expect(elements.map(({ id }) => id)).toEqual(expect.arrayContaining([source, target]));
});

test("the dictionaries of NetworkX's edge lists become properties", async () => {
  expect(await convert(`a b {'w': 2.0, 'ok': True, 'says': "it's None", 'no': None}\nb c {}\n`)).toMatchObject({
    elements: [edge("a", "b", ["File"], { w: { $float64: 2 }, ok: true, says: "it's None" }), edge("b", "c", ["File"])],
    warnings: [],
  });
});

test("JSON keeps large integers, whole doubles and odd names exactly", async () => {
  const { elements } = await convert(
    '[{"a":9007199254740993,"b":1.0,"c":99999999999999999999,"d":{"$oid":"x"},"dc:date":"?"}]',
  );
  expect(elements[0].properties).toEqual({
    a: { $int64: "9007199254740993" },
    b: { $float64: 1 },
    c: { $numeric: "99999999999999999999" },
    d: { $struct: [["$oid", "x"]] },
    "dc:date": "?",
  });
});

test("records take the options that a CSV file does", async () => {
  const records = lines({ a: 1, b: 2, day: "01/02/2024", n: 7, left: 0 }, { a: 2, b: null });
  const query = "source=a&target=b&targetPrefix=p&types=day:DATE,n:STRING&dates=DMY&properties=day,n&missingNodes=skip";
  expect((await convert(records, query)).elements).toEqual([
    edge("1", "p2", ["File"], { day: { $date: "2024-02-01" }, n: "7" }),
    edge("2", "", ["File"]),
  ]);
});

test.each([
  ['[{"id":7}]', "label=L", node("7", ["L"], { id: 7 })],
  ['[{"id":7}]', "label=L&id=", node(null, ["L"], { id: 7 })],
  ['[{"from":1,"to":2}]', "label=L", edge("1", "2", ["L"])],
])("the names in %s say what the records are, with %s", async (content, query, element) => {
  expect((await convert(content, query)).elements).toEqual([element]);
});

test("a whole graph takes a prefix, a label and types", async () => {
  const file = graphml('<node id="a"><data key="n">7</data></node><edge id="e" source="a" target="a"/>');
  expect((await convert(file, "idPrefix=p&label=L&types=n:INT64")).elements).toEqual([
    node("pa", ["L"], { n: 7 }),
    edge("pa", "pa", [], {}, "pe"),
  ]);
});

test("GraphML's types, defaults and lists are applied", async () => {
  const keys = `<key id="b" attr.type="boolean"><default>0</default></key><key id="i" for="node" attr.type="long"/>
    <key id="l" for="node" attr.type="string" attr.list="int"/><key id="d0" for="node" attr.name="label"/>`;
  const content = `<node id="a"><data key="i"> 9007199254740993 </data><data key="l">[1, 2]</data>
    <data key="d0"><![CDATA[<a>]]> &amp; b</data></node><node id="b"><data key="b">True</data></node>`;
  expect((await convert(graphml(content, keys))).elements).toEqual([
    node("a", [], { b: false, i: { $int64: "9007199254740993" }, l: [1, 2], label: "<a> & b" }),
    node("b", [], { b: true }),
  ]);
});

test("GraphML is read in the encoding that it declares", async () => {
  const file = graphml('<node id="\xcc\xee\xf1\xea\xe2\xe0"/>').replace("UTF-8", "windows-1251");
  expect((await convert(Buffer.from(file, "latin1"))).elements).toEqual([node("Москва")]);
});

test.each([
  [
    graphml('<edge id="0" source="a" target="b"/><edge id="0" source="b" target="a"/>'),
    { id: null, properties: { id: "0" } },
    /ids repeat/,
  ],
  [graphml('<edge source="a" target="b" directed="false"/>'), { source: "a" }, /undirected/],
  [graphml('<node id="g"><graph><node id="g::a"/></graph></node>'), { id: "g::a" }, /flattened/],
  [
    graphml('<node id="a"><data key="y"><y:Shape><y:NodeLabel>A</y:NodeLabel></y:Shape></data></node>'),
    { properties: { label: "A" } },
    /yEd/,
  ],
  ['{"directed":false,"nodes":[{"id":"a"}],"links":[]}', { id: "a" }, /undirected/],
  ['{"total":1,"items":[{"id":"a"}]}', { id: "a" }, /left out: total/],
  ['[{"day":"2024-01-02"}]', { properties: { day: "2024-01-02" } }, /types=day:DATE/],
])("what file %# loses or changes is warned of", async (content, first, warning) => {
  const { elements, warnings } = await convert(content);
  expect(elements[0]).toMatchObject(first);
  expect(warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  ['<!DOCTYPE graphml [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>\n<graphml>&b;</graphml>', /Line 1 declares XML entities/],
  ['<!DOCTYPE graphml [<!ENTITY a SYSTEM "other.xml">]><graphml>&a;</graphml>', /declares XML entities/],
  [graphml('<node id="&a;"/>'), /Line 3 is not valid XML: undefined entity/],
  [graphml("<a>".repeat(200_000)), /Line 3 nests tags more than 100 deep/],
  [`[{"a":${"[".repeat(200_000)}`, /Line 1 nests values more than 100 deep/],
  [graphml('<node id="a">').slice(0, -18), /not valid XML: unclosed tag/],
  [graphml("<node/>"), /Line 3 has a node with no id/],
  [graphml("<hyperedge/>"), /hyperedge/],
  [graphml('<node id="a"><data key="i">x</data></node>', '<key id="i" attr.type="int"/>'), /Line 3: "x" .* not INT64/],
  ['<?xml version="1.0"?><gexf/>', /not GraphML/],
  ['[{"a":1},\n{"a":NaN}]', /Line 2 is not valid JSON/],
  ['[{"a":1},\n{"a":2}', /stops in the middle/],
  ['[{"a":1},\n7]', /Line 2 has a value that is not a JSON object/],
  ['{"a":[{"x":1}],"b":[{"x":1}]}', /several lists/],
  ['{"a":{"0":1},"b":{"0":2}}', /no list of records/],
  ['{"nodes":[{"id":1}],"links":[{"source":1}]}', /edge with no target/],
  [gzipSync("id,name\n1,a\n").subarray(0, 20), /cut short/],
  ["PK\x03\x04", /compressed file/],
  ["a b {}\nb c {'at': date(2024, 1, 2)}\n", /Line 2: .* not a dictionary of plain values/],
  ['{"format":"durable-gql backup","version":1}\n{"mark":"0","end":true}', /is a backup/],
  ["a b c\nd e f\n", /Nothing says what the rows are/],
])("refusal %#", async (content, message) => {
  await expect(convert(content)).rejects.toMatchObject({
    code: "bad_request",
    message: expect.stringMatching(message),
  });
});

test("the whole of a CSV file settles its types and its quoting", async () => {
  const { elements, warnings } = await convert(
    `id\tv\tnote\n${"1\t5\tpadding\n".repeat(50_000)}2\t2.5\t"a\n3\t1\tb"\n`,
  );
  expect([elements[0].properties.v, elements.at(-1).properties.note]).toEqual([{ $float64: 5 }, 'b"']);
  expect(warnings).toEqual([expect.stringContaining("quote=none")]);
});
