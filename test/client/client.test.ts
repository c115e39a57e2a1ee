import { once } from "node:events";
import { expect, test } from "vitest";
import { Client, date, float64, gql, json, numeric, timestamp } from "../../src/client/index.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { kindOf } from "../../src/values/type-of.ts";
import { exactJson, fromExactJson } from "../../src/values/wire/index.ts";
import { hangUp, lines, reply, scriptedService } from "./scripted-service.ts";

const EMPTY = { columns: [], rows: [], warnings: [], stats: {} };
const NUMBERS = { columns: [{ name: "n", type: "INT64" }] };

async function connect(...answers) {
  const service = await scriptedService(...answers);
  return { ...service, client: new Client({ url: service.url, token: "secret", tenant: "acme", graph: "g" }) };
}

test("gql turns values into parameters and keeps backslashes", () => {
  expect(gql`MATCH (\`a b\`) WHERE x = ${"'; DELETE"}AND r'\d' = ${2}`).toEqual({
    query: "MATCH (`a b`) WHERE x = $p1 AND r'\\d' = $p2",
    params: { p1: "'; DELETE", p2: 2 },
  });
});

test.each([Float32Array, Float64Array])(
  "a typed array (%#) is a list of FLOAT64s, with every digit",
  async (Floats) => {
    const { client, requests } = await connect(reply(EMPTY));
    const vector = Floats.of(0.1, 2, Number.NaN);
    await client.query(gql`RETURN ${vector}`);
    const received = fromExactJson(JSON.parse(requests[0].body).params.p1, DEFAULT_LIMITS);
    expect(exactJson(received)).toBe(`[${vector[0]},{"$float64":2},{"$float64":"NaN"}]`);
  },
);

test("parameters reach the service with their exact types", async () => {
  const { client, requests } = await connect(reply(EMPTY));
  const values = [1, 0.5, 2n ** 62n, 1e21, Number.NaN, float64(3), Uint8Array.of(255), new Date(0), date("2020-01-02")];
  await client.query(gql`RETURN ${[...values, json({ a: 1 }), { $date: "no" }]}`);
  expect(requests[0]).toMatchObject({ url: "/v1/tenants/acme/query", headers: { authorization: "Bearer secret" } });
  const received = fromExactJson(JSON.parse(requests[0].body).params.p1, DEFAULT_LIMITS);
  expect(received.map((value) => [kindOf(value), exactJson(value)])).toEqual([
    ["INT64", "1"],
    ["FLOAT64", "0.5"],
    ["INT64", '{"$int64":"4611686018427387904"}'],
    ["FLOAT64", '{"$float64":1e+21}'],
    ["FLOAT64", '{"$float64":"NaN"}'],
    ["FLOAT64", '{"$float64":3}'],
    ["BYTES", '{"$bytes":"/w=="}'],
    ["TIMESTAMP", '{"$timestamp":"1970-01-01T00:00:00Z"}'],
    ["DATE", '{"$date":"2020-01-02"}'],
    ["JSON", '{"$json":{"a":1}}'],
    ["STRUCT", '{"$struct":[["$date","no"]]}'],
  ]);
  await expect(client.query(gql`RETURN ${new Map()}`)).rejects.toThrow("cannot be Map");
});

test("rows are objects of exact values", async () => {
  const columns = [
    { name: "__proto__", type: "INT64" },
    { name: "", type: "ARRAY<STRUCT<at time TIMESTAMP, STRUCT<n NUMERIC, b BYTES>>>" },
    { name: "f", type: "FLOAT64" },
    { name: "f", type: "STRING" },
  ];
  const item = { "at time": "2020-01-10T14:22:20.123456Z", _2: { n: "1.5", b: "/w==" } };
  const { client } = await connect(
    reply({ ...EMPTY, columns, rows: [["9007199254740993", [item, null], "-Infinity", "7"]] }),
  );
  const { rows } = await client.query("…");
  expect(Object.entries(rows[0])).toEqual([
    ["__proto__", 9007199254740993n],
    ["_2", [{ "at time": timestamp(item["at time"]), _2: { n: numeric("1.5"), b: Uint8Array.of(255) } }, null]],
    ["f", Number.NEGATIVE_INFINITY],
    ["_4", "7"],
  ]);
});

test("a retry repeats the idempotency key, and the next call has a new one", async () => {
  const { client, requests } = await connect(
    hangUp,
    reply({ error: { code: "unavailable", message: "" } }, 503),
    reply(EMPTY),
  );
  await client.query("INSERT ()");
  await client.query("INSERT ()");
  const keys = requests.map(({ headers }) => headers["idempotency-key"]);
  expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 0, 0, 3]);
});

