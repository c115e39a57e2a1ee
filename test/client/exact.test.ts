import { date, float64, json, numeric, TypedValue, timestamp } from "durable-gql/client";
import { createLocalClient, createLocalService } from "durable-gql/local";
import { unpack } from "msgpackr";
import { expect, test } from "vitest";
import { runCommand } from "../support/command.ts";
import { scriptedService } from "./scripted-service.ts";

const INSERT = `INSERT (n:N {_id: 'n', at: TIMESTAMP '2020-01-10 14:22:20.123456Z', big: 9007199254740993, whole: 3.0,
  half: 0.5, price: NUMERIC '1.25', bytes: b'abc', doc: JSON '{"b":1.0,"2":18446744073709551615}'}) RETURN n`;

test("exact reaches inside elements and columns of any type, and a call may switch it off", async () => {
  const db = createLocalClient({ graph: "g", exact: true });
  await db.createGraph("g");
  const { properties } = (await db.query(INSERT)).rows[0].n;
  expect(properties).toEqual({
    at: timestamp("2020-01-10T14:22:20.123456Z"),
    big: 9007199254740993n,
    whole: float64(3),
    half: 0.5,
    price: numeric("1.25"),
    bytes: Uint8Array.of(97, 98, 99),
    doc: new TypedValue("JSON", '{"b":1.0,"2":18446744073709551615}'),
  });
  expect([properties.whole + 1, properties.doc.toPlain().b]).toEqual([4, 1]);
  expect(JSON.parse(JSON.stringify([properties.whole, properties.doc]))).toMatchObject([3, { b: 1 }]);
  // What an app makes itself is written as its text, as in the first release.
  expect(JSON.stringify([float64(3), json([1])])).toBe('["3","[1]"]');
  const mixed = "FOR x IN [DATE '2020-01-10', '2020-01-10'] RETURN x";
  expect((await db.query(mixed)).rows).toEqual([{ x: date("2020-01-10") }, { x: "2020-01-10" }]);
  expect((await db.query(mixed, { raw: true })).rows).toEqual([[{ $date: "2020-01-10" }], ["2020-01-10"]]);
  expect((await db.query(mixed, { exact: false })).rows).toEqual([{ x: "2020-01-10" }, { x: "2020-01-10" }]);
});

test("a struct that is read and then changed keeps its unnamed fields, and gains the new ones", async () => {
  const db = createLocalClient({ exact: true });
  const { s } = (await db.query("SELECT STRUCT(1, 2, 3 AS a) AS s")).rows[0];
  expect(s).toEqual({ _1: 1, _2: 2, a: 3 });
  delete s.a;
  const { rows } = await db.query("RETURN $s", { params: { s: Object.assign(s, { b: 4 }) }, raw: true });
  expect(rows[0][0].$struct.flat()).toEqual(["", 1, "", 2, "b", 4]);
});

test("text that imitates a tag stays text, however long", async () => {
  const db = createLocalClient({ exact: true });
  const text = '{"$json":"\\'.repeat(300_000);
  const { rows } = await db.query("RETURN $text AS text, JSON '[1]' AS doc", { params: { text } });
  expect(rows).toEqual([{ text, doc: json([1]) }]);
});

test("a JSON parameter cannot add to the request", async () => {
  const params = { doc: new TypedValue("JSON", '1}},"query":"RETURN 2","x":{"y":{"z":1') };
  await expect(createLocalClient().query("RETURN $doc", { params })).rejects.toThrow(SyntaxError);
});

test("the routes take exact in each form of request", async () => {
  const { fetch, url, token } = createLocalService();
  const post = (path, body, headers = {}) =>
    fetch(`${url}/v1/tenants/t/${path}`, {
      method: "POST",
      body: typeof body === "string" ? body : JSON.stringify(body),
      headers: { authorization: `Bearer ${token}`, "content-type": "application/json", ...headers },
    });
  const query = "RETURN 3.0";
  const bare = await post("query?exact=true", query, { "content-type": "application/gql" });
  expect((await bare.json()).rows).toEqual([[{ $float64: 3 }]]);
  const batch = await post("batch", { exact: true, statements: [{ query }, { query, exact: false }] });
  expect((await batch.json()).results.map(({ rows }) => rows[0][0])).toEqual([{ $float64: 3 }, 3]);
  const packed = await post("query", { query: "SELECT STRUCT(1, 2)", exact: true }, { accept: "application/msgpack" });
  expect(unpack(new Uint8Array(await packed.arrayBuffer())).rows[0][0].$struct.flat()).toEqual(["", 1, "", 2]);
  expect((await (await post("query", { query, exact: "yes" })).json()).error.message).toMatch(/^exact: /);
});

test("the command prints exact forms, and sends them back as they were", async () => {
  const row = '{"a":{"$json":{"b":1.0,"2":18446744073709551615}},"1":{"$struct":[["",{"$float64":3}],["",2]]}}';
  const columns = ["a", "1"].map((name) => ({ name, type: "ANY" }));
  const values = row.replace('{"a":', "[").replace('"1":', "").replace(/}$/, "]");
  const { url, requests } = await scriptedService((response) =>
    response.end(`${JSON.stringify({ columns })}\n${values}\n{"stats":{}}\n`),
  );
  const args = ["query", "…", "--url", url, "--token", "secret", "--exact"];
  expect(await runCommand([...args, "--format", "ndjson", "--params", row])).toEqual({
    code: 0,
    out: `${row}\n`,
    err: "",
  });
  expect(JSON.parse(requests[0].body).exact).toBe(true);
  for (const member of row.slice(1, -1).split(',"1":')) expect(requests[0].body).toContain(member);
  expect(await runCommand([...args, "--format", "csv"])).toMatchObject({ code: 2 });
});
