import { execFile } from "node:child_process";
import { join } from "node:path";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { describe, expect, onTestFinished, test } from "vitest";
import { edge, linesOf, node, seedFile, serviceForSuite, times } from "./service.ts";

const service = serviceForSuite({ variables: { CORS_ORIGINS: "https://app.example" } });
const MAIN = join(import.meta.dirname, "../../src/cli/main.ts");
const LIST_TOOLS = { jsonrpc: "2.0", id: 1, method: "tools/list" };
const ACCEPT = { accept: "application/json, text/event-stream" };

const envOf = ({ tenant, token }) => ({
  DURABLE_GQL_URL: service.url,
  DURABLE_GQL_TENANT: tenant,
  DURABLE_GQL_TOKEN: token,
});

const TRANSPORTS = {
  HTTP: ({ tenant, token }) =>
    new StreamableHTTPClientTransport(new URL(`${service.url}/v1/tenants/${tenant}/mcp`), {
      requestInit: { headers: { authorization: `Bearer ${token}` } },
    }),
  stdio: (api) => new StdioClientTransport({ command: process.execPath, args: [MAIN, "mcp"], env: envOf(api) }),
};
const MODES = { "2026-07-28": { pin: "2026-07-28" }, "2025-11-25": "legacy" };

/** The official client. A call gives the JSON in the text that a model would read. */
async function connect(api, transport = "HTTP", revision = "2026-07-28") {
  const client = new Client({ name: "test", version: "1" }, { versionNegotiation: { mode: MODES[revision] } });
  const faults = [];
  client.onerror = (error) => faults.push(error);
  await client.connect(TRANSPORTS[transport](api));
  onTestFinished(() => client.close());
  const call = async (name, input = {}) => {
    const { content, structuredContent, isError = false } = await client.callTool({ name, arguments: input });
    const result = JSON.parse(content[0].text);
    expect([structuredContent, isError]).toEqual([result, "error" in result]);
    return result;
  };
  return {
    client,
    faults,
    call,
    read: (query, more = {}) => call("read_query", { graph: "g", query, ...more }),
    write: (query, more = {}) => call("write_query", { graph: "g", query, ...more }),
    toolNames: async () => (await client.listTools()).tools.map(({ name }) => name),
  };
}

describe.each(Object.keys(TRANSPORTS))("over %s", (transport) => {
  test.each(Object.keys(MODES))("a client of %s lists and calls every tool", async (revision) => {
    const api = await service.withGraph(seedFile("fingraph"));
    const agent = await connect(await api.holder({ scope: "write" }), transport, revision);
    expect(agent.client.getNegotiatedProtocolVersion()).toBe(revision);
    expect(await agent.toolNames()).toEqual(["list_graphs", "describe_graph", "read_query", "write_query"]);
    expect(await agent.call("list_graphs")).toEqual({ graphs: [{ name: "g" }] });
    expect(await agent.call("describe_graph", { graph: "g" })).toMatchObject({
      nodeCount: 6,
      labels: expect.arrayContaining([
        {
          name: "Person",
          kind: "node",
          count: 3,
          properties: expect.arrayContaining([{ name: "name", type: "STRING" }]),
        },
      ]),
      connections: [
        { source: "Account", label: "Transfers", target: "Account", edges: 5 },
        { source: "Person", label: "Owns", target: "Account", edges: 3 },
      ],
    });
    const params = { name: "Zoë\u2028\ndata: 1" };
    expect(await agent.write("INSERT (:Person {id: 4, name: $name})", { params })).toEqual({
      columns: [],
      rows: [],
      changes: { nodesCreated: 1, propertiesSet: 2 },
      warnings: [],
    });
    expect(await agent.read("MATCH (p:Person {id: 4}) RETURN p.name")).toEqual({
      columns: [{ name: "p.name", type: "STRING" }],
      rows: [[params.name]],
      warnings: [],
    });
    await expect(agent.call("no such tool")).rejects.toThrow(/not found/);
    expect(agent.faults).toEqual([]);
  });
});

const WRITES = [
  "INSERT (:N)",
  "MATCH (n) SET n.x = 1 RETURN n",
  "MATCH (n) CALL (n) { DETACH DELETE n } RETURN 1",
  "PROFILE INSERT (:N)",
  "CYPHER CREATE (:N)",
  "CREATE INDEX i ON N (x)",
  "CREATE GRAPH other",
  "DROP GRAPH g",
];

test.each([
  ["read", "This token may only read."],
  ["write", "Use write_query."],
  ["admin", "Use write_query."],
])("read_query cannot write with a %s token", async (scope, hint) => {
  const api = await service.withGraph([node("a")]);
  const { bookmark } = await api.call("GET", "/graphs/g");
  const agent = await connect(scope === "admin" ? api : await api.holder({ scope }));
  for (const query of WRITES)
    expect(await agent.read(query), query).toMatchObject({ error: { code: "forbidden", hint } });
  expect(await api.call("GET", "/graphs/g")).toMatchObject({ bookmark });
  expect(await api.graphNames()).toEqual(["g"]);
});

