import { Client, DurableGqlError } from "../client/index.ts";
import { graphsCommand, tenantsCommand, tokenCommand } from "./admin.ts";
import { parseArguments } from "./arguments.ts";
import { backupCommand, copyCommand, recoverCommand, restoreCommand } from "./backup.ts";
import { type Command, choice, Failure, type OptionSpec, type ProjectCommand, print, UsageError } from "./command.ts";
import { exportCommand } from "./export.ts";
import { importCommand } from "./import.ts";
import { initCommand } from "./init.ts";
import { manifestIn, PACKAGE_ROOT } from "./installation.ts";
import { mcpCommand } from "./mcp.ts";
import { describeError } from "./output.ts";
import { protosCommand } from "./protos.ts";
import { queryCommand } from "./query.ts";
import { serveCommand } from "./serve.ts";
import { shellCommand } from "./shell.ts";
import { typesCommand } from "./types.ts";

const COMMANDS = new Map<string, Command | ProjectCommand>([
  ["serve", serveCommand],
  ["init", initCommand],
  ["query", queryCommand],
  ["shell", shellCommand],
  ["mcp", mcpCommand],
  ["import", importCommand],
  ["export", exportCommand],
  ["backup", backupCommand],
  ["restore", restoreCommand],
  ["copy", copyCommand],
  ["recover", recoverCommand],
  ["graphs", graphsCommand],
  ["types", typesCommand],
  ["protos", protosCommand],
  ["tenants", tenantsCommand],
  ["token", tokenCommand],
]);

const CONNECTION: Readonly<Record<string, OptionSpec>> = {
  url: { value: "URL", help: "The service. DURABLE_GQL_URL, or http://127.0.0.1:8787" },
  token: { value: "TOKEN", help: "DURABLE_GQL_TOKEN, which keeps it out of the process list" },
  tenant: { value: "NAME", short: "t", help: "DURABLE_GQL_TENANT, or demo" },
  graph: { value: "NAME", short: "g", help: "DURABLE_GQL_GRAPH" },
};
const HELP = { help: { short: "h", help: "Show this help" } };
const VERSION = { version: { short: "v", help: "Show the version of this command" } };

const EXIT = { done: 0, failed: 1, usage: 2, unreachable: 3 } as const;

/** Gives the exit code. */
export async function runCommandLine([name, ...args]: readonly string[]): Promise<number> {
  const command = COMMANDS.get(name);
  try {
    if (command !== undefined) await runCommand(command, args);
    else if (name === "--help" || name === "-h" || name === "help") await print(overview());
    else if (name === "--version" || name === "-v") await print(`${manifestIn(PACKAGE_ROOT)?.version}\n`);
    else throw new UsageError(name === undefined ? "Name a command" : `Unknown command ${name}`);
    return EXIT.done;
  } catch (error) {
    if (error instanceof UsageError) {
      process.stderr.write(`${error.message}\nSee durable-gql ${command ? `${name} ` : ""}--help\n`);
      return EXIT.usage;
    }
    const isSystemError = error instanceof Error && "syscall" in error;
    if (!(error instanceof DurableGqlError || error instanceof Failure || isSystemError)) throw error;
    process.stderr.write(describeError(error));
    const root = error instanceof Failure ? error.cause : error;
    return root instanceof DurableGqlError && root.code === "network" ? EXIT.unreachable : EXIT.failed;
  }
}

async function runCommand(command: Command | ProjectCommand, args: string[]): Promise<void> {
  const specs = { ...command.options, ...("run" in command && CONNECTION), ...HELP };
  const { operands, options } = parseArguments(args, specs);
  if (options.has("help"))
    return print(`Usage: durable-gql ${command.usage}\n\n${command.summary}\n\n${listOptions(specs)}`);
  if ("runInProject" in command) return command.runInProject({ operands, options });
  for (const option of ["url", "token", "tenant", "graph"]) {
    const inherited = process.env[`DURABLE_GQL_${option.toUpperCase()}`];
    if (inherited && !options.has(option)) options.set(option, inherited);
  }
  const url = options.get("url") ?? "http://127.0.0.1:8787";
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new UsageError(`--url needs an http or https URL, not ${url}`);
  const token = options.get("token");
  if (token === undefined) throw new UsageError("Give a token in DURABLE_GQL_TOKEN, or with --token");
  const tenant = options.get("tenant") ?? "demo";
  if (/^\.*$/.test(tenant)) throw new UsageError("--tenant needs a name");
  const settings = {
    url,
    token,
    graph: options.get("graph"),
    dialect: choice({ options }, "dialect", ["googlesql", "iso", "cypher"]),
    timeZone: options.get("time-zone"),
  };
  const clientFor = (name: string): Client => new Client({ ...settings, tenant: name });
  await command.run({ client: clientFor(tenant), clientFor, service: { url, token, tenant }, operands, options });
}

function overview(): string {
  const commands = [...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(9)}${summary.split("\n")[0]}\n`);
  const codes = "Exit codes: 0 done, 1 refused or failed, 2 wrong usage, 3 no reply from the service.\n";
  const options = listOptions({ ...CONNECTION, ...HELP, ...VERSION });
  return `Usage: durable-gql COMMAND [options]\n\n${commands.join("")}\n${options}\n${codes}`;
}

function listOptions(specs: Command["options"]): string {
  const lines = Object.entries(specs).map(([name, { value, short, help }]) => {
    const form = `${short ? `-${short}, ` : "    "}--${name} ${value ?? ""}`;
    return `  ${form.padEnd(30)}${help}\n`;
  });
  return lines.join("");
}
