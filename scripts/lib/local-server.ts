// The built bundle in real workerd under Miniflare, for the tests, the soak run and the benchmark.
import { join } from "node:path";
import { build } from "esbuild";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { ROOT } from "./wrangler.ts";

export const ADMIN_TOKEN = "admin-token-for-local-runs";
export const WORKER_NAME = "durable-gql";

export interface ServerOptions {
  readonly script: string;
  /** A folder for the objects' storage. Without one it lasts only as long as the server. */
  readonly persist?: string;
  readonly variables?: Readonly<Record<string, string>>;
  /** Ends workerd when the JavaScript heap passes production's 128 MB. */
  readonly capHeap?: boolean;
  readonly port?: number;
  /** Further Miniflare options for the Worker. */
  readonly worker?: object;
}

export interface LocalServer {
  readonly url: string;
  readonly miniflare: Miniflare;
  /** The lines that the Worker has logged. */
  readonly logs: string[];
  stop(): Promise<void>;
}

/** Bundles a Worker as `wrangler deploy` would. */
export async function bundle(entry = "src/index.ts"): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [join(ROOT, entry)],
    bundle: true,
    write: false,
    minify: true,
    format: "esm",
    target: "es2024",
    conditions: ["workerd", "worker", "browser"],
    external: ["cloudflare:*"],
  });
  return outputFiles[0].text;
}

export async function startServer({
  script,
  persist,
  variables,
  capHeap,
  port = 0,
  worker,
}: ServerOptions): Promise<LocalServer> {
  process.env.MINIFLARE_WORKERD_V8_FLAGS = capHeap ? "--max-old-space-size=128" : "";
  const logs: string[] = [];
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      name: WORKER_NAME,
      modules: true,
      script,
      compatibilityDate: "2026-04-21",
      host: "127.0.0.1",
      port,
      cf: false,
      bindings: { ADMIN_TOKEN, ...variables },
      durableObjects: {
        GRAPHS: { className: "GraphObject", useSQLite: true },
        TENANTS: { className: "TenantObject", useSQLite: true },
      },
      resourcePersistencePath: persist,
      handleStructuredLogs: ({ message }) => void logs.push(message),
      ...worker,
    }),
  );
  const { origin } = await miniflare.ready;
  return { url: origin, miniflare, logs, stop: () => miniflare.dispose() };
}
