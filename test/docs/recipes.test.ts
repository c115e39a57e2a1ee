import { globSync } from "node:fs";
import { join } from "node:path";
import { format } from "node:util";
import { createLocalClient } from "durable-gql/local";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as memory from "../../examples/agent-memory/memory.js";
import * as dependencies from "../../examples/dependencies/dependencies.js";
import * as permissions from "../../examples/permissions/permissions.js";
import { codeBlocks, RECIPES, ROOT, readPage } from "../support/markdown.ts";

describe.each(RECIPES)("the README of %s", (recipe) => {
  const [command, output, ...excerpts] = codeBlocks(`${recipe}/README.md`);
  const demo = readPage(`${recipe}/demo.js`);
  const [app] = globSync(`${recipe}/*.js`, { cwd: ROOT, exclude: ["**/demo.js"] }).map(readPage);

  test("shows what the demo prints", async () => {
    expect(command.code).toBe(`node ${recipe}/demo.js\n`);
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    await import(join(ROOT, recipe, "demo.js"));
    expect(log.mock.calls.map((values) => `${format(...values)}\n`).join("")).toBe(output.code);
  });

  test("shows only code that the demo runs", () => {
    for (const { code } of excerpts) expect(app + demo).toContain(code);
    for (const [, name] of app.matchAll(/^export async function (\w+)/gm)) expect(demo).toContain(`${name}(db`);
  });
});

async function emptyGraph({ setUp }) {
  const db = createLocalClient({ graph: "g", exact: true });
  await setUp(db, "g");
  await setUp(db, "g");
  return db;
}

describe("permissions", () => {
  const { addMember, addResource, check, grant, list, read, save } = permissions;

  async function teamFolder() {
    const db = await emptyGraph(permissions);
    await addMember(db, "ada", "a");
    await addMember(db, "a", "b");
    await addMember(db, "b", "a");
    await addResource(db, "folder");
    for (const name of ["x", "y"]) await addResource(db, name, "folder");
    await grant(db, "b", "editor", "folder");
    return db;
  }

  test("groups may form a circle, and what is unknown is denied", async () => {
    const db = await teamFolder();
    expect(await check(db, "ada", "edit", "x")).toBe(true);
    expect(await check(db, "eve", "edit", "x")).toBe(false);
    expect(await check(db, "ada", "own", "x")).toBe(false);
    expect(await check(db, "ada", "edit", "z")).toBe(false);
    expect(await read(db, "eve", "x")).toBeUndefined();
    await expect(addResource(db, "z", "nowhere")).rejects.toThrow("No such folder");
  });

  test("a list comes in pages, and has a resource once however it is reached", async () => {
    const db = await teamFolder();
    await grant(db, "ada", "viewer", "x");
    expect(await list(db, "ada", "view", { limit: 2 })).toEqual(["folder", "x"]);
    expect(await list(db, "ada", "view", { after: "x" })).toEqual(["y"]);
  });

  test("of several saves at once, one wins", async () => {
    const db = await teamFolder();
    const draft = await read(db, "ada", "x");
    const saves = await Promise.allSettled([0, 1, 2].map((by) => save(db, "ada", { ...draft, by })));
    expect(saves.filter(({ status }) => status === "fulfilled")).toHaveLength(1);
    const by = saves.findIndex(({ status }) => status === "fulfilled");
    expect(await read(db, "ada", "x")).toEqual({ ...draft, by, version: 2 });
  });
});

test("dependencies: a package that needs itself is a cycle, and has no build order", async () => {
  const db = await emptyGraph(dependencies);
  expect(await dependencies.buildOrder(db)).toEqual([]);
  await dependencies.publish(db, [{ name: "a", needs: ["a", "b"] }]);
  expect(await dependencies.cycles(db)).toEqual([["a"]]);
  expect(await dependencies.why(db, "b", "a")).toBeUndefined();
  await expect(dependencies.buildOrder(db)).rejects.toThrow("have a cycle");
});

test("agent memory: a fact with no embedding is found by its words", async () => {
  const db = await emptyGraph(memory);
  const question = { text: "Any cats?", embedding: Float32Array.of(1, 0) };
  expect(await memory.recall(db, question, 5)).toEqual([]);
  await db.query("INSERT (:Fact {key: 'pets', text: 'Ada has two cats'})");
  expect(await memory.recall(db, question, 5)).toEqual([{ text: "Ada has two cats", related: [] }]);
});
