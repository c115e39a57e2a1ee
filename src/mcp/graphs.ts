import { limitsOf } from "../objects/env.ts";
import { callGraph } from "../objects/rpc.ts";
import { naming } from "../service/graphs.ts";
import { submitQuery } from "../service/queries.ts";
import type { Agent } from "./agent.ts";
import { cappedLists } from "./results.ts";

type ConnectionRow = [
  source: string | null,
  label: string | null,
  target: string | null,
  edges: number,
  exact: boolean,
];

export async function listGraphs(agent: Agent): Promise<string> {
  const graphs = (await agent.graphNames()).map((name) => ({ name }));
  return cappedLists((cut) => ({ graphs: cut(graphs) }), "The others can be used by name.", limitsOf(agent.env));
}

/** The graph's description without what only an operator needs. The commonest labels and connections come first. */
export async function describeGraph(agent: Agent, graph: string): Promise<string> {
  const limits = limitsOf(agent.env);
  const address = agent.addressOf(graph, false);
  const connections = await connectionsOf(agent, graph, limits.mcpRows + 1);
  const details = await callGraph(agent.env, address, true, (object) => object.describe()).catch(naming(address));
  const { name, nodeCount, edgeCount, indexes, constraints, protos } = details;
  const labels = details.labels.toSorted((left, right) => right.count - left.count);
  const labelled = new Set(labels.flatMap(({ kind, properties }) => properties.map(({ name }) => `${kind} ${name}`)));
  const others = details.properties.filter(({ kind, name }) => !labelled.has(`${kind} ${name}`));
  return cappedLists(
    (cut) => ({
      name,
      nodeCount,
      edgeCount,
      labels: cut(labels).map((label) => ({ ...label, properties: cut(label.properties) })),
      propertiesWithoutLabel: others.length > 0 ? cut(others) : undefined,
      connections: cut(connections).map(([source, label, target, edges]) => ({ source, label, target, edges })),
      connectionsAreEstimates: connections.some(([, , , , isExact]) => !isExact) || undefined,
      indexes: cut(indexes),
      constraints: cut(constraints),
      protos: protos && cut(protos),
    }),
    "CALL db.labels(), db.propertyKeys('Label') and db.connections() give the rest.",
    limits,
  );
}

async function connectionsOf(agent: Agent, graph: string, most: number): Promise<ConnectionRow[]> {
  const fields = { graph, query: `SELECT source, label, target, edges, exact FROM db.connections() LIMIT ${most}` };
  const reply = await submitQuery(agent, { body: JSON.stringify(fields), fields, format: "json" });
  return (JSON.parse(reply as string) as { rows: ConnectionRow[] }).rows;
}
