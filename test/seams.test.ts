import { spawnSync } from "node:child_process";
import { cpSync, globSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { DIALECTS } from "../src/common/dialect.ts";

const ROOT = join(import.meta.dirname, "..");

/** Each declares something new and gives it no row. The compiler must then object in each of the tables listed. */
const ADDITIONS = [
  {
    file: "plan/plan.ts",
    after: "export type LogicalPlan =",
    text: '| { readonly kind: "newLogical" }',
    name: "newLogical",
    tables: ["plan/operators/index.ts", "planner/implement/index.ts"],
    switches: ["planner/passes/push-filters.ts", "binder/select/recursion-rules.ts"],
  },
  {
    file: "plan/plan.ts",
    after: "export type PhysicalPlan = (",
    text: '| { readonly kind: "newPhysical" }',
    name: "newPhysical",
    tables: ["plan/operators/index.ts", "executor/operators/index.ts"],
  },
  {
    file: "values/value.ts",
    after: "export interface ValuesByKind {",
    text: "NEW_TYPE: { readonly NEW_TYPE: true };",
    name: "NEW_TYPE",
    tables: [
      "values/types/index.ts",
      "values/type-of.ts",
      ...["exact-json", "result-json", "result-msgpack"].map((file) => `values/wire/${file}.ts`),
    ],
  },
  {
    file: "common/dialect.ts",
    after: "export const DIALECTS = [",
    text: '"newDialect",',
    name: "newDialect",
    tables: ["common/dialect.ts"],
  },
  {
    file: "language/ast/gql.ts",
    after: "export type WriteStatement =",
    text: '| { readonly kind: "newStatement" }',
    name: "newStatement",
    tables: ["language/effects.ts"],
    switches: ["binder/gql/statements.ts"],
  },
  {
    file: "protocol/stats.ts",
    after: "servedBy: ServedBy;",
    text: "newCounter?: number;",
    name: "mustDescribe",
    tables: ["http/replies.ts"],
  },
];

test("an operator, a type, a dialect, a statement or a reply's member that is left out of a table does not compile", () => {
  const copy = mkdtempSync(join(tmpdir(), "seams-"));
  onTestFinished(() => rmSync(copy, { recursive: true }));
  for (const part of ["src", "tsconfig.json", "package.json"])
    cpSync(join(ROOT, part), join(copy, part), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"), "junction");
  for (const { file, after, text } of ADDITIONS) {
    const path = join(copy, "src", file);
    writeFileSync(path, readFileSync(path, "utf8").replace(after, `${after} ${text}`));
  }
  const compiler = join(ROOT, "node_modules/typescript/bin/tsc");
  const { stdout } = spawnSync(process.execPath, [compiler, "--pretty", "false", "--noErrorTruncation"], {
    cwd: copy,
    encoding: "utf8",
  });
  const errors = stdout.split(/^(?=src\/)/m);
  const objects = (file: string, word: string) =>
    errors.some((error) => error.startsWith(`src/${file}(`) && error.includes(word));
  for (const { name, tables, switches = [] } of ADDITIONS) {
    expect(
      tables.filter((file) => !objects(file, name)),
      name,
    ).toEqual([]);
    expect(
      switches.filter((file) => !objects(file, "lacks ending return")),
      name,
    ).toEqual([]);
  }
});

function sourcesMatching(folders: string, pattern: RegExp) {
  const files = globSync(`src/{${folders}}/**/*.ts`, { cwd: ROOT });
  expect(files.length).toBeGreaterThan(50);
  return files.filter((file) => pattern.test(readFileSync(join(ROOT, file), "utf8")));
}

test("no switch over plans or expressions has a default that a new kind could fall into", () => {
  expect(sourcesMatching("plan,planner,executor,engine", /^\s*default:/m)).toEqual([]);
});

test("nothing compares a dialect with a name", () => {
  const comparison = new RegExp(`(?:[=!]==|case) "(?:${DIALECTS.join("|")})"`);
  expect(sourcesMatching("language,binder,planner,executor,engine,functions,procedures,values", comparison)).toEqual(
    [],
  );
});
