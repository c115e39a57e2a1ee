import { execFileSync } from "node:child_process";
import { expect } from "vitest";
import { runUntil } from "../../scripts/lib/dev-server.ts";
import { codeBlocks } from "../support/markdown.ts";

interface Options {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  /** What the reader is told to fill in. */
  readonly placeholders?: Record<string, string>;
  /** The languages whose blocks are only for reading. */
  readonly skipped?: string[];
}

/**
 * Does what a reader of the page would, block by block. An `sh` or `js` block is run, and a `text` or `json` block must
 * be what the block before it printed. Any other block fails, so that none can go untested.
 */
export async function followPage(page: string, { cwd, env, placeholders = {}, skipped = [] }: Options): Promise<void> {
  await using servers = new AsyncDisposableStack();
  const options = { cwd, env: { ...env, NO_COLOR: "1", FORCE_COLOR: "0" }, encoding: "utf8" as const };
  let exportLine = "";
  const shell = (script: string, input?: string): string =>
    execFileSync("bash", ["-ec", `${exportLine}\n${script}`], { ...options, input });

  async function runCommands(code: string): Promise<string> {
    let script = code.replaceAll("wrangler deploy", "wrangler deploy --dry-run");
    for (const [name, value] of Object.entries(placeholders)) script = script.replaceAll(name, value);
    // A server does not end, so it has to be the last line of its block.
    const [before, serve] = script.split(/^(npx durable-gql serve.*)\n$/m);
    const printed = shell(before);
    if (serve !== undefined) {
      const command = [...serve.split(" "), "--port", "0"];
      exportLine = servers.use(await runUntil(command, /(export DURABLE_GQL_URL=.*)/, options)).ready;
    }
    return printed;
  }

  let printed = "";
  for (const { language, code } of codeBlocks(page)) {
    if (skipped.includes(language)) continue;
    if (language === "sh") printed = await runCommands(code);
    else if (language === "js") printed = shell("node --input-type=module", code);
    else if (language === "text") expect(printed).toBe(code);
    else if (language === "json") expect(printed).toMatch(jsonPattern(code));
    else throw new Error(`No test runs this block of ${page}:\n${code}`);
  }
}

/** A page may lay JSON out with spaces and line breaks, and leave a part out with `…`. */
function jsonPattern(shown: string): RegExp {
  const parts = shown.replace(/("(?:[^"\\]|\\.)*")|\s+/g, "$1").split("…");
  return new RegExp(`^${parts.map(RegExp.escape).join(".*")}$`);
}
