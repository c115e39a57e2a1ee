import { expect, test } from "vitest";
import { read } from "./read.ts";

const CLEAN = 'id,name,height,note\n1,Zoë,1.62,"a, ""b""\nc"\n2,Renée €,1.75,\n';
const OPTIONS = "label=Person&id=id";
const PEOPLE = [
  { kind: "node", id: "1", labels: ["Person"], properties: { id: 1, name: "Zoë", height: 1.62, note: 'a, "b"\nc' } },
  { kind: "node", id: "2", labels: ["Person"], properties: { id: 2, name: "Renée €", height: 1.75 } },
];

const delimited = (delimiter) => CLEAN.replace(/,(?! )/g, delimiter);
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["as it is", CLEAN],
  ["with a byte order mark", `\ufeff${CLEAN}`],
  ["in UTF-16", utf16(`\ufeff${CLEAN}`)],
  ["in big-endian UTF-16 with no mark", utf16(CLEAN).swap16()],
  ["in Windows-1252", Buffer.from(CLEAN.replace("€", "\x80"), "latin1")],
  ["with CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["with CR", CLEAN.replaceAll("\n", "\r")],
  ["with no last line end", CLEAN.trimEnd()],
  ["with tabs", delimited("\t")],
  ["with pipes", delimited("|")],
  ["with semicolons and decimal commas", delimited(";").replaceAll(".", ",")],
  ["with Excel's sep line", `sep=;\n${delimited(";")}`],
  ["under a title", `Staff list,,,\nas of Monday\n\n${CLEAN}`],
  ["under comments", `# Staff, "as of" Monday\n#\n% 2 rows\n${CLEAN}`],
  ["with a comment between its rows", CLEAN.replace("\n2", "\n# the next is new\n2")],
  ["with a space after each comma", delimited(", ")],
  ["with backslashes before its quotes", CLEAN.replace('""b""', '\\"b\\"')],
  ["with \\N for nothing", CLEAN.replace("1.75,", "1.75,\\N")],
  ["with Ctrl-Z at its end", `${CLEAN}\x1a`],
  ["with empty rows", `\n${CLEAN.replace("\n2", "\n,,,\n\n2")}\n\n`],
  ["with spaces in its header", CLEAN.replace("id,name", " id , name")],
  ["with its header again", CLEAN.replace("\n2", "\nid,name,height,note\n2")],
  ["with a delimiter after each row", 'id,name,height,note,\n1,Zoë,1.62,"a, ""b""\nc",\n2,Renée €,1.75,,\n'],
])("a file %s gives the same graph, however it is cut up", async (_, body) => {
  for (const chunkSize of [1, 3, 4096]) expect((await read(body, OPTIONS, { chunkSize })).elements).toEqual(PEOPLE);
});

test("options override types and settle what is ambiguous", async () => {
  const { elements } = await read(
    'Zip Code;day;price;tags\n1234;01/02/2024;1.234;"1;2"',
    "label=T&types=zip code:STRING,4:INT64[]&dates=MDY&decimal=comma",
  );
  expect(elements[0].properties).toEqual({
    "Zip Code": "1234",
    day: { $date: "2024-01-02" },
    price: 1234,
    tags: [1, 2],
  });
});

test("edges take columns by position, and prefixes", async () => {
  const { elements } = await read(
    "P.id|P.id|since\n1|2|2020",
    "label=KNOWS&source=1&target=2&sourcePrefix=p&targetPrefix=q",
  );
  expect(elements).toMatchObject([
    { kind: "edge", labels: ["KNOWS"], source: "p1", target: "q2", properties: { since: 2020 } },
  ]);
});

test("headers of neo4j-admin import need no options", async () => {
  const nodes = await read("key:ID(Film),year:int,tags:string[],skip:IGNORE,:LABEL\nm1,1999,a;b,x,Film;Classic", "");
  expect(nodes.elements).toEqual([
    {
      kind: "node",
      id: "Film:m1",
      labels: ["Film", "Classic"],
      properties: { key: "m1", year: 1999, tags: ["a", "b"] },
    },
  ]);
  const edges = await read(":START_ID,role,:END_ID(Film),:TYPE\na1,Lead,m1,ACTED_IN", "");
  expect(edges.elements).toMatchObject([
    { labels: ["ACTED_IN"], source: "a1", target: "Film:m1", properties: { role: "Lead" } },
  ]);
});

test.each([
  ["id,v\na,1\nb,#DIV/0!\nc,2", /"#DIV\/0!" on line 3/],
  ["id,v\na,$1.50\nb,$2", /"\$1.50" on line 2/],
  ["id:ID,v\n1.0,a\n2.0,b", /ids in column 1 end in .0/],
])("a doubtful reading of %j comes with a warning", async (body, warning) => {
  expect((await read(body, "label=T&id=id")).warnings).toContainEqual(expect.stringMatching(warning));
});

test("a repeated name loses no column", async () => {
  const { elements, warnings } = await read("a,a\nX,Y");
  expect(elements[0].properties).toEqual({ a: "X", a_2: "Y" });
  expect(warnings).toHaveLength(1);
});

test.each([
  ["k,day\nx,01/02/2024", "label=T", /Line 2.*day or its month/],
  ["k;price\nx;1,234", "label=T", /Line 2.*decimal comma/],
  ['k,v\nx,"a\nb"\nx,y,z\nx,y', "label=T", /Line 4 has 3 fields/],
  ['k,v\nx,y\nx,"open\n', "label=T", /Line 3 has a quote that is never closed/],
  ["k,v\n,y", "label=T&id=k", /Line 2 has no id/],
  ["k,v:int\nx,many", "label=T", /Line 2: "many" in the column v is not INT64/],
  [`k,v\n${"padding,1\n".repeat(60_000)}x,01234`, "label=T", /Line 60002: "01234" .* first rows/],
  ["k,v\n1,2\nTotal,2", "label=T", /Line 3 looks like a total/],
  ["1,x\n3,4\n5,6", "label=T&id=1", /looks like data/],
  ["k,k\n1,2", "label=T&source=k&target=k", /repeats k/],
  ["name\nx", "label=T&id=nmae", /no column nmae/],
  ["name\nx", "lable=T", /no option lable/],
  ["name\nx", "", /Nothing says what the rows are/],
  [Buffer.from("k\n\xcc\xee\xf1\xea\xe2\xe0", "latin1"), "label=T", /Line 2 is in an encoding other/],
  [Buffer.concat([Buffer.from("k\né\n"), Buffer.from("é\n", "latin1")]), "label=T", /Line 3 mixes UTF-8/],
])("refusal %#", async (body, query, message) => {
  await expect(read(body, query)).rejects.toMatchObject({
    code: "bad_request",
    message: expect.stringMatching(message),
  });
});
