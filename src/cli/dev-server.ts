// A local server under `wrangler dev`, for `durable-gql serve` and for this repository's `npm start`.
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import util from "node:util";
import { wranglerEnvironment } from "./wrangler.ts";

export interface DevServerOptions {
  /** Wrangler's script, the folder to run it in, and its further arguments. */
  readonly wrangler: string;
  readonly cwd: string;
  readonly args: readonly string[];
  /** A file of Worker variables. The admin token is kept there, unless the environment has ADMIN_TOKEN. */
  readonly variablesFile: string;
  /** Called once, when the port is open. If it fails, the server is stopped. */
  onReady(url: string, token: string): void | Promise<void>;
}

/** Runs until it is interrupted, and gives the exit code. */
export async function runDevServer({ wrangler, cwd, args, variablesFile, onReady }: DevServerOptions): Promise<number> {
  const token = process.env.ADMIN_TOKEN || savedToken(variablesFile);
  // A file rather than --var, which would show the token to anyone who lists processes.
  const folder = mkdtempSync(join(tmpdir(), "durable-gql-"));
  const variables = join(folder, "variables.env");
  writeFileSync(variables, `${textIn(variablesFile)}\nADMIN_TOKEN='${token}'\n`, { mode: 0o600 });

  const defaults = Object.entries({ "--port": "8787", "--ip": "127.0.0.1", "--inspector-port": "0" })
    .filter(([flag]) => !args.some((arg) => arg.split("=")[0] === flag))
    .flat();
  const command = [wrangler, "dev", ...defaults, "--show-interactive-dev-session=false", "--env-file", variables];
  const server = spawn(process.execPath, [...command, ...args], {
    cwd,
    env: wranglerEnvironment(),
    stdio: ["inherit", "inherit", "inherit", "ipc"],
  });
  const stop = (): void => void server.kill("SIGTERM");
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, stop);

  let greeting: Promise<void> | undefined;
  server.on("message", (message) => {
    const { event, ip, port } = JSON.parse(String(message));
    if (event !== "DEV_SERVER_READY" || greeting !== undefined) return;
    greeting = Promise.resolve().then(() => onReady(`http://${hostOf(ip)}:${port}`, token));
    greeting.catch(stop);
  });
  const [code] = await once(server, "exit").finally(() => rmSync(folder, { recursive: true, force: true }));
  await greeting;
  return server.killed ? 0 : (code ?? 1);
}

/** The admin token in a file of Worker variables. If there is none, a new one is added. */
export function savedToken(variablesFile: string): string {
  // It is not imported by name, since that would stop every command under a Node.js before 20.12.
  const saved = util.parseEnv(textIn(variablesFile)).ADMIN_TOKEN;
  if (saved) return saved;
  const token = newAdminToken();
  appendLines(variablesFile, [`ADMIN_TOKEN=${token}`], 0o600);
  return token;
}

/** In hex, since other programs would take a token that starts with a dash for an option. */
export function newAdminToken(): string {
  return randomBytes(24).toString("hex");
}

/** Adds those of the lines that the file lacks. `mode` is for a file that does not exist yet. */
export function appendLines(path: string, lines: readonly string[], mode?: number): void {
  const text = textIn(path);
  const missing = lines.filter((line) => !text.split(/\r?\n/).includes(line));
  if (missing.length > 0) appendFileSync(path, `${/[^\n]$/.test(text) ? "\n" : ""}${missing.join("\n")}\n`, { mode });
}

export function consoleLink(url: string, token: string): string {
  return `${url}/#token=${encodeURIComponent(token)}&tenant=demo`;
}

function textIn(path: string): string {
  return existsSync(path) ? readFileSync(path, "utf8") : "";
}

/** How to reach, in a URL, a server that listens at this address. */
function hostOf(ip: string): string {
  if (["0.0.0.0", "*", "::"].includes(ip)) return "127.0.0.1";
  return ip.includes(":") && !ip.startsWith("[") ? `[${ip}]` : ip;
}
