import type { Failure } from "../protocol/failure.ts";
import type { Env } from "./env.ts";
import { pageOf } from "./key-pages.ts";
import { callGraph, type GraphAddress, type GraphRpc } from "./rpc.ts";
import { quotaExceeded } from "./size-guard.ts";
import type { Listing, Page } from "./tenant-rpc.ts";

const PREFIX = "graph/";
/** The Free plan allows one invocation 1,000 calls, and each of these may take three attempts. */
const GRAPHS_PER_PAGE = 200;
/** Every graph that is called wakes, and they may all share one isolate. */
const CALLS_AT_ONCE = 8;

interface ListedGraph {
  readonly name: string;
  readonly listing: Listing;
  /** New with each change to the entry. The first release stored none. */
  readonly stamp?: string;
}

/** The graphs that a tenant's object lists. */
export class GraphList {
  readonly #kv: SyncKvStorage;
  readonly #env: Env;

  constructor(kv: SyncKvStorage, env: Env) {
    this.#kv = kv;
    this.#env = env;
  }

  get isEmpty(): boolean {
    return pageOf(this.#kv, PREFIX, undefined, 1).items.length === 0;
  }

  set(name: string, listing: Listing): void {
    if (listing === "unlisted") this.#kv.delete(keyOf(name));
    else this.#kv.put<ListedGraph>(keyOf(name), { name, listing, stamp: crypto.randomUUID() });
  }

  async names(tenant: string): Promise<string[]> {
    const names: string[] = [];
    for (const { name, listing } of this.#all()) {
      const exists =
        listing === "listed" || (await callGraph(this.#env, { tenant, graph: name }, true, (graph) => graph.exists()));
      if (exists) names.push(name);
    }
    return names;
  }

  /** Lists a graph that is about to be created. One that is being created or restored counts towards `most`. */
  async admit({ tenant, graph }: GraphAddress, most: number | undefined): Promise<void> {
    const others = (): ListedGraph[] => this.#all().filter(({ name }) => keyOf(name) !== keyOf(graph));
    if (most !== undefined && others().length >= most) {
      for (const entry of others()) if (entry.listing === "unsettled") await this.#unlistIfVacant(tenant, entry);
      if (others().length >= most) throw quotaExceeded("graphs", "The number of graphs", most, "Drop a graph.");
    }
    this.set(graph, "unsettled");
  }

  /** Calls each graph of one page. */
  async callEach<Result>(
    tenant: string,
    after: string | undefined,
    invoke: (graph: GraphRpc, address: GraphAddress) => Promise<Result | Failure>,
  ): Promise<Page<Result>> {
    const { items: entries, next } = pageOf<ListedGraph>(this.#kv, PREFIX, after, GRAPHS_PER_PAGE);
    const items: Result[] = [];
    for (let start = 0; start < entries.length; start += CALLS_AT_ONCE) {
      const addresses = entries.slice(start, start + CALLS_AT_ONCE).map(([, { name }]) => ({ tenant, graph: name }));
      const calls = addresses.map((address) => callGraph(this.#env, address, true, (graph) => invoke(graph, address)));
      items.push(...(await Promise.all(calls)));
    }
    return { items, next };
  }

  /** Drops one page of graphs, and gives their names. A graph that is dropped unlists itself. */
  async dropSome(tenant: string): Promise<string[]> {
    const { items } = await this.callEach(tenant, undefined, async (graph, address) => {
      const entry = this.#kv.get<ListedGraph>(keyOf(address.graph));
      const dropped = await graph.drop(address);
      if (dropped === false && entry !== undefined) this.#unlistIfUnchanged(entry);
      return typeof dropped === "boolean" ? (dropped ? [address.graph] : []) : dropped;
    });
    return items.flat();
  }

  async #unlistIfVacant(tenant: string, entry: ListedGraph): Promise<void> {
    if (await callGraph(this.#env, { tenant, graph: entry.name }, true, (graph) => graph.isVacant()))
      this.#unlistIfUnchanged(entry);
  }

  /** The graph may have begun another creation since it answered. */
  #unlistIfUnchanged({ name, stamp }: ListedGraph): void {
    if (this.#kv.get<ListedGraph>(keyOf(name))?.stamp === stamp) this.set(name, "unlisted");
  }

  #all(): ListedGraph[] {
    return Array.from(this.#kv.list<ListedGraph>({ prefix: PREFIX }), ([, entry]) => entry);
  }
}

function keyOf(graph: string): string {
  return PREFIX + graph.toLowerCase();
}
