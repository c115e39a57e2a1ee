import { expect, test } from "vitest";
import { read } from "./read.ts";

const BY_POSITION = "label=E&source=1&target=2";
const ends = ({ elements }) =>
  elements.flatMap(({ kind, source, target }) => (kind === "edge" ? `${source}>${target}` : []));

test.each([
  ["spaces", "1 2\n3  4 \n"],
  ["spaces and tabs", " 1\t2\n3 4\n"],
  ["comments", "# Edges: 2\n# one, two\n1\t2\n# more\n3\t4\n"],
  ["comments and spaces", "% directed graph\n% 2 4\n1 2\n% later\n3 4\n"],
  ["names in a comment", "# A graph\n# FromNodeId\tToNodeId\n1\t2\n3\t4\n"],
  ["a size line", "%%MatrixMarket matrix coordinate real general\n4 4 2\n1 2 .5\n3 4 1e-3\n"],
  ["dictionaries", "1 2 {'a': 1, 'b': 2}\n3 4 {'a': 3, 'b': 4}\n"],
  ["double colons", "1::2::a, b\n3::4::c, d\n"],
  ["a header", "fromNode toNode\n1 2\n3 4\n"],
])("an edge list with %s keeps every edge", async (_, body) => {
  expect(ends(await read(body, BY_POSITION))).toEqual(["1>2", "3>4"]);
});

test.each([
  ["its numbers", "oak,elm,3\nash,fir,4\n", []],
  ["an end that comes again", "oak,elm\nelm,fir\n", []],
  ["ends that are stored", "oak,elm\nash,fir\n", ["oak", "elm"]],
  ["its dates", "oak,elm,2024-01-02\nash,fir,2024-01-03\n", []],
])("a first edge is known for data by %s", async (_, body, stored) => {
  const result = await read(body, BY_POSITION, { stored });
  expect(ends(result)[0]).toBe("oak>elm");
  expect(result.warnings).toEqual([expect.stringMatching(/Line 1 was read as data.*header=true/)]);
});

test.each([
  ["oak,elm\nash,fir\n", ["oak", "elm"], true],
  ["USA,Peru\nChad,Mali\n", ["USA", "Peru"], true],
  ["P1,x\nP2,Y\n", ["P1", "x"], true],
  ["item,1,2,3\nnail,7,8,9\n", ["item", "1", "2", "3"], true],
  ["land,2019,2020\nOz,7,8\n", ["land", "2019", "2020"], true],
  ["name,2019\nOz,7\n", ["name", "2019"], false],
  ["town,2020-01-01\nEly,7\n", ["town", "2020-01-01"], false],
  ["town,river\nEly,Ouse\n", ["town", "river"], false],
  ["#,Name\n1,Ivy\n", ["#", "Name"], false],
  ["# of rooms,town\n1,Ely\n", ["# of rooms", "town"], false],
  ["#;cost\n1;1,5\n", ["#", "cost"], false],
  ["% done\tcost\n1\t0,5\n", ["% done", "cost"], false],
  ["# Made on Monday\nname,age\nIvy,3\n", ["name", "age"], false],
  ["full name\nIvy Moss\n", ["full name"], false],
])("%j has the header %j, and a warning only if that is in doubt", async (body, names, isInDoubt) => {
  const { columns, warnings, elements } = await read(body);
  expect([columns.map(({ name }) => name), elements.length]).toEqual([names, 1]);
  expect(warnings).toEqual(isInDoubt ? [expect.stringContaining("header=false")] : []);
});

test("a first row of stored nodes above numbers is neither dropped nor guessed at", async () => {
  await expect(read("oak,elm\n1,2\n", BY_POSITION, { stored: ["oak", "elm"] })).rejects.toThrow(/looks like data/);
});

test("values that start as comments do are rows", async () => {
  expect(ends(await read("#a,#b\n#c,d\ne,#f\n", `${BY_POSITION}&header=false`))).toEqual(["#a>#b", "#c>d", "e>#f"]);
});

test.each([
  ["7,Ely\n", ""],
  ["n,town\n7,Ely\n", "&header=true"],
  ["id,name\n7,Ely\n", ""],
])("columns names the columns of %j", async (body, more) => {
  const { elements } = await read(body, `label=T&columns=id,name&id=id${more}`);
  expect(elements).toMatchObject([{ id: "7", properties: { id: 7, name: "Ely" } }]);
});

test.each([
  ["", {}],
  ['since,"a, b"', { since: 3, "a, b": "x" }],
  ["boss", { boss: 2 }],
])("properties=%s keeps only those", async (kept, properties) => {
  const query = `label=E&source=id&target=boss&properties=${kept}`;
  expect((await read('id,boss,name,since,"a, b"\n1,2,Ivy,3,x', query)).elements[0].properties).toEqual(properties);
});

test.each(["Source,Target", "from,to", "src,dst"])(
  "%s make edges, unless a label alone has made nodes of them",
  async (names) => {
    const body = `${names},w\na,b,1`;
    expect((await read(body, "")).elements).toMatchObject([{ source: "a", target: "b", properties: { w: 1 } }]);
    expect(ends(await read(body, "label=E&missingNodes=create"))).toEqual(["a>b"]);
    expect(await read(body, "label=N")).toMatchObject({
      elements: [{ kind: "node" }],
      warnings: [expect.stringContaining(`source=${names.replace(",", " target=")}`)],
    });
  },
);

