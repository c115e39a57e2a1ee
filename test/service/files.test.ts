import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { Client } from "../../src/client/index.ts";
import { Loader } from "../../src/loader/index.ts";
import { edge, linesOf, node, Service, serviceForSuite, times } from "./service.ts";

const service = serviceForSuite();
const folder = mkdtempSync(join(tmpdir(), "durable-gql-files-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, content) {
  writeFileSync(join(folder, name), content);
  return name;
}

/** Runs the command on the graph `g`, unless the words name another. */
function run(api, words, input = "") {
  const env = {
    DURABLE_GQL_URL: service.url,
    DURABLE_GQL_TOKEN: api.token,
    DURABLE_GQL_TENANT: api.tenant,
    DURABLE_GQL_GRAPH: "g",
  };
  const args = [join(import.meta.dirname, "../../src/cli/main.ts"), ...words.split(" ")];
  return new Promise((resolve) => {
    const child = execFile(process.execPath, args, { env, cwd: folder }, (error, out, err) =>
      resolve({ code: error?.code ?? 0, out, err }),
    );
    child.stdin.end(input);
  });
}

function loader(api, text, query, rows, more = {}) {
  const client = new Client({ url: api.service.url, token: api.token, tenant: api.tenant, ...more });
  const options = new Map(new URLSearchParams(query));
  return new Loader({ client, graph: "g", bytes: new Blob([text]), options, partSize: { rows, bytes: 1e6 } });
}

test("two plain files load with no options, and a third adds to the first", async () => {
  const api = service.newTenant();
  file("people.csv", "id,name\n1,Ivy\n2,Rex\n");
  file("works-with.csv", "from,to\n1,2\n");
  expect(await run(api, "import people.csv works-with.csv")).toEqual({
    code: 0,
    err: "",
    out: expect.stringContaining(
      "people.csv: 2 nodes created, 4 properties set\n  Label: people, from the file's name\n",
    ),
  });
  await run(api, `import ${file("ages.csv", "id,age\n1,30\n")} --mode merge`);
  expect(await api.rows("MATCH (a)-[:works_with]->(b) RETURN LABELS(a), a.name, a.age, b.name")).toEqual([
    [["people"], "Ivy", 30, "Rex"],
  ]);
  expect((await run(api, "import ages.csv --mode upsert")).err).toMatch(/removed .* 1 of name. With --mode merge/);
});

test("a dry run shows the columns, their types and the first rows, and changes nothing", async () => {
  const api = service.newTenant();
  const { out, err } = await run(api, `import ${file("links.csv", "source;target;zip;w\na;b;007;1,5\n")} --dry-run`);
  expect(out.split("\n").map((line) => line.split(/ *\| /))).toMatchObject({
    0: [expect.stringContaining("CSV with semicolons and a header")],
    2: ["1 edge labelled links"],
    3: ["_id", "(source)", "(target)", "zip", "w"],
    5: ["", "", "", "STRING", "FLOAT64"],
    6: ["generated", '"a"', '"b"', '"007"', "1.5"],
  });
  expect(err).toMatch(/line 2 would be refused.*--missing-nodes create/);
  expect(await api.graphNames()).toEqual([]);
});

test("a refusal gives the file's line, and the option in the command's spelling", async () => {
  const api = await service.withGraph([node("a")]);
  file("knows.txt", "# Edges\n\na a\na b\n");
  expect(await run(api, "import knows.txt --source 1 --target 2")).toMatchObject({
    code: 1,
    err: expect.stringMatching(
      /^knows.txt:4: bad_request: No node has the id "b"\n.*--missing-nodes create.*\nNothing of this/,
    ),
  });
});

test("a first row whose ends are stored nodes is an edge, to the route and to the command", async () => {
  const api = await service.withGraph(["oak", "elm", "ash", "fir"].map((id) => node(id)));
  const csv = "oak,elm\nash,fir\n";
  const { stats } = await api.import(csv, "/graphs/g/import?source=1&target=2", { "content-type": "text/csv" });
  expect(stats.edgesCreated).toBe(2);
  expect((await loader(api, csv, "source=1&target=2", 1).load()).stats.edgesCreated).toBe(2);
});

test("a header in a file of its own names the files after it, up to the next header", async () => {
  const api = service.newTenant();
  const files = {
    "Town-header.csv": ":ID,name",
    "t1.csv": "a,Ely",
    "t2.csv": "b,Hull",
    "road.csv": ":START_ID,:END_ID\na,b",
  };
  await run(
    api,
    `import ${Object.entries(files)
      .map(([name, content]) => file(name, content))
      .join(" ")}`,
  );
  expect(await api.rows("MATCH (a:Town)-[:road]->(b:Town) RETURN a.name, b.name")).toEqual([["Ely", "Hull"]]);
});

test("an export named .gz is gzipped, and standard input reads it back", async () => {
  const api = await service.withGraph([node("a", ["N"], { day: { $date: "2024-01-02" } }), edge("a", "a")]);
  await run(api, "export --output g.ndjson.gz");
  const gzipped = readFileSync(join(folder, "g.ndjson.gz"));
  expect(gunzipSync(gzipped).toString()).toBe(await api.export());
  await run(api, "import - -g copy", gzipped);
  expect(await api.export("copy")).toBe(await api.export());
});

test("a GraphML export reads back, with text for the types that GraphML lacks", async () => {
  const kept = { text: ' <a> & "b"\r\n', big: { $int64: "9007199254740993" }, ok: true, l: ["x", "y"], labels: ":no" };
  const graph = (day, w) => [
    node("a&b", ["A", "B"], { ...kept, day }),
    node("c", ["x:y"], { w }),
    node("d", [], { w: 0.5 }),
    { ...edge("c", "d", ["K"], { label: "own" }), id: "e1" },
    { ...edge("c", "d", ["K", "L"]), id: "e2" },
  ];
  const api = await service.withGraph(graph({ $date: "2024-01-02" }, 2));
  expect(await run(api, "export --format graphml -o g.xml")).toMatchObject({ code: 0, err: "" });
  expect(await run(api, "import g.xml -g copy")).toMatchObject({
    code: 0,
    err: expect.stringContaining("--types day:DATE"),
  });
  expect(linesOf(await api.export("copy"))).toEqual(graph("2024-01-02", { $float64: 2 }));
});

test.each([
  ["a value that does not fit", "id,n:int\n1,1\n2,2\n3,x", "id=id", 4],
  ["an id that repeats", "id\n1\n2\n1", "id=id", 4],
  ["an id that is stored", "id\n1\n2\na", "id=id", 4],
  ["an unknown end", "from,to\na,a\na,a\na,z", "", 4],
  ["a broken line of NDJSON", '{"kind":"node"}\n\n{"kind":"node"}\n{"error":{}}', "", 4],
])("%s in the last part is found before the first is sent", async (_, text, query, line) => {
  const api = await service.withGraph([node("a")]);
  const before = await api.export();
  await expect(loader(api, text, query, 1).load()).rejects.toMatchObject({
    line,
    outcome: expect.stringMatching(/^Nothing/),
  });
  expect(await api.export()).toBe(before);
});

test("a refusal that only the service can foresee names the file's line and what was committed", async () => {
  const api = await service.withGraph();
  await api.rows("CREATE UNIQUE INDEX ON NODE N (name)");
  await expect(loader(api, 'id,name\n1,a\n2,"b\nc"\n\n3,"d\ne"\n4,a', "label=N", 2).load()).rejects.toMatchObject({
    code: "constraint_violation",
    line: 8,
    outcome: "Lines 1 to 4 were committed. Nothing after them was committed.",
  });
});

test("skipped rows are counted over all parts, with their lines in the file", async () => {
  const api = await service.withGraph([node("a")]);
  const { stats, warnings } = await loader(api, "from,to\na,z\na,a\n\na,\na,a\nz,a", "missingNodes=skip", 2).load();
  expect(stats).toMatchObject({ rowsSkipped: 3, edgesCreated: 2 });
  expect(warnings).toEqual([expect.stringContaining("lines 2, 5, 7.")]);
});

test("a part that is too much work for the service is halved until it passes", async () => {
  await using strict = await new Service({ variables: { LIMIT_IMPORT_STEPS: "20000" } }).restart();
  const api = strict.newTenant();
  const csv = `id\n${times(3000, (at) => at).join("\n")}`;
  expect((await api.import(csv, "/graphs/g/import?id=id", { "content-type": "text/csv" })).error.limit).toBe(
    "importSteps",
  );
  expect((await loader(api, csv, "id=id", 5000).load()).stats.nodesCreated).toBe(3000);
  expect(await api.rows("MATCH (n) RETURN COUNT(DISTINCT n.id)")).toEqual([[3000]]);
});

test("so is one that is too large for a proxy, and later parts start at the size that passed", async () => {
  const sizes = [];
  const proxy = (url, init) => {
    if (url.includes("/import")) sizes.push(init.body.trimEnd().split("\n").length - 1);
    return url.includes("/import") && sizes.at(-1) > 3 ? new Response("Too large", { status: 413 }) : fetch(url, init);
  };
  await loader(service.newTenant(), `id\n${times(10, (at) => at).join("\n")}`, "id=id", 100, { fetch: proxy }).load();
  expect(sizes).toEqual([10, 5, 3, 3, 3, 1]);
});
