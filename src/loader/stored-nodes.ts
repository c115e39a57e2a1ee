import { type Client, DurableGqlError } from "../client/index.ts";

/** Asks a graph which nodes it has. Use a new one after a write. */
export class StoredNodes {
  readonly #client: Client;
  readonly #graph: string;
  #isEmpty: Promise<boolean> | undefined;

  constructor(client: Client, graph: string) {
    this.#client = client;
    this.#graph = graph;
  }

  /** Those of the ids that are stored. */
  async among(ids: readonly string[]): Promise<Set<string>> {
    if (ids.length === 0) return new Set();
    this.#isEmpty ??= this.#hasNoNodes();
    if (await this.#isEmpty) return new Set();
    const { rows } = await this.#client.query<[string]>("FOR id IN $ids MATCH (n {_id: id}) RETURN id", {
      graph: this.#graph,
      params: { ids },
      dialect: "iso",
      maxStaleness: 0,
      raw: true,
    });
    return new Set(rows.map(([id]) => id));
  }

  async #hasNoNodes(): Promise<boolean> {
    try {
      return (await this.#client.describeGraph(this.#graph)).nodeCount === 0;
    } catch (error) {
      if (error instanceof DurableGqlError && error.code === "graph_not_found") return true;
      throw error;
    }
  }
}
