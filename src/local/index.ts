import { Client, type ClientOptions } from "../client/index.ts";
import type { Limits } from "../common/limits.ts";
import { deploy } from "./deployment.ts";

export interface LocalServiceOptions {
  /** In place of the standard ones, by their names in docs/limits.md. */
  readonly limits?: Partial<Limits>;
}

/** By default a client has the admin token, and the tenant `demo`. */
export type LocalClientSettings = Partial<Omit<ClientOptions, "url" | "fetch">>;

export interface LocalClientOptions extends LocalServiceOptions, LocalClientSettings {}

export interface LocalService {
  /** No network knows this address. Only `fetch` below reaches it. */
  readonly url: string;
  /** The admin token. */
  readonly token: string;
  /** Answers any route of the HTTP API. */
  readonly fetch: (input: string | URL | Request, init?: RequestInit) => Promise<Response>;
  client(settings?: LocalClientSettings): Client;
}

const URL_OF_SERVICE = "http://durable-gql.invalid";

/**
 * The whole service in this process, with empty storage in memory. It needs no closing.
 *
 * @example
 * const service = createLocalService();
 * const { token } = await service.client().createToken({ scope: "read" });
 * const reader = service.client({ token });
 */
export function createLocalService({ limits = {} }: LocalServiceOptions = {}): LocalService {
  const token = crypto.randomUUID();
  const send = deploy(token, limits);
  const fetch: LocalService["fetch"] = async (input, init) => {
    const request = new Request(input as string, init);
    return send(request, init?.signal ?? request.signal);
  };
  return {
    url: URL_OF_SERVICE,
    token,
    fetch,
    client: (settings = {}) =>
      new Client({
        ...settings,
        tenant: settings.tenant ?? "demo",
        token: settings.token ?? token,
        url: URL_OF_SERVICE,
        fetch,
      }),
  };
}

/**
 * A client of a service of its own, which starts with no graphs.
 *
 * @example
 * const db = createLocalClient({ graph: "Shop" });
 * await db.createGraph("Shop");
 * await db.query("INSERT (:Item {name: 'Pen'})");
 */
export function createLocalClient({ limits, ...settings }: LocalClientOptions = {}): Client {
  return createLocalService({ limits }).client(settings);
}
