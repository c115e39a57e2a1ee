import { unpack } from "msgpackr";
import { expect, test } from "vitest";
import { edge, linesOf, node, seedFile, serviceForSuite } from "./service.ts";

const service = serviceForSuite();

test("health and the OpenAPI document need no token", async () => {
  expect((await fetch(`${service.url}/health`)).status).toBe(200);
  const { paths } = await (await fetch(`${service.url}/openapi.json`)).json();
  const { schema } = paths["/v1/tenants/{tenant}/query"].post.requestBody.content["application/json"];
  expect(schema.required).toEqual(["query"]);
  expect(Object.keys(paths["/v1/tenants/{tenant}/graphs/{graph}"])).toEqual(["put", "get", "delete"]);
  expect(paths["/v1/tenants/{tenant}/graphs/{graph}"].put.operationId).toBe("createGraph");
});

test("a query's reply has typed columns, rows, stats and a bookmark", async () => {
  const api = await service.withGraph(seedFile("fingraph"));
  expect(await api.query("MATCH (p:Person {id: $id}) RETURN p.name", { params: { id: 2 } })).toMatchObject({
    status: 200,
    columns: [{ name: "p.name", type: "STRING" }],
    rows: [["Dana"]],
    warnings: [],
    stats: { rows: 1, storageWrites: 0, servedBy: "object" },
    bookmark: expect.any(String),
  });
});

test("a graph named in the query wins, in any case, and a query that reads none needs none", async () => {
  const api = await service.withGraph([node("a")]);
  expect(await api.rows("USE G MATCH (n) RETURN n._id", { graph: "other" })).toEqual([["a"]]);
  expect(await api.rows("SELECT 1 + 1", { graph: undefined })).toEqual([[2]]);
  expect(await api.rows("RETURN 3", { graph: "missing" })).toEqual([[3]]);
  expect(await api.query("MATCH (n) RETURN n", { graph: undefined })).toMatchObject({ status: 400 });
  expect(await api.query("MATCH (n) RETURN n", { graph: "missing" })).toMatchObject({
    status: 404,
    error: { code: "graph_not_found" },
  });
  expect(await api.graphNames()).toEqual(["g"]);
});

test("the dialect cypher is chosen by the request or by the query, and one text keeps a meaning in each", async () => {
  const api = await service.withGraph();
  await api.query("CREATE (:A)-[:R]->(:B)", { dialect: "cypher" });
  expect(await api.rows("CYPHER MATCH (a)-->(b) RETURN labels(a), labels(b)")).toEqual([[["A"], ["B"]]]);
  const query = "MATCH (:A) RETURN 7 / 2, -3 ^ 2";
  expect(await api.rows(query, { dialect: "cypher" })).toEqual([[3, 9]]);
  expect(await api.rows(query)).toEqual([[3.5, -9]]);
});

test.each(["text/plain", "application/gql"])("a %s body is the query", async (type) => {
  const api = await service.withGraph([node("a")]);
  const reply = await api.call("POST", "/query?graph=g", "\ufeffMATCH (n) RETURN COUNT(*)", { "content-type": type });
  expect(reply.rows).toEqual([[1]]);
});

test("large integers in parameters stay exact, and __proto__ is a name like any other", async () => {
  const body = '{"query":"RETURN $__proto__ + 1, $r","params":{"__proto__":9007199254740993,"r":{"__proto__":1}}}';
  const text = await (await service.newTenant().fetch("POST", "/query", { body })).text();
  expect(text).toContain('"rows":[["9007199254740994",{"__proto__":1}]]');
});

test("NDJSON gives columns, a row a line, and stats or a late error last", async () => {
  const api = await service.withGraph();
  expect(linesOf(await (await api.stream("FOR x IN [1, 2] RETURN x")).text())).toMatchObject([
    { columns: [{ name: "x", type: "INT64" }] },
    [1],
    [2],
    { stats: { rows: 2 }, warnings: [] },
  ]);
  const failing = await api.stream("FOR x IN [1, 0] RETURN 1 / x");
  expect(linesOf(await failing.text()).slice(1)).toMatchObject([[1], { error: { code: "runtime_error" } }]);
  expect((await api.stream("RETURN nothing")).status).toBe(400);
  expect(linesOf(await (await api.stream("INSERT (n {a: 1}) RETURN n.a")).text())).toMatchObject([
    {},
    [1],
    { stats: { nodesCreated: 1 } },
  ]);
});

