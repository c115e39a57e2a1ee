import { execFile } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { Client, enumValue, proto } from "../../src/client/index.ts";
import { book, DESCRIPTOR_SET, DESCRIPTOR_SET_PATH, editedDescriptorSet } from "../support/protos.ts";
import { linesOf, node, serviceForSuite } from "./service.ts";

const service = serviceForSuite();

const register = (api, body = DESCRIPTOR_SET, graph = "g") =>
  api.call("PUT", `/graphs/${graph}/protos`, body, { "content-type": "application/octet-stream" });

const EMMA = node("emma", ["Copy"], {
  book: book({ title: "Emma", serial: "9007199254740993" }),
  bindings: [{ $enum: { type: "library.Binding", value: "EBOOK" } }],
});

async function withEmma() {
  const api = await service.withGraph();
  expect((await register(api)).protos).toContain("library.Book.Chapter");
  expect((await api.import([EMMA])).error).toBeUndefined();
  return api;
}

test("messages are imported, outlive the object, and are exported as they came", async () => {
  const api = await withEmma();
  await api.evict();
  expect(await api.query("MATCH (c:Copy) RETURN c.book, c.bindings")).toMatchObject({
    columns: [{ type: "PROTO<library.Book>" }, { type: "ARRAY<ENUM<library.Binding>>" }],
    rows: [[{ title: "Emma", serial: "9007199254740993" }, ["EBOOK"]]],
  });
  expect(linesOf(await api.export())).toEqual([EMMA]);
  expect((await api.call("GET", "/graphs/g")).protos).toContain("store.Basket");
});

test("the descriptors that a graph gives can be registered with another, and no other has them until then", async () => {
  const api = await withEmma();
  const stranger = await service.withGraph();
  expect((await stranger.import([EMMA])).error).toMatchObject({ code: "bad_request", line: 1 });
  await register(stranger, new Uint8Array(await (await api.fetch("GET", "/graphs/g/protos")).arrayBuffer()));
  expect((await stranger.import([EMMA])).error).toBeUndefined();
});

test("a refused descriptor set changes nothing", async () => {
  const api = await withEmma();
  const withoutSerial = editedDescriptorSet((find) => find("Book").field.pop());
  const replies = [
    await register(api, new TextEncoder().encode('syntax = "proto3";')),
    await register(api, new Uint8Array(2_000_000)),
    await register(api, withoutSerial),
    await register(api, DESCRIPTOR_SET, "missing"),
    await register(await api.holder({ scope: "read" })),
  ];
  expect(replies.map(({ error }) => error.code)).toEqual([
    "bad_request",
    "limit_exceeded",
    "constraint_violation",
    "graph_not_found",
    "forbidden",
  ]);
  expect((await api.import([{ ...EMMA, id: "again" }])).error).toBeUndefined();
});

test("the client registers types, and sends messages and enums", async () => {
  const api = await service.withGraph();
  const client = new Client({ url: service.url, token: api.token, tenant: api.tenant, graph: "g" });
  expect(await client.registerProtos(DESCRIPTOR_SET)).toContain("library.Book");
  const params = { b: proto("store.Basket", { total: 7 }), e: enumValue("library.Binding", 4) };
  expect((await client.query("RETURN {basket: $b, n: 1} AS r, $e AS e", { params })).rows).toEqual([
    { r: { basket: { total: "7" }, n: 1 }, e: "HARDBACK" },
  ]);
});

test("a restored backup and a copy have the types, and know which are stored", async () => {
  const api = await withEmma();
  await api.call("POST", "/graphs/restored/restore", await (await api.fetch("GET", "/graphs/g/backup")).text());
  await api.call("POST", "/graphs/g/copy", { to: "copied" });
  const withoutSerial = editedDescriptorSet((find) => find("Book").field.pop());
  for (const graph of ["restored", "copied"]) {
    await api.evict(graph);
    expect(linesOf(await api.export(graph))).toEqual([EMMA]);
    expect(await api.rows("SELECT book.pages, NEW store.Basket().state FROM Copy", { graph })).toEqual([[100, "OPEN"]]);
    expect((await register(api, withoutSerial, graph)).error.code).toBe("constraint_violation");
  }
});

test("a read at the edge has the types that its bookmark covers", async () => {
  const api = await withEmma();
  const read = (bookmark?: string) => api.query("SELECT book.pages FROM Copy", { maxStaleness: 600, bookmark });
  expect(await read()).toMatchObject({ rows: [[100]], stats: { servedBy: "edge" } });
  const longer = editedDescriptorSet((find) => Object.assign(find("Book").field[3], { defaultValue: "300" }));
  const { bookmark } = await register(api, longer);
  expect(await read(bookmark)).toMatchObject({ rows: [[300]], stats: { servedBy: "edge" } });
});

test("the command registers types, and lists them", async () => {
  const { token, tenant } = await service.withGraph();
  const env = { DURABLE_GQL_URL: service.url, DURABLE_GQL_TOKEN: token, DURABLE_GQL_TENANT: tenant };
  const main = join(import.meta.dirname, "../../src/cli/main.ts");
  const run = (...args: string[]) =>
    promisify(execFile)(process.execPath, [main, "protos", ...args, "--graph", "g"], { env });
  const { stdout } = await run(fileURLToPath(DESCRIPTOR_SET_PATH));
  expect(stdout).toContain("library.Book\n");
  expect((await run()).stdout).toBe(stdout);
});
