import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gql, TypedValue } from "durable-gql/client";
import { createLocalClient } from "durable-gql/local";
import { expect, onTestFinished, test } from "vitest";
import { runCommand } from "../support/command.ts";
import { reply, scriptedService } from "./scripted-service.ts";

const ROOT = join(import.meta.dirname, "../..");
const AWKWARD_LABELS = ["Nodes", "Uint8Array", "class", "2 b", "person", "PersonProperties", "人", "*/\n'", "gql"];

const SETUP = [
  "CREATE CONSTRAINT named FOR (p:Person) REQUIRE p.name IS NOT NULL",
  "CREATE CONSTRAINT called FOR (p:Person) REQUIRE p.aliases IS :: STRING | LIST<STRING NOT NULL>",
  `INSERT (:Person {name: 'Ada', id: 9007199254740993, score: 3.0, born: DATE '1815-12-10', photo: b'a', tags: ['a', NULL],
    home: {city: 'London', \`moved in\`: TIMESTAMP '2020-01-01 00:00:00Z'}, doc: JSON '[1]', mixed: 1, unset: NULL, \`a-b\`: TRUE})
    -[:HAS_FRIEND {weight: NUMERIC '0.5'}]->(:Person {name: 'Bo', mixed: 'two'})-[:Person]->()`,
  ...AWKWARD_LABELS.map((label) => gql`INSERT (:${gql.identifier(label)} {${gql.identifier(label)}: 1})`),
];

const MISTAKES = `
// @ts-expect-error
ada.properties.nmae;
// @ts-expect-error
const nameless: PersonProperties = {};
// @ts-expect-error
const wrongType: PersonProperties = { name: 1 };
// @ts-expect-error
const mayBeMissing: boolean = ada.properties["a-b"];
// @ts-expect-error
const wrongKind: Person = friendship;
// @ts-expect-error
const noSuchLabel: keyof Nodes = "Persn";
// @ts-expect-error
const instant: PersonProperties = { name: "", born: new TypedValue("TIMESTAMP", "") };
`;

/** A value that the client gave, as TypeScript source. */
function sourceOf(value) {
  if (value instanceof TypedValue) return `new TypedValue("${value.type}", ${JSON.stringify(value.text)})`;
  if (value instanceof Uint8Array) return "new Uint8Array()";
  if (Array.isArray(value)) return `[${value.map(sourceOf)}]`;
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  return `{${Object.entries(value).map(([key, field]) => `${JSON.stringify(key)}: ${sourceOf(field)}`)}}`;
}

test("the types compile, fit the rows that the client gives, and catch mistakes", async () => {
  const folder = mkdtempSync(join(tmpdir(), "durable-gql-types-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const db = createLocalClient({ graph: "g" });
  await db.createGraph("g");
  for (const statement of SETUP) await db.query(statement);
  const { url } = await scriptedService(reply(await db.describeGraph()));

  for (const [form, flags] of Object.entries({ exact: [], plain: ["--plain"] })) {
    const args = ["types", "--url", url, "--token", "secret", "--graph", "g", "--output", `${form}.ts`, ...flags];
    expect(await runCommand(args, { cwd: folder })).toEqual({ code: 0, out: "", err: "" });
    const { rows } = await db.query("MATCH (a)-[e:HAS_FRIEND]->() RETURN a, e", { exact: form === "exact" });
    const app = `import { type Node, TypedValue } from "durable-gql/client";
import type { Edges, HasFriend, Nodes, Person, PersonProperties } from "./${form}.ts";
const ada: Person = ${sourceOf(rows[0].a)};
const friendship: HasFriend = ${sourceOf(rows[0].e)};
const anyNode: Node = ada;
const name: string = ada.properties.name;
const aliases: string | string[] | undefined = ada.properties.aliases;
const sameLabel: [Nodes["Person"]["kind"], Edges["Person"]["kind"]] = ["node", "edge"];
const awkward: (keyof Nodes)[] = ${JSON.stringify(AWKWARD_LABELS)};${MISTAKES}`;
    writeFileSync(join(folder, `${form}-app.ts`), app);
  }
  expect(readFileSync(join(folder, "exact.ts"), "utf8")).toContain('  born?: gql.TypedValue<"DATE">;\n');

  const paths = { "durable-gql/client": [join(ROOT, "src/client/index.ts")] };
  const compilerOptions = { strict: true, noEmit: true, allowImportingTsExtensions: true, types: [], paths };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  const compiler = join(ROOT, "node_modules/typescript/bin/tsc");
  expect(spawnSync(process.execPath, [compiler], { cwd: folder, encoding: "utf8" })).toMatchObject({
    status: 0,
    stdout: "",
  });
});
