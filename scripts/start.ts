// Loads the sample graphs if they are missing, runs `wrangler dev`, and says how to reach it.
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs, parseEnv } from "node:util";
import { seed } from "./lib/seed.ts";
import { newAdminToken, ROOT, wrangler } from "./lib/wrangler.ts";

const DEV_VARS = join(ROOT, ".dev.vars");

const args = process.argv.slice(2);
const { values: given } = parseArgs({
  args,
  strict: false,
  options: { port: { type: "string" }, ip: { type: "string" }, "persist-to": { type: "string" } },
});
const saved = existsSync(DEV_VARS) ? readFileSync(DEV_VARS, "utf8") : "";
const token = process.env.ADMIN_TOKEN || parseEnv(saved).ADMIN_TOKEN || saveNewToken();

// Before the port opens, so that whoever finds it open finds the graphs too.
await seed(resolve(ROOT, String(given["persist-to"] ?? ".wrangler/state"), "v3"));

// A file rather than --var, which would show the token to anyone who lists processes.
const folder = mkdtempSync(join(tmpdir(), "durable-gql-"));
const variables = join(folder, "variables.env");
writeFileSync(variables, `${saved}\nADMIN_TOKEN='${token}'\n`, { mode: 0o600 });

const defaults = [...(given.port ? [] : ["--port", "8787"]), ...(given.ip ? [] : ["--ip", "127.0.0.1"])];
const inspector = args.some((arg) => arg.startsWith("--inspector-port")) ? [] : ["--inspector-port", "0"];
const quiet = "--show-interactive-dev-session=false";
const server = wrangler(
  ["dev", ...defaults, ...inspector, quiet, "--env-file", variables, ...args],
  ["inherit", "inherit", "inherit", "ipc"],
);

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => server.kill("SIGTERM"));
server.on("exit", (code) => {
  rmSync(folder, { recursive: true, force: true });
  process.exit(code ?? 0);
});
server.on("message", function onReady(message) {
  const { event, ip, port } = JSON.parse(String(message));
  if (event !== "DEV_SERVER_READY") return;
  server.off("message", onReady);
  const url = `http://${["0.0.0.0", "*"].includes(ip) ? "127.0.0.1" : ip}:${port}`;
  welcome(url);
});

function saveNewToken(): string {
  const fresh = newAdminToken();
  appendFileSync(DEV_VARS, `${saved === "" || saved.endsWith("\n") ? "" : "\n"}ADMIN_TOKEN=${fresh}\n`, {
    mode: 0o600,
  });
  return fresh;
}

function welcome(url: string): void {
  console.log(`
durable-gql is ready. Open the console:

  ${url}/#token=${encodeURIComponent(token)}&tenant=demo

or send a query:

  curl ${url}/v1/tenants/demo/query -H 'Authorization: Bearer ${token}' -H 'Content-Type: application/gql' -d 'GRAPH FinGraph MATCH (p:Person)-[:Owns]->(a:Account) RETURN p.name, a.nick_name'
`);
}
