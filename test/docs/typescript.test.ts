import { spawnSync } from "node:child_process";
import { createWriteStream, globSync, mkdtempSync, openAsBlob, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { DurableGqlError, gql } from "durable-gql/client";
import { createLocalService } from "durable-gql/local";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { typeDeclarations } from "../../src/cli/type-declarations.ts";
import { codeBlocks, ROOT, readPage } from "../support/markdown.ts";

/** These show Workers, which the package's tests compile. */
const WORKER_PAGES = ["docs/embedding.md", "docs/console.md"];

/** What a block may use with no import, because the page has shown it or the reader has it. */
const GIVEN = `
type Node = import("durable-gql/client").Node;
declare const client: import("durable-gql/client").Client;
declare const gql: typeof import("durable-gql/client").gql;
declare const DurableGqlError: typeof import("durable-gql/client").DurableGqlError;
declare const createWriteStream: typeof import("node:fs").createWriteStream;
declare const openAsBlob: typeof import("node:fs").openAsBlob;
declare const pipeline: typeof import("node:stream/promises").pipeline;
declare const url: string, token: string, label: string, sortBy: string, city: string | undefined;
declare function embed(text: string): Promise<Float32Array>;
`;

const service = createLocalService();
const client = service.client({ graph: "FinGraph", exact: true });

const folder = mkdtempSync(join(tmpdir(), "durable-gql-blocks-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Saves each TypeScript block of a page as a module, and gives their paths. */
function modulesOf(page: string): string[] {
  const blocks = codeBlocks(page).filter(({ language }) => language === "ts");
  return blocks.map(({ code }, index) => {
    const path = join(folder, `${basename(page, ".md")}-${index}.ts`);
    writeFileSync(path, code);
    return path;
  });
}

beforeAll(async () => {
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  writeFileSync(join(folder, "package.json"), '{"type":"module"}');
  await client.import(readPage("seed/fingraph.ndjson"));
  writeFileSync(join(folder, "graph.ts"), typeDeclarations(await client.describeGraph(), "exact"));
});

test("the TypeScript blocks compile strictly, with only Node.js's types", () => {
  const pages = globSync("docs/*.md", { cwd: ROOT }).filter((page) => !WORKER_PAGES.includes(page));
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    module: "nodenext",
    lib: ["es2023"],
    types: ["node"],
    paths: { "durable-gql/client": [join(ROOT, "src/client/index.ts")] },
  };
  writeFileSync(join(folder, "given.d.ts"), GIVEN);
  const files = ["given.d.ts", ...pages.flatMap(modulesOf)];
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
  const compiler = join(ROOT, "node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [compiler], { cwd: folder, encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});

test("the blocks of the client's page and of MCP's run on FinGraph", async () => {
  const { url, token, fetch } = service;
  const values = { url, token, label: "Person", sortBy: "name", city: "Adelaide" };
  const files = {
    createWriteStream: (name) => createWriteStream(join(folder, name)),
    openAsBlob: (name) => openAsBlob(join(folder, name)),
  };
  const given = { ...values, ...files, fetch, client, gql, DurableGqlError, pipeline };
  for (const [name, value] of Object.entries(given)) vi.stubGlobal(name, value);
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => {
    vi.unstubAllGlobals();
    log.mockRestore();
  });

  for (const path of ["docs/client.md", "docs/mcp.md"].flatMap(modulesOf)) await import(path);

  expect(log.mock.calls.flat().sort()).toEqual([16, 20, 7, 7]);
  const account = "MATCH (a:Account {id: 7}) RETURN a.nick_name AS name, TYPEOF(a.create_time) AS type";
  expect((await client.query(account)).rows).toEqual([{ name: "Savings", type: "TIMESTAMP" }]);
  expect((await client.query(account, { graph: "shop2" })).rows).toEqual([{ name: "Holidays", type: "TIMESTAMP" }]);
});