test("a refusal is a typed error, and is not retried", async () => {
  const error = { code: "syntax_error", message: "Expected RETURN", line: 1, column: 2, hint: "Try" };
  const { client, requests } = await connect(reply({ error }, 400));
  await expect(client.query("x")).rejects.toMatchObject({ ...error, name: "DurableGqlError", status: 400 });
  expect(requests).toHaveLength(1);
});

test("an import is not retried", async () => {
  const { client, requests } = await connect(hangUp);
  await expect(client.import("{}")).rejects.toMatchObject({ code: "network" });
  expect(requests).toHaveLength(1);
});

test("a stale read carries its own graph's last bookmark", async () => {
  const { client, requests } = await connect(reply({ results: [{ ...EMPTY, bookmark: "b1" }] }), reply(EMPTY));
  await client.batch(["INSERT ()"]);
  await client.query("…", { maxStaleness: 5 });
  await client.query("…", { maxStaleness: 5, graph: "other" });
  expect(requests.map(({ body }) => JSON.parse(body).bookmark)).toEqual([undefined, "b1", undefined]);
});

test("a request with its own idempotency key has the same body each time", async () => {
  const { client, requests } = await connect(reply({ ...EMPTY, bookmark: "b1" }));
  for (let round = 0; round < 2; round++) await client.query("INSERT ()", { idempotencyKey: "k", maxStaleness: 5 });
  expect(requests[1]).toEqual(requests[0]);
});

test("a stream gives rows, then its summary", async () => {
  const { client } = await connect(lines(NUMBERS, [1], [2], { stats: { rows: 2 }, warnings: ["hm"] }));
  const stream = client.stream("…");
  expect(await Array.fromAsync(stream)).toEqual([{ n: 1 }, { n: 2 }]);
  expect(stream).toMatchObject({ stats: { rows: 2 }, warnings: ["hm"] });
});

test("a stream that fails or stops short throws", async () => {
  const error = { code: "runtime_error", message: "Division by zero" };
  const { client } = await connect(lines(NUMBERS, [1], { error }), lines(NUMBERS, [1]));
  await expect(Array.fromAsync(client.stream("…"))).rejects.toMatchObject(error);
  await expect(Array.fromAsync(client.stream("…"))).rejects.toMatchObject({ code: "network" });
});

test.each(["break", "abort"])("%s closes a stream's connection", async (how) => {
  let closed: Promise<unknown>;
  const { client } = await connect((response) => {
    closed = once(response, "close");
    response.write(`${JSON.stringify(NUMBERS)}\n[1]\n`);
  });
  const controller = new AbortController();
  const read = async () => {
    for await (const _ of client.stream("…", { signal: controller.signal })) {
      if (how === "break") break;
      controller.abort("enough");
    }
  };
  expect(await read().catch((reason) => reason)).toBe(how === "abort" ? "enough" : undefined);
  await closed;
});

test("an export that ends in an error fails its stream, wherever the chunks are cut", async () => {
  const text = `{"kind":"node","properties":{"error":1}}\n{"error":{"code":"internal","message":"Damaged"}}\n`;
  for (let cut = 0; cut < text.length; cut++) {
    const body = ReadableStream.from([text.slice(0, cut), text.slice(cut)].map((part) => Buffer.from(part)));
    const client = new Client({ url: "", token: "", tenant: "t", graph: "g", fetch: async () => new Response(body) });
    await expect(new Response(await client.export()).text()).rejects.toMatchObject({ code: "internal" });
  }
});

test("a name of dots never becomes the path of the tenant", async () => {
  const { client, requests } = await connect(reply({}));
  await expect(async () => client.revokeToken("..")).rejects.toThrow(TypeError);
  await expect(async () => client.dropGraph("..")).rejects.toThrow(TypeError);
  expect(requests).toEqual([]);
});

test("a drop is retried only with a key", async () => {
  const { client, requests } = await connect(hangUp, hangUp, reply({}));
  await expect(client.dropGraph("g")).rejects.toMatchObject({ code: "network" });
  await client.dropGraph("g", { idempotencyKey: "once" });
  expect(requests.map(({ headers }) => headers["idempotency-key"])).toEqual([undefined, "once", "once"]);
});

test("a list is followed to its last page", async () => {
  const pages = [reply({ tenants: [{ name: "a" }], next: "a" }), reply({ tenants: [{ name: "b" }] })];
  const { client, requests } = await connect(...pages);
  expect(await client.listTenants()).toEqual(["a", "b"]);
  expect(requests.map(({ url }) => url)).toEqual(["/v1/tenants", "/v1/tenants?after=a"]);
});