test("missingNodes=create makes each unknown end once, with its side's label", async () => {
  const query = "label=E&missingNodes=create&sourceLabel=S&targetLabel=T&targetPrefix=t";
  const { elements, rows } = await read("from,to\na,b\na,c\nd,b", query, { stored: ["tc"] });
  const nodes = elements.filter(({ kind }) => kind === "node").map(({ id, labels }) => `${id}:${labels}`);
  expect([nodes, rows]).toEqual([["a:S", "tb:T", "d:S"], 3]);
});

test("missingNodes=skip counts empty and unknown ends, and lists the first lines", async () => {
  const body = `from,to\na,a\na,\n\\N,a\n${"a,z\n".repeat(5)}`;
  const result = await read(body, "missingNodes=skip&sourcePrefix=p&targetPrefix=p", { stored: ["pa", "p"] });
  expect([ends(result), result.rowsSkipped]).toEqual([["pa>pa"], 7]);
  expect(result.warnings).toEqual([expect.stringMatching(/^7 edges .* lines 3, 4, 5, 6, 7 and more/)]);
});

test("missingNodes applies to NDJSON too", async () => {
  const line = '{"kind":"edge","source":"a","target":"a"}';
  const { elements } = await read(line, "missingNodes=create", { contentType: "application/x-ndjson" });
  expect(elements.map(({ kind }) => kind)).toEqual(["node", "edge"]);
});

test("Neptune's headers need no options", async () => {
  const nodes = await read(
    "~id,~label,a\\:b:Int(single),l:String(set)[],at:Date\nv,A;B,1,x\\;y;z,2024-01-02T03:04:05Z",
    "",
  );
  expect(nodes).toMatchObject({ warnings: [], elements: [{ id: "v", labels: ["A", "B"] }] });
  expect(nodes.elements[0].properties).toEqual({
    "a:b": 1,
    l: ["x;y", "z"],
    at: { $timestamp: "2024-01-02T03:04:05Z" },
  });
  expect((await read("~id,~from,~to,~label\ne,v,w,K", "")).elements).toEqual([
    { kind: "edge", id: "e", labels: ["K"], source: "v", target: "w", properties: {} },
  ]);
});

test("what a neo4j-admin header has in braces is applied, or warned of", async () => {
  const header = '"k:ID{label:Town, id-type:string}",at:datetime{timezone:Asia/Tokyo},t:time{timezone:+01:00},p:point';
  const { elements, warnings } = await read(`${header}\n7,2024-01-01T09:00,10:00:00,{x:1}`, "");
  expect(elements).toMatchObject([
    { labels: ["Town"], properties: { k: "7", at: { $timestamp: "2024-01-01T00:00:00Z" }, p: "{x:1}" } },
  ]);
  expect(warnings).toEqual([
    expect.stringMatching(/timezone:\+01:00 was not applied/),
    expect.stringMatching(/point was not/),
  ]);
});

test.each(['"Open', '"Half" done', '"Open\n0\t12"'])(
  "in a tab-separated file, the quote of %j is text",
  async (title) => {
    const { elements, warnings } = await read(`id\ttitle\n1\t${title}\n2\t"Whole"\n`);
    expect(elements.at(0).properties.title).toBe(title.split("\n")[0]);
    expect(elements.at(-1).properties.title).toBe('"Whole"');
    expect(warnings).toEqual([expect.stringContaining("quote=none")]);
  },
);

test.each(["\t", ", "])("backslashes before quotes are found after the delimiter %j", async (delimiter) => {
  const { elements } = await read(`id${delimiter}title\n1${delimiter}"a \\"b\\""\n`);
  expect(elements).toMatchObject([{ properties: { title: 'a "b"' } }]);
});

test("with no header, a decimal comma is not taken for the delimiter", async () => {
  expect(await read("Ely;1,5\nHull;0,25\n", "label=T&columns=name,v")).toMatchObject({
    elements: [{ properties: { name: "Ely", v: 1.5 } }, {}],
    warnings: [expect.stringContaining("Add delimiter=, if")],
  });
});

test("a quoted line break in a tab-separated file is still one field", async () => {
  expect((await read('id\ttitle\n1\t"a\nb"\n')).elements).toMatchObject([{ properties: { title: "a\nb" } }]);
});

test("between commas, a quote that takes in whole rows gives a warning", async () => {
  expect((await read('id,title\n1,"Open\n2,12"\n')).warnings).toEqual([expect.stringMatching(/Line 2.*quote=none/)]);
});

test.each([
  [`id\tname\n${"1\tpadding\n".repeat(60_000)}2\t"a\n3\tb"\n`, "label=T", /quote=none/],
  ["from,to\na,", "label=E&missingNodes=create", /missingNodes=skip/],
  ["n,town\n7,Ely", "label=T&columns=id,name", /header=true/],
  ["a:b\nc:d", BY_POSITION, /delimiter=/],
  ["1,2\n3,4", "label=T&id=id&header=false", /columns=/],
  ["1,2\n3,4", "", /source=1 target=2 missingNodes=create/],
])("refusal %# names the option that mends it", async (body, query, hint) => {
  await expect(read(body, query)).rejects.toMatchObject({ code: "bad_request", hint: expect.stringMatching(hint) });
});

test("a row with far too many fields is refused, even if most are empty", async () => {
  const body = `id,name\n${"1,a\n".repeat(300)}2,b${",".repeat(200_000)}lost${",".repeat(9)}`;
  await expect(read(body)).rejects.toMatchObject({ place: { line: 302 } });
});

test.each([
  "missingNodes=maybe",
  "quote=single",
  "escape=ab",
  "escape=,",
  "columns=",
  "properties=nmae",
  "preamble=true",
])("%s is refused", async (option) =>
  expect(read("id,name\n1,a", `label=T&${option}`)).rejects.toMatchObject({ code: "bad_request" }),
);
