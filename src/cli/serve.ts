import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:net";
import { join, resolve, sep } from "node:path";
import { Client } from "../client/index.ts";
import { Failure, type ProjectCommand, print, UsageError } from "./command.ts";
import { consoleLink, runDevServer } from "./dev-server.ts";
import { PACKAGE_ROOT, wranglerConfig } from "./installation.ts";
import { findWrangler } from "./wrangler.ts";

const FOLDER = ".durable-gql";

/** The graphs of the tenant `demo`, and their files in the package's `seed` folder. */
export const SAMPLES = { FinGraph: "fingraph.ndjson", Social: "social.ndjson" };

export const serveCommand: ProjectCommand = {
  usage: "serve [options]",
  summary: `Run a local server, with the console.
Its graphs and its admin token are kept in ${FOLDER}, in the current folder. ADMIN_TOKEN sets another token.`,
  options: {
    port: { value: "NUMBER", help: "8787 when left out, and any free one for 0" },
    ip: { value: "ADDRESS", help: "127.0.0.1 when left out" },
    "persist-to": { value: "FOLDER", help: `Keep the graphs here, and not in ${FOLDER}/state` },
    samples: { help: "Load the sample graphs FinGraph and Social, if they are missing" },
  },
  async runInProject({ operands, options }): Promise<void> {
    if (operands.length > 0) throw new UsageError(`serve takes only options, not ${operands[0]}`);
    const port = options.get("port") ?? "8787";
    if (!/^\d+$/.test(port) || Number(port) > 65_535) throw new UsageError(`--port needs a port number, not ${port}`);
    const folder = resolve(FOLDER);
    const state = resolve(options.get("persist-to") ?? join(folder, "state"));
    if (state.split(sep).includes("node_modules"))
      throw new UsageError(`${state} is in node_modules, where the next install could erase the graphs`);
    const ip = options.get("ip") ?? "127.0.0.1";
    if (await isTaken(Number(port), ip)) throw new Failure(`Port ${port} is in use. Choose another with --port`);

    const code = await runDevServer({
      args: ["--config", writeConfig(folder), "--port", port, "--ip", ip, "--persist-to", state],
      wrangler: findWrangler(process.cwd(), join(folder, "tools")),
      cwd: folder,
      variablesFile: join(folder, ".dev.vars"),
      async onReady(url, token): Promise<void> {
        const client = new Client({ url, token, tenant: "demo" });
        // This also finds a token that the service refuses, such as one that is too short.
        const graphs = await client.listGraphs();
        if (options.has("samples")) await loadSamples(client, graphs);
        await print(welcome(url, token, state));
      },
    });
    if (code !== 0) throw new Failure("The server has stopped, for the reason above");
  },
};

/** Wrangler would find this out only after its start, and then prints the runtime's crash. */
async function isTaken(port: number, ip: string): Promise<boolean> {
  const probe = createServer().listen(port, ip);
  try {
    await once(probe, "listening");
    await once(probe.close(), "close");
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EADDRINUSE";
  }
}

/** Wrangler keeps its own files beside its configuration, so the one in the package will not do. */
function writeConfig(folder: string): string {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, ".gitignore"), "*\n");
  const path = join(folder, "wrangler.toml");
  const [main, directory] = ["dist/index.js", "dist/console"].map((part) => join(PACKAGE_ROOT, part));
  const config = wranglerConfig({ name: "durable-gql", main, directory });
  writeFileSync(path, `# durable-gql serve writes this at every start. Set variables in .dev.vars.\n${config}`);
  return path;
}

async function loadSamples(client: Client, existing: readonly string[]): Promise<void> {
  for (const [graph, file] of Object.entries(SAMPLES)) {
    if (existing.some((name) => name.toLowerCase() === graph.toLowerCase())) continue;
    await client.import(await readFile(join(PACKAGE_ROOT, "seed", file), "utf8"), { graph });
  }
}

function welcome(url: string, token: string, state: string): string {
  return `
durable-gql is ready, and keeps its graphs in ${state}. Open the console:

  ${consoleLink(url, token)}

or use the command, in another terminal:

  export DURABLE_GQL_URL=${url} DURABLE_GQL_TOKEN='${token}'
  npx durable-gql shell

`;
}