test.each(Object.keys(TRANSPORTS))("a read token has no write_query over %s, even if it asks", async (transport) => {
  const api = await service.withGraph([node("a")]);
  const agent = await connect(await api.holder({ scope: "read" }), transport);
  expect(await agent.toolNames()).toEqual(["list_graphs", "describe_graph", "read_query"]);
  await expect(agent.write("INSERT (:N)")).rejects.toThrow(/write_query not found/);
  expect(await api.rows("MATCH (n) RETURN COUNT(*)")).toEqual([[1]]);
});

test("a token for one graph sees no other, nor whether it exists", async () => {
  const api = await service.withGraph([node("a")]);
  await api.import([node("secret")], "/graphs/other/import");
  const agent = await connect(await api.holder({ scope: "write", graph: "g" }));
  expect(await agent.call("list_graphs")).toEqual({ graphs: [{ name: "g" }] });
  for (const graph of ["other", "missing"]) {
    const replies = await Promise.all([
      agent.call("describe_graph", { graph }),
      agent.read("MATCH (n) RETURN n", { graph }),
      agent.read(`USE ${graph} MATCH (n) RETURN n`),
      agent.read(`SELECT * FROM GRAPH_TABLE(${graph} MATCH (n) RETURN n._id AS id)`),
      agent.write("INSERT (:N)", { graph }),
      agent.write(`DROP GRAPH ${graph}`),
    ]);
    for (const { error } of replies)
      expect(error).toEqual({ code: "forbidden", message: "This token is for another graph" });
  }
});

test("every example in a tool's description runs, and does something", async () => {
  const agent = await connect(service.newTenant());
  const { tools } = await agent.client.listTools();
  const examplesOf = (tool) => tools.find(({ name }) => name === tool).description.match(/(?<=^ {2}).+/gm);
  const params = { name: "Ada", text: "Bob likes green tea", vector: [1, 0], rows: [{ name: "Cy", age: 3 }] };
  const settings = { graph: "memory", params };
  for (const query of examplesOf("write_query")) {
    const { error, warnings, changes } = await agent.write(query, settings);
    expect([error, warnings], query).toEqual([undefined, []]);
    if (!query.startsWith("CREATE")) expect(changes, query).toBeDefined();
  }
  for (const query of examplesOf("read_query")) {
    const { error, warnings, rows } = await agent.read(query, settings);
    expect([error, warnings], query).toEqual([undefined, []]);
    expect(rows, query).not.toEqual([]);
  }
});

test("errors keep their places and hints, and warnings are passed on", async () => {
  const agent = await connect(await service.withGraph([node("a", ["N"], { name: "x" })]));
  expect((await agent.read("MATCH (node)\nRETURN nod.name")).error).toMatchObject({
    code: "invalid_query",
    line: 2,
    column: 8,
    hint: "Did you mean node?",
  });
  expect((await agent.read("FOR i IN [1, 0] RETURN 1 / i")).error).toMatchObject({ code: "runtime_error", column: 26 });
  expect((await agent.call("describe_graph", { graph: "h" })).error).toMatchObject({
    code: "graph_not_found",
    hint: "list_graphs gives those that exist. CREATE GRAPH h creates it.",
  });
  expect((await agent.read("RETURN 1", { graph: "a/b" })).error.code).toBe("bad_request");
  expect((await agent.read("MATCH (n:M) RETURN n")).warnings).toEqual([expect.stringContaining("M")]);
});

test("params may be an object, its JSON text or null, and the schema shows plain types", async () => {
  const agent = await connect(service.newTenant());
  const { tools } = await agent.client.listTools();
  expect(tools.find(({ name }) => name === "read_query").inputSchema).toMatchObject({
    properties: { params: { type: "object" }, dialect: { type: "string" } },
    required: ["graph", "query"],
  });
  expect((await agent.read("RETURN $a", { params: ' {"a": [1]}' })).rows).toEqual([[[1]]]);
  expect((await agent.read("RETURN 1", { params: null, dialect: null })).rows).toEqual([[1]]);
  for (const params of ["[1]", "{a: 1}", '{"a": 9007199254740993}', [1], 7])
    expect((await agent.read("RETURN 1", { params })).error.code, String(params)).toBe("bad_request");
  const many = JSON.stringify({ a: times(200_000, () => []) });
  expect((await agent.read("RETURN 1", { params: many })).error.limit).toBe("parameterValues");
});

test("a large integer is exact or refused, never rounded", async () => {
  const agent = await connect(await service.withGraph([node("a")]));
  const echo = (id) => agent.read("RETURN $id", { params: { id } });
  expect((await echo({ $int64: "9007199254740993" })).rows).toEqual([["9007199254740993"]]);
  expect((await echo([2 ** 53 + 2])).error).toMatchObject({
    code: "bad_request",
    hint: expect.stringContaining("$int"),
  });
  expect((await echo(1e300)).rows).toEqual([[1e300]]);
});

