import { expect, test } from "vitest";
import { Client, enumValue, proto } from "../../src/client/index.ts";
import { book, DESCRIPTOR_SET, editedDescriptorSet } from "../support/protos.ts";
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
