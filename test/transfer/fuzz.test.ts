import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { seededRandom } from "../../bench/lib/random-graph.ts";
import { GqlError } from "../../src/common/errors.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { GraphStore, MemoryKv } from "../../src/storage/index.ts";
import { TEXT } from "../../src/transfer/csv/column-types.ts";
import { readImportBody } from "../../src/transfer/import-body.ts";

const INPUTS = Number(process.env.RUNS ?? 2000);

const READING = {
  dialect: { delimiter: ",", hasQuotes: true, escape: null, nullText: "" },
  identity: {
    id: { position: 0, prefix: "" },
    source: null,
    target: null,
    labels: [],
    labelColumns: [2],
    labelDelimiter: ";",
  },
  columns: [{ position: 1, name: "d", isNamed: true, type: { ...TEXT, kind: "DATE", isList: true } }],
};

const SAMPLES = [
  [
    "application/x-ndjson",
    "",
    readFileSync(new URL("../../seed/fingraph.ndjson", import.meta.url), "utf8")
      .split("\n")
      .slice(0, 7)
      .join("\n"),
  ],
  [
    "application/x-ndjson",
    "",
    '{"kind":"node","id":"a","properties":{"j":{"$json":[1]},"n":{"$numeric":"1"},"b":{"$bytes":"YQ=="},"l":[{"a":1}]}}',
  ],
  ["text/csv", "label=T&id=id", 'id,name,day,size\n1,"a,""b""",2024-01-02,1.5\n2,é,2024-03-04,2\n'],
  ["text/csv", "label=T", "Title\n\na;b;c\n1,5;13/01/2024 10:00;true\n"],
  ["text/csv", "", "k:ID(S),n:int,l:date[],j:json,b:bytes,i:duration,:LABEL\nx,1,2024-01-01,[1],YQ==,P1D,A;B\n"],
  ["text/csv", "missingNodes=create&sourceLabel=S", "# Edges\n# From To\n1 2 {'w': 1}\n2 3 {}\n"],
  ["text/csv", "label=T&escape=\\&null=NA", 'name\tl\tat\n"a \\"b"\t[1, 2]\tApr 1 2020 3:05 PM\nNA\t[]\tNA\n'],
  ["text/csv", "missingNodes=skip", "~id,~from,~to,~label,at:datetime{timezone:+01:00}\ne,a,b,K,2024-01-01T10:00\n"],
  [
    "text/csv",
    "preamble=true",
    `${JSON.stringify({ reading: READING, claimedEdges: "AQ==" })}\n1,2024-01-02;2024-01-03,A\n2,,B\n`,
  ],
];
const PIECES = [
  ...',;\t|"\n\r:{}[]\\-.0 \0#%~',
  "null",
  "1e999",
  "99999999999999999999",
  "\\ud800",
  "__proto__",
  "_id",
  "\ufeff",
  '""',
  ":ID",
  "sep=;\n",
];

test("mutated bodies are imported whole, or refused with one of our errors", async () => {
  const random = seededRandom(7);
  const outcomes = new Set();
  for (let input = 0; input < INPUTS; input++) {
    const [contentType, query, sample] = SAMPLES[random(SAMPLES.length)];
    let body = Buffer.from(sample);
    for (let edits = 1 + random(3); edits > 0; edits--) {
      const at = random(body.length + 1);
      const piece = random(8) === 0 ? Buffer.of(random(256)) : Buffer.from(PIECES[random(PIECES.length)]);
      body = Buffer.concat([body.subarray(0, at), piece, body.subarray(at + random(4))]);
    }
    const cut = random(body.length);
    const store = new GraphStore(new MemoryKv(), DEFAULT_LIMITS);
    const importer = store.beginImport("insert", "g");
    try {
      const request = { contentType, mode: "insert", options: new Map(new URLSearchParams(query)) };
      await readImportBody([body.subarray(0, cut), body.subarray(cut)], request, DEFAULT_LIMITS, importer);
      importer.commit();
      expect(store.checkIntegrity().problems).toEqual([]);
      outcomes.add("imported");
    } catch (error) {
      if (!(error instanceof GqlError))
        throw new Error(`On ${JSON.stringify(body.toString("latin1"))}`, { cause: error });
      outcomes.add("refused");
    } finally {
      importer.rollback();
      store.forget();
    }
  }
  expect(outcomes).toEqual(new Set(["imported", "refused"]));
}, 600_000);