describe("caps", () => {
  const count = (to) => `FOR i IN GENERATE_ARRAY(1, ${to})`;
  const bytesOf = (result) => Buffer.byteLength(JSON.stringify(result));

  test("rows are cut after 200, and a read that would never end is stopped", async () => {
    const api = await service.withGraph([node("a")]);
    const agent = await connect(api);
    expect(await agent.read(`${count(200)} RETURN i`)).not.toHaveProperty("truncated");
    expect(await agent.read(`${count(201)} RETURN i`)).toMatchObject({
      rows: times(200, (index) => [index + 1]),
      truncated: true,
      note: expect.stringContaining("first 200 of 201 rows"),
    });
    // More often than a graph allows open streams.
    for (let round = 0; round < 34; round++) {
      const { note } = await agent.read(`MATCH (n) ${count(10_000)} FOR j IN GENERATE_ARRAY(1, 10000) RETURN i, j`);
      expect(note).toContain("first 200 rows");
    }
    await expect.poll(async () => (await api.call("GET", "/graphs/g")).openStreams).toBe(0);
  });

  test.each([
    [`${count(100)} RETURN REPEAT('語', 1000)`, 16],
    ["RETURN REPEAT('x', 3000000)", 0],
    [`RETURN 1 AS one, '${"x".repeat(120_000)}'`, 0],
  ])("a result stays within its bytes (%#)", async (query, rows) => {
    const result = await (await connect(await service.withGraph([node("a")]))).read(query);
    expect(result).toMatchObject({ truncated: true, note: expect.stringContaining("within 51200 bytes") });
    expect(result.rows).toHaveLength(rows);
    expect(bytesOf(result)).toBeLessThanOrEqual(51_200);
  });

  test("so does an error that quotes the query", async () => {
    const { error } = await (await connect(service.newTenant())).read(`RETURN ${"x".repeat(99_000)}`);
    expect(error).toMatchObject({ message: expect.stringMatching(/^Unknown name x{99,4000}…$/), column: 8 });
  });

  test("a write applies whole, and counts its changes, though its rows are cut", async () => {
    const api = await service.withGraph([node("a")]);
    expect(await (await connect(api)).write(`${count(5000)} INSERT (n:M) RETURN n`)).toMatchObject({
      note: expect.stringContaining("first 200 of 5000 rows"),
      changes: { nodesCreated: 5000 },
    });
    expect(await api.rows("MATCH (n:M) RETURN COUNT(*)")).toEqual([[5000]]);
  });

  test("a description that is too long keeps the commonest labels", async () => {
    const properties = Object.fromEntries(times(12, (index) => [`property${index}`, index]));
    const nodes = times(300, (index) => node(`n${index}`, [`Label${index}`], properties));
    const edges = times(300, (index) => edge(`n${index}`, "n0"));
    const agent = await connect(await service.withGraph([...nodes, node("more", ["Label299"]), ...edges]));
    const description = await agent.call("describe_graph", { graph: "g" });
    expect(description).toMatchObject({ truncated: true, note: expect.stringContaining("db.labels()") });
    expect(description.labels.slice(0, 2).map(({ name }) => name)).toEqual(["E", "Label299"]);
    expect(description.connections.length).toBeGreaterThan(50);
    expect(bytesOf(description)).toBeLessThanOrEqual(51_200);
  });
});

test("the route wants a token for its tenant, an allowed origin and one message", async () => {
  const api = service.newTenant();
  const statusOf = async (headers, body = LIST_TOOLS) =>
    (await api.fetch("POST", "/mcp", { headers: { ...ACCEPT, ...headers }, body: JSON.stringify(body) })).status;
  const stranger = await service.newTenant().holder({ scope: "write" });
  expect(await statusOf({ authorization: "" })).toBe(401);
  expect(await statusOf({ authorization: `Bearer ${stranger.token}` })).toBe(403);
  expect(await statusOf({ origin: "https://other.example" })).toBe(403);
  expect(await statusOf({ origin: "https://app.example" })).toBe(200);
  for (const body of [[LIST_TOOLS], null, 7, {}]) expect(await statusOf({}, body)).toBe(400);
  const preflight = await api.fetch("OPTIONS", "/mcp", { headers: { origin: "https://app.example" } });
  expect(preflight.headers.get("access-control-allow-headers")).toContain("mcp-method");
});

test("the command answers every request, even one that is refused, and then ends with its input", async () => {
  const input = [
    "{",
    "",
    JSON.stringify({ jsonrpc: "2.0", method: "notifications/initialized" }),
    JSON.stringify(LIST_TOOLS),
  ];
  const env = envOf({ tenant: "t", token: "wrong" });
  const output = await new Promise((resolve, reject) => {
    const child = execFile(process.execPath, [MAIN, "mcp"], { env }, (error, out) =>
      error ? reject(error) : resolve(out),
    );
    child.stdin.end(input.join("\r\n"));
  });
  expect(linesOf(output)).toMatchObject([
    { id: null, error: { code: -32700 } },
    { id: 1, error: { message: expect.stringContaining("unauthorized") } },
  ]);
});
