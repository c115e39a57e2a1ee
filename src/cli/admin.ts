import { type Command, choice, type Invocation, positiveNumber, print, UsageError } from "./command.ts";

export const graphsCommand: Command = {
  usage: "graphs [show NAME | create NAME | drop NAME --yes] [options]",
  summary: "List the tenant's graphs, or show, create or drop one.",
  options: { yes: { help: "Confirm that the graph and all of its data are to go" } },
  async run({ client, operands, options }: Invocation): Promise<void> {
    const [action, name] = operands;
    if (action === undefined) return print((await client.listGraphs()).map((graph) => `${graph}\n`).join(""));
    if (operands.length !== 2 || !/^\w/.test(name)) throw new UsageError("Give an action and the name of one graph");
    if (action === "show") return print(`${JSON.stringify(await client.describeGraph(name), null, 2)}\n`);
    if (action === "create") return client.createGraph(name);
    if (action !== "drop") throw new UsageError(`Unknown action ${action}`);
    if (!options.has("yes")) throw new UsageError(`Dropping ${name} deletes its data for good. Confirm with --yes`);
    return client.dropGraph(name);
  },
};

export const tokenCommand: Command = {
  usage: "token [options]",
  summary: "Make a token for the tenant, or with --graph for one graph.\nIt needs the admin token.",
  options: {
    scope: { value: "SCOPE", help: "read (the default) or write" },
    "expires-in": { value: "SECONDS", help: "How long it lasts" },
  },
  async run(invocation: Invocation): Promise<void> {
    if (invocation.operands.length > 0) throw new UsageError("This command takes only options, such as --scope write");
    const { token } = await invocation.client.createToken({
      scope: choice(invocation, "scope", ["read", "write"]) ?? "read",
      graph: invocation.options.get("graph"),
      expiresIn: positiveNumber(invocation, "expires-in"),
    });
    await print(`${token}\n`);
  },
};
