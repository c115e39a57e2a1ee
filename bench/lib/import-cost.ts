import type { Product } from "./servers.ts";

export interface ImportCost {
  readonly nodes: number;
  readonly edges: number;
  readonly cpuMs: number;
  readonly keysWritten: number;
}

/** Imports the parts in turn, and gives what each cost the server. With `csvOptions` they are CSV. */
export async function importCosts(
  product: Product,
  graph: string,
  parts: AsyncIterable<Uint8Array>,
  csvOptions?: Record<string, string>,
): Promise<ImportCost[]> {
  const costs = [];
  for await (const part of parts) {
    const { cpuMs, result } = await product.cpu(() => product.load(graph, part, csvOptions));
    costs.push({ nodes: result.nodes, edges: result.edges, cpuMs, keysWritten: result.keysWritten });
  }
  return costs;
}

export function totalOf(costs: readonly ImportCost[]): ImportCost {
  const sum = (figure: keyof ImportCost): number => costs.reduce((total, cost) => total + cost[figure], 0);
  return { nodes: sum("nodes"), edges: sum("edges"), cpuMs: sum("cpuMs"), keysWritten: sum("keysWritten") };
}

export function microsecondsEach({ nodes, edges, cpuMs }: ImportCost): number {
  return (cpuMs * 1000) / (nodes + edges);
}
