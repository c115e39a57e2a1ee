import { gql } from "durable-gql/client";
import { createLocalClient } from "durable-gql/local";
import fc from "fast-check";
import { expect, test } from "vitest";
import { EnumValue, ProtoValue, StructValue } from "../../src/values/value.ts";
import { exactJson } from "../../src/values/wire/index.ts";
import { book, DESCRIPTOR_SET } from "../support/protos.ts";
import { storableValues } from "../values/arbitraries.ts";

const SEARCH = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 40) };

/** The generator's messages are of no registered type, so these take their place. */
const REGISTERED = [
  book({ title: "Emma", serial: "9007199254740993" }),
  { $enum: { type: "library.Binding", value: "EBOOK" } },
];

function isUnregistered(value) {
  if (value instanceof ProtoValue || value instanceof EnumValue) return true;
  return (value instanceof StructValue ? value.values : Array.isArray(value) ? value : []).some(isUnregistered);
}

const valueTexts = fc.oneof(
  { arbitrary: storableValues.filter((value) => !isUnregistered(value)).map(exactJson), weight: 12 },
  fc.constantFrom(...REGISTERED.map((value) => JSON.stringify(value))),
);
const names = fc.constantFrom(
  "a",
  "b",
  "c",
  "7",
  "$date",
  "$json",
  "$struct",
  "__proto__",
  "kind",
  "properties",
  "é `'",
);
const propertyTexts = fc
  .uniqueArray(fc.tuple(names, valueTexts), { selector: ([name]) => name, maxLength: 4 })
  .map((members) => `{${members.map(([name, text]) => `${JSON.stringify(name)}:${text}`)}}`);

/** Pairs of a node and a loop on it. The import's text is written by the service's own code, and not by the client. */
const graphs = fc
  .array(fc.tuple(propertyTexts, propertyTexts), { minLength: 1, maxLength: 10, size: "max" })
  .map((pairs) =>
    pairs
      .map(
        ([node, edge], at) => `{"kind":"node","id":"n${at}","labels":["N"],"properties":${node}}
{"kind":"edge","id":"e${at}","labels":["E"],"source":"n${at}","target":"n${at}","properties":${edge}}`,
      )
      .join("\n"),
  );

const READ = "MATCH p = (n)-[e]->() RETURN n, e, [{inside: p}] AS nested";
const READERS = {
  query: async (db) => (await db.query(READ)).rows,
  stream: (db) => Array.fromAsync(db.stream(READ)),
  batch: async (db) => (await db.batch([READ]))[0].rows,
  "stale read": async (db) => (await db.query(READ, { maxStaleness: 60 })).rows,
};

test("elements that are read with exact and written back do not change", async () => {
  const readers = fc.constantFrom(...Object.keys(READERS));
  const property = fc.asyncProperty(graphs, readers, async (body, reader) => {
    const db = createLocalClient({ graph: "g", exact: true });
    const exported = async () => new Response(await db.export()).text();
    await db.createGraph("g");
    await db.registerProtos(DESCRIPTOR_SET);
    await db.import(body);
    const before = await exported();
    const rows = await READERS[reader](db);
    for (const { n, e, nested } of rows) expect(nested).toEqual([{ inside: { kind: "path", elements: [n, e, n] } }]);

    const writes = rows.map(
      ({ n, e }) => gql`MATCH (n {_id: ${n.id}})-[e]->() SET n = ${n.properties}, e = ${e.properties}`,
    );
    await db.batch(["MATCH (n)-[e]->() SET n = {}, e = {}", ...writes]);
    expect(await exported()).toBe(before);
  });
  await fc.assert(property, SEARCH);
});
