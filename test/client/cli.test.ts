import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { newAdminToken } from "../../src/cli/dev-server.ts";
import { ProgressDisplay } from "../../src/cli/progress.ts";
import { inCommandSpelling } from "../../src/cli/spelling.ts";
import { hangUp, lines, reply, scriptedService } from "./scripted-service.ts";

const folder = mkdtempSync(join(tmpdir(), "durable-gql-cli-"));
afterAll(() => rmSync(folder, { recursive: true }));

const COLUMNS = [
  { name: "name", type: "STRING" },
  { name: "n", type: "INT64" },
];
const PEOPLE = lines({ columns: COLUMNS }, ["=1+1", -5], ["", null], ["a\u001b,b", 100], { stats: {}, warnings: [] });

function file(name: string, content: string | Uint8Array) {
  writeFileSync(join(folder, name), content);
  return name;
}

function run({ url }, args: string[], input = "") {
  const env = { DURABLE_GQL_URL: url, DURABLE_GQL_TOKEN: "secret" };
  const main = join(import.meta.dirname, "../../src/cli/main.ts");
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [main, ...args], { env, cwd: folder }, (error, out, err) =>
      resolve({ code: error?.code ?? 0, out, err }),
    );
    child.stdin.end(input);
  });
}

test.each([
  ["table", "name    |    n\n--------+-----\n=1+1    |   -5\n        | NULL\na\\x1b,b |  100\n(3 rows)\n"],
  ["csv", `name,n\n'=1+1,-5\n"",\n"a\u001b,b",100\n`],
  ["json", '[\n{"name":"=1+1","n":-5},\n{"name":"","n":null},\n{"name":"a\\u001b,b","n":100}\n]\n'],
])("query prints %s", async (format, out) => {
  expect(await run(await scriptedService(PEOPLE), ["query", "…", "--format", format])).toEqual({
    code: 0,
    out,
    err: "",
  });
});

test("a query file may be UTF-16 or Windows-1252, and parameters keep their exact forms", async () => {
  const service = await scriptedService(PEOPLE);
  const params = { big: { $int64: "9007199254740993" }, list: [{ $json: { $date: 1 } }] };
  await run(service, [
    "query",
    "-f",
    file("wide.gql", Buffer.from("\ufeffRETURN '€'", "utf16le")),
    "-p",
    JSON.stringify(params),
  ]);
  await run(service, ["query", "-f", file("narrow.gql", Buffer.from("RETURN '\x80'", "latin1"))]);
  expect(service.requests.map(({ body }) => JSON.parse(body))).toEqual([
    { query: "RETURN '€'", params },
    { query: "RETURN '€'", params: {} },
  ]);
});

test("an integer that JSON would round is refused, inside a tag too", async () => {
  const service = await scriptedService();
  for (const value of ["9007199254740993", '{"$int64": 9007199254740993}'])
    expect(await run(service, ["query", "RETURN $n", "-p", `{"n": ${value}}`])).toMatchObject({
      code: 2,
      err: expect.stringContaining("too large"),
    });
});

test("a table's columns line up when a character is two cells wide", async () => {
  const service = await scriptedService(lines({ columns: COLUMNS }, ["墨水笔", 1], ["pen", 2], { stats: {} }));
  expect((await run(service, ["query", "…"])).out).toContain("墨水笔 | 1\npen    | 2\n");
});

test("serve says that its port is in use, before it installs anything", async () => {
  const service = await scriptedService();
  const { port } = new URL(service.url);
  const err = expect.stringContaining(`Port ${port} is in use`);
  expect(await run(service, ["serve", "--port", port])).toEqual({ code: 1, out: "", err });
});

test("exit codes tell a refusal, wrong usage and no reply apart", async () => {
  const error = { code: "invalid_query", message: "Unknown name x", line: 2, column: 8, hint: "Did you mean n?" };
  const service = await scriptedService(reply({ error }, 400), hangUp);
  expect(await run(service, ["query"], "LET n = 1\nRETURN x")).toMatchObject({
    code: 1,
    err: "invalid_query: Unknown name x\n2 | RETURN x\n           ^\nDid you mean n?\n",
  });
  expect(await run(service, ["graphs", "drop", "g"])).toMatchObject({ code: 2, err: expect.stringContaining("--yes") });
  expect(service.requests).toHaveLength(1);
  expect(await run(service, ["token"])).toMatchObject({ code: 3 });
});

test("a value or a query may start with a dash", async () => {
  const service = await scriptedService(PEOPLE);
  for (const [token, query] of [
    ["-tAb_c", "-- a comment\nRETURN 1 = 1"],
    ["--Ab_c", "--comment\nRETURN 1"],
  ]) {
    expect(await run(service, ["query", "--token", token, query])).toMatchObject({ code: 0 });
    expect(service.requests.at(-1).headers.authorization).toBe(`Bearer ${token}`);
    expect(JSON.parse(service.requests.at(-1).body)).toMatchObject({ query });
  }
});

test.each([
  [["--token"], "--token needs a value"],
  [["--token", "--graph=g"], "--token needs a value"],
  [["-t", "-g", "g"], "-t needs a value"],
  [["--help=no"], "--help takes no value"],
  [["--constructor"], "Unknown option --constructor"],
  [["-z"], "Unknown option -z"],
])("%j is wrong usage", async (args, message) => {
  expect(await run(await scriptedService(PEOPLE), ["query", "…", ...args])).toEqual({
    code: 2,
    out: "",
    err: `${message}\nSee durable-gql query --help\n`,
  });
});

