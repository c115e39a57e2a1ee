// Loads the sample graphs if they are missing, runs `wrangler dev`, and says how to reach it.
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { consoleLink, runDevServer } from "../src/cli/dev-server.ts";
import { seed } from "./lib/seed.ts";
import { ROOT, WRANGLER } from "./lib/wrangler.ts";

const args = process.argv.slice(2);
const { values: given } = parseArgs({ args, strict: false, options: { "persist-to": { type: "string" } } });

// Before the port opens, so that whoever finds it open finds the graphs too.
await seed(resolve(ROOT, String(given["persist-to"] ?? ".wrangler/state"), "v3"));

process.exitCode = await runDevServer({
  wrangler: WRANGLER,
  cwd: ROOT,
  args,
  variablesFile: join(ROOT, ".dev.vars"),
  onReady: (url, token) =>
    console.log(`
durable-gql is ready. Open the console:

  ${consoleLink(url, token)}

or send a query:

  curl ${url}/v1/tenants/demo/query -H 'Authorization: Bearer ${token}' -H 'Content-Type: application/gql' -d 'GRAPH FinGraph MATCH (p:Person)-[:Owns]->(a:Account) RETURN p.name, a.nick_name'
`),
});
