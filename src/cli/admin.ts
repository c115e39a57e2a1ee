import type { Quota } from "../client/index.ts";
import { type Command, choice, type Invocation, positiveNumber, print, UsageError } from "./command.ts";

export const graphsCommand: Command = {
  usage: "graphs [show NAME | create NAME | drop NAME --yes] [options]",
  summary: "List the tenant's graphs, or show, create or drop one.",
  options: { yes: { help: "Confirm that the graph and all of its data are to go" } },
  async run({ client, operands, options }: Invocation): Promise<void> {
    const [action, name] = operands;
    if (action === undefined) return printLines(await client.listGraphs());
    if (operands.length !== 2 || !/^\w/.test(name)) throw new UsageError("Give an action and the name of one graph");
    if (action === "show") return print(`${JSON.stringify(await client.describeGraph(name), null, 2)}\n`);
    if (action === "create") return client.createGraph(name);
    if (action !== "drop") throw new UsageError(`Unknown action ${action}`);
    if (!options.has("yes")) throw new UsageError(`Dropping ${name} deletes its data for good. Confirm with --yes`);
    return client.dropGraph(name);
  },
};

export const tokenCommand: Command = {
  usage: "token [list | revoke ID] [options]",
  summary:
    "Make a token for the tenant, or with --graph for one graph. Or list or revoke them.\nIt needs the admin token.",
  options: {
    scope: { value: "SCOPE", help: "read (the default) or write" },
    "expires-in": { value: "SECONDS", help: "How long it lasts" },
  },
  async run(invocation: Invocation): Promise<void> {
    const { client, operands } = invocation;
    const [action, id] = operands;
    if (action === "list" && operands.length === 1) {
      const tokens = await client.listTokens();
      return printLines(
        tokens.map(({ id, scope, graph = "*", expiresAt }) => [id, scope, graph, expiresAt].join("\t")),
      );
    }
    if (action === "revoke" && operands.length === 2 && /^\w/.test(id)) {
      for (const warning of (await client.revokeToken(id)).warnings) process.stderr.write(`Warning: ${warning}\n`);
      return;
    }
    if (action !== undefined)
      throw new UsageError("Give list, revoke and an id, or only options such as --scope write");
    const { token } = await client.createToken({
      scope: choice(invocation, "scope", ["read", "write"]) ?? "read",
      graph: invocation.options.get("graph"),
      expiresIn: positiveNumber(invocation, "expires-in"),
    });
    await print(`${token}\n`);
  },
};

export const tenantsCommand: Command = {
  usage: "tenants [show NAME | quota NAME | drop NAME --yes] [options]",
  summary:
    "List the tenants, or show one, set its quota or drop it.\n" +
    "All but show need the admin token. A quota keeps the part that is not given.",
  options: {
    graphs: { value: "COUNT", help: "For quota: how many graphs it may have, or none" },
    "graph-bytes": { value: "BYTES", help: "For quota: how large each may grow, or none" },
    yes: { help: "Confirm that all of the tenant's graphs and tokens are to go" },
  },
  async run(invocation: Invocation): Promise<void> {
    const { operands, options } = invocation;
    const [action, name] = operands;
    if (action === undefined) return printLines(await invocation.client.listTenants());
    if (operands.length !== 2 || !/^\w/.test(name)) throw new UsageError("Give an action and the name of one tenant");
    const client = invocation.clientFor(name);
    if (action === "show") return print(`${JSON.stringify(await client.describeTenant(), null, 2)}\n`);
    if (action === "quota") {
      const changes = quotaChanges(invocation);
      return client.setQuota({ ...(await client.describeTenant()).quota, ...changes });
    }
    if (action !== "drop") throw new UsageError(`Unknown action ${action}`);
    if (!options.has("yes")) throw new UsageError(`Dropping ${name} deletes its graphs for good. Confirm with --yes`);
    return client.deleteTenant();
  },
};

function quotaChanges({ options }: Invocation): Quota {
  const changes = Object.entries({ graphs: "graphs", graphBytes: "graph-bytes" }).flatMap(([field, option]) => {
    const given = options.get(option);
    if (given === undefined) return [];
    if (!/^(?:\d+|none)$/.test(given)) throw new UsageError(`--${option} needs a whole number or none, not ${given}`);
    return [[field, given === "none" ? undefined : Number(given)]];
  });
  if (changes.length === 0) throw new UsageError("Give --graphs or --graph-bytes");
  return Object.fromEntries(changes);
}

function printLines(lines: readonly string[]): Promise<void> {
  return print(lines.map((line) => `${line}\n`).join(""));
}
