import { type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { stripVTControlCharacters } from "node:util";
import { newAdminToken } from "../../src/cli/dev-server.ts";
import { ROOT } from "./wrangler.ts";

export interface DevServer extends AsyncDisposable {
  /** What the pattern captured in the line that said it was ready. */
  readonly ready: string;
}

/** Runs a command until it prints a line that matches. Disposing of it ends it and its children. */
export async function runUntil(command: readonly string[], pattern: RegExp, options: SpawnOptions): Promise<DevServer> {
  const child = spawn(command[0], command.slice(1), {
    ...options,
    detached: true,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exit = once(child, "exit");
  const output: string[] = [];
  const ready = await new Promise<string>((resolve, reject) => {
    exit.then(() => reject(new Error(`${command.join(" ")} ended before it was ready:\n${output.join("\n")}`)), reject);
    createInterface(child.stdout).on("line", (line) => {
      output.push(line);
      const found = pattern.exec(stripVTControlCharacters(line));
      if (found !== null) resolve(found[1]);
    });
  });
  return {
    ready,
    async [Symbol.asyncDispose](): Promise<void> {
      if (child.exitCode === null) process.kill(-Number(child.pid), "SIGTERM");
      await exit;
    },
  };
}

/** `npm start` on a free port, with storage and a token of its own. */
export async function npmStart(): Promise<AsyncDisposable & { url: string; link: string; token: string }> {
  const token = newAdminToken();
  const persist = mkdtempSync(join(tmpdir(), "durable-gql-start-"));
  const command = ["npm", "start", "--", "--port", "0", "--persist-to", persist];
  const server = await runUntil(command, /(http:\S+#token=\S+)/, {
    cwd: ROOT,
    env: { ...process.env, ADMIN_TOKEN: token },
  });
  return {
    url: new URL(server.ready).origin,
    link: server.ready,
    token,
    async [Symbol.asyncDispose](): Promise<void> {
      await server[Symbol.asyncDispose]();
      rmSync(persist, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