test("msgpack keeps large integers and bytes, in a query and in a batch", async () => {
  const api = await service.withGraph();
  const query = "RETURN 9007199254740993, b'ab'";
  const ask = async (path, body) => {
    const response = await api.fetch("POST", path, {
      body: JSON.stringify(body),
      headers: { accept: "application/msgpack" },
    });
    return unpack(Buffer.from(await response.arrayBuffer()));
  };
  const rows = [[9007199254740993n, Buffer.from("ab")]];
  expect(await ask("/query", { query, graph: "g" })).toMatchObject({ rows, stats: { rows: 1 } });
  expect(await ask("/batch", { statements: [{ query }, { query }] })).toMatchObject({ results: [{ rows }, { rows }] });
});

test("a batch is one transaction, and each statement has its own reply", async () => {
  const api = await service.withGraph();
  const { results } = await api.batch(["INSERT (:A), (:A)", "MATCH (a:A) RETURN COUNT(*)"]);
  expect(results).toMatchObject([
    { rows: [], stats: { nodesCreated: 2 } },
    { rows: [[2]], stats: { nodesCreated: 0 } },
  ]);
  expect(await api.batch([])).toMatchObject({ status: 200, results: [] });
  expect((await api.batch(["MATCH (n) RETURN n", "USE other MATCH (n) RETURN n"])).status).toBe(400);
});

test("graphs are created, listed, described and dropped", async () => {
  const api = service.newTenant();
  expect(await api.call("PUT", "/graphs/Shop")).toMatchObject({ status: 200, created: true });
  expect(await api.call("PUT", "/graphs/SHOP")).toMatchObject({ status: 200, created: false });
  await api.import([node("a", ["Item"], { price: 2 }), edge("a", "a")], "/graphs/shop/import");
  await api.rows("CREATE GRAPH second");
  expect((await api.query("CREATE GRAPH second")).status).toBe(409);
  expect(await api.graphNames()).toEqual(["second", "Shop"]);
  expect(await api.call("GET", "/graphs/shop")).toMatchObject({
    name: "Shop",
    nodeCount: 1,
    edgeCount: 1,
    labels: [{ name: "Item", count: 1, properties: [{ name: "price", type: "INT64" }] }, { name: "E" }],
    indexes: [],
  });
  expect((await api.call("DELETE", "/graphs/shop")).status).toBe(200);
  await api.rows("DROP GRAPH second");
  await api.rows("DROP GRAPH IF EXISTS second");
  expect((await api.call("DELETE", "/graphs/shop")).status).toBe(404);
  expect(await api.graphNames()).toEqual([]);
  await api.call("PUT", "/graphs/shop");
  expect(await api.rows("MATCH (n) RETURN COUNT(*)", { graph: "shop" })).toEqual([[0]]);
});

test("a syntax error gives its place and a near miss", async () => {
  const { status, error } = await service.newTenant().query("MATCH (n)\nRETRUN n");
  expect(status).toBe(400);
  expect(error).toMatchObject({ code: "syntax_error", line: 2, column: 1, hint: "Did you mean RETURN?" });
});

test.each([
  ["text that is not JSON", "/query", "MATCH (n) RETURN n"],
  ["no query", "/query", "{}"],
  ["null", "/query", "null"],
  ["parameters in an array", "/query", '{"query":"RETURN 1","params":[1]}'],
  ["an unknown tag", "/query", '{"query":"RETURN $a","params":{"a":{"$date":"soon"}}}'],
  ["half a surrogate pair", "/query", '{"query":"RETURN $a","params":{"a":"\\ud800"}}'],
  ["an unknown time zone", "/query", '{"query":"RETURN 1","timeZone":"Mars/Olympus"}'],
  ["a graph name with a slash", "/query", '{"query":"USE `a/b` MATCH (n) RETURN n"}'],
  ["a made-up bookmark", "/query", '{"query":"RETURN 1","bookmark":"x"}'],
  ["statements that are not an array", "/batch", '{"statements":{}}'],
  ["an unknown scope", "/tokens", '{"scope":"admin"}'],
  ["an unknown import mode", "/graphs/g/import?mode=append", ""],
])("%s is a bad request", async (_, path, body) => {
  expect(await service.newTenant().call("POST", path, body)).toMatchObject({
    status: 400,
    error: { code: "bad_request" },
  });
});

test("an unknown route is not_found, and has a request id", async () => {
  const reply = await service.newTenant().call("GET", "/nothing");
  expect(reply).toMatchObject({ status: 404, error: { code: "not_found" } });
  expect(reply.headers.get("x-request-id")).toMatch(/^[0-9a-f-]{36}$/);
});