test("a new admin token needs no quoting or escaping as an argument", () => {
  expect(newAdminToken()).toMatch(/^[0-9a-f]{48}$/);
});

test("a script runs statement by statement, and stops at a failure", async () => {
  const service = await scriptedService(PEOPLE, reply({ error: { code: "runtime_error", message: "No" } }, 400));
  expect(await run(service, ["shell"], "RETURN\n';';\n\\use other\nRETURN 2; RETURN 3;")).toMatchObject({ code: 1 });
  expect(service.requests.map(({ body }) => JSON.parse(body))).toMatchObject([
    { query: "RETURN\n';'" },
    { query: "RETURN 2", graph: "other" },
  ]);
});

test("a script's table is the query command's, with no cap", async () => {
  const service = await scriptedService(PEOPLE);
  const { out } = await run(service, ["query", "…"]);
  expect(await run(service, ["shell"], "\\maxrows 1\n\\use snb;\nRETURN '\u2028'")).toEqual({ code: 0, out, err: "" });
  expect(JSON.parse(service.requests[1].body)).toMatchObject({ query: "RETURN '\u2028'\n", graph: "snb" });
});

test("mcp drops a call that is cancelled, and answers the next", async () => {
  const service = await scriptedService(reply({ jsonrpc: "2.0", id: 2, result: {} }));
  const messages = [
    { id: 1, method: "tools/call" },
    { method: "notifications/cancelled", params: { requestId: 1 } },
    { id: 2, method: "ping" },
  ];
  const input = messages.map((message) => `${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`).join("");
  expect(await run(service, ["mcp"], input)).toEqual({
    code: 0,
    out: '{"jsonrpc":"2.0","id":2,"result":{}}\n',
    err: "",
  });
});

test("--raw leaves out the apostrophe that guards spreadsheets", async () => {
  const { out } = await run(await scriptedService(PEOPLE), ["query", "…", "--format", "csv", "--raw"]);
  expect(out).toContain("\n=1+1,-5\n");
});

test.each([
  [
    reply({ error: { code: "bad_request", message: "Line 2: No", line: 2 } }, 400),
    1,
    ":4: bad_request: No\n",
    "Nothing after them was committed.",
  ],
  [hangUp, 3, ": network: ", "Whether the part from line 3 was committed is unknown."],
])("an import that fails midway says what was committed (%#)", async (failure, code, fault, rest) => {
  const service = await scriptedService(reply({ stats: {} }), failure);
  const path = file("g.ndjson", '{"kind":"node"}\n'.repeat(6));
  const result = await run(service, ["import", path, "-g", "g", "--part-rows", "2"]);
  expect(result.code).toBe(code);
  expect(result.err).toContain(`g.ndjson${fault}`);
  expect(result.err).toContain(`\nLines 1 to 2 were committed. ${rest}\n`);
});

test("a long import shows its progress, in a log too", () => {
  let now = 0;
  const shown = { bar: "", log: "" };
  const displays = Object.keys(shown).map(
    (kind) => new ProgressDisplay("f", { isTTY: kind === "bar", write: (text) => (shown[kind] += text) }, () => now),
  );
  for (; now <= 6000; now += 3000)
    for (const display of displays) display.show({ phase: "sending", share: now / 12_000 });
  expect(shown.log).toBe("f: sending 50%\n");
  expect(shown.bar.match(/\d+%/g)).toEqual(["0%", "25%", "50%"]);
});

test.each([
  ["Add missingNodes=skip, or idPrefix=b: here.", "Add --missing-nodes skip, or --id-prefix b: here."],
  ["Add types=v:INT64[] listDelimiter=, to read it.", "Add --types 'v:INT64[]' --list-delimiter , to read it."],
  [
    'The option sourceLabel in " id=3 ". Add escape=\\ now.',
    `The option --source-label in " id=3 ". Add --escape '\\' now.`,
  ],
])("the hint %j is given in the command's spelling", (hint, spelled) => {
  expect(inCommandSpelling(hint)).toBe(spelled);
});

test("an export that breaks off leaves the earlier file", async () => {
  const service = await scriptedService(lines({ kind: "node" }), (response) =>
    response.write("{", () => response.destroy()),
  );
  expect(await run(service, ["export", "-g", "g", "-o", "out.ndjson"])).toMatchObject({ code: 0 });
  expect(await run(service, ["export", "-g", "g", "-o", "out.ndjson"])).toMatchObject({ code: 3 });
  expect(readFileSync(join(folder, "out.ndjson"), "utf8")).toBe('{"kind":"node"}\n');
});

test.each(["kept.ndjson", "kept.ndjson.gz", "kept.graphml"])(
  "an export that ends in an error fails, and leaves %s as it was",
  async (path) => {
    const error = { code: "limit_exceeded", message: "The stream stood still" };
    const service = await scriptedService(lines({ kind: "node", id: "a" }, { error }));
    expect(await run(service, ["export", "-g", "g", "-o", file(path, "good")])).toMatchObject({
      code: 1,
      err: "limit_exceeded: The stream stood still\n",
    });
    expect(readFileSync(join(folder, path), "utf8")).toBe("good");
    expect(await run(service, ["export", "-g", "g"])).toMatchObject({ code: 1, out: '{"kind":"node","id":"a"}\n' });
  },
);
