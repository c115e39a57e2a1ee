// The shell in a real pseudo-terminal, which util-linux's `script` provides.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { node, seedFile, serviceForSuite } from "./service.ts";

const service = serviceForSuite();
const folder = mkdtempSync(join(tmpdir(), "durable-gql-shell-"));
afterAll(() => rmSync(folder, { recursive: true }));

const MAIN = join(import.meta.dirname, "../../src/cli/main.ts");
const KEYS = { up: "\u001b[A", interrupt: "\u0003", end: "\u0004" };

async function openShell({ tenant, token }) {
  const env = {
    PATH: process.env.PATH,
    TERM: "xterm",
    DURABLE_GQL_URL: service.url,
    DURABLE_GQL_TENANT: tenant,
    DURABLE_GQL_TOKEN: token,
    DURABLE_GQL_HISTORY: join(folder, tenant),
  };
  const child = spawn("script", ["-qec", `stty cols 60; exec '${process.execPath}' '${MAIN}' shell`, "/dev/null"], {
    env,
  });
  onTestFinished(() => void child.kill());
  const shell = {
    raw: "",
    /** Types the keys, and gives what the screen gains until it matches. */
    async type(keys, until = /\n\w+> $/) {
      const start = shell.raw.length;
      const shown = () => stripVTControlCharacters(shell.raw.slice(start)).replaceAll("\r", "");
      child.stdin.write(keys);
      await expect.poll(shown, { timeout: 60_000, interval: 10 }).toMatch(until);
      return shown();
    },
    async leave() {
      child.stdin.write(KEYS.end);
      expect(await once(child, "exit")).toEqual([0, null]);
    },
  };
  child.stdout.setEncoding("utf8").on("data", (text) => (shell.raw += text));
  await shell.type("");
  return shell;
}

describe.runIf(process.platform === "linux")("at a terminal", () => {
  test("it completes names, shows the schema and times queries", async () => {
    const shell = await openShell(await service.withGraph(seedFile("fingraph")));
    expect(await shell.type("\\schema\r")).toContain("Choose a graph");
    expect(await shell.type("\\use gg\r")).toContain("There is no graph named gg");
    expect(await shell.type("\\use g;\r")).toMatch(/\ng> $/);
    expect(await shell.type("\\d person\r")).toMatch(
      /\(:Person\) {2}3 nodes\n.*name STRING.*\]->\(:Account\) {2}3 edges/s,
    );
    expect(await shell.type("\\labels\r")).toContain("│ Transfers │ edge   │     5 │");
    await shell.type("\\timing\r");
    await shell.type("matc\t", /match$/);
    await shell.type(" (p:pers\t", /Person$/);
    await shell.type(" {id: 2}) return p.na\t", /name$/);
    expect(await shell.type(";\r")).toMatch(/│ Dana {3}│\n.*\n\(1 row\)\nTime: [\d.]+ ms, \d+ steps, \d+ keys? read/);
    // A label that a statement has just made is offered too.
    await shell.type("INSERT (:Zebra);\r");
    await shell.type("MATCH (:Z\t", /Zebra$/);
    await shell.type(KEYS.interrupt, /g> $/);
    await shell.leave();
  });

  test("results fit the screen, are capped, and cannot control the terminal", async () => {
    const shell = await openShell(
      await service.withGraph([node("a", ["N\u0007"], { text: "\u001b]0;x\u0007\u009b" })]),
    );
    await shell.type("\\use g\r");
    const capped = await shell.type("FOR i IN GENERATE_ARRAY(1, 50) RETURN i, REPEAT('x', 99) AS x;\r");
    expect(capped).toContain(`│    40 │ ${"x".repeat(47)}… │\n└`);
    expect(capped).toContain("(first 40 of 50 rows)");
    await shell.type("\\maxrows 2\r");
    const endless = "FOR i IN GENERATE_ARRAY(1, 9000) FOR j IN GENERATE_ARRAY(1, 9000) RETURN i, j;\r";
    expect(await shell.type(endless)).toContain("(first 2 of more than 10,000 rows)");

    for (const format of ["box", "records", "table", "csv", "json"]) {
      await shell.type(`\\format ${format}\r`);
      expect(await shell.type("MATCH (n) RETURN n, n.text;\r"), format).toMatch(/\\(x|u00)9b/);
    }
    expect(await shell.type("\\schema\r")).toContain("N\\x07");
    for (const control of ["\u001b]", "\u0007", "\u009b"]) expect(shell.raw).not.toContain(control);

    await shell.type(endless, /"j":1\b/);
    await shell.type(KEYS.interrupt, /Stopped.*\ng> $/);
    await shell.leave();
  });

  test("history holds whole statements, and lasts, beside another shell's", async () => {
    const api = service.newTenant();
    const [first, second] = await Promise.all([openShell(api), openShell(api)]);
    await first.type("RETURN 6 * -- six\r", /\.\.\. $/);
    await first.type("  7 AS answer;\r");
    expect(await first.type(`${KEYS.up}\r`)).toContain("│     42 │");
    await second.type("RETURN 1; RETURN 2;\r");
    await Promise.all([first.leave(), second.leave()]);
    const file = join(folder, api.tenant);
    expect(readFileSync(file, "utf8")).toBe("RETURN 2;\nRETURN 1;\nRETURN 6 * /* six */ 7 AS answer;");
    expect(statSync(file).mode & 0o077).toBe(0);

    const later = await openShell(api);
    expect(await later.type(`${KEYS.up.repeat(3)}\r`)).toContain("│     42 │");
    await later.leave();
  });
});
