import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { Failure, type ProjectCommand, print, UsageError } from "./command.ts";
import { appendLines, savedToken } from "./dev-server.ts";
import { installedAt, type Manifest, manifestIn, PACKAGE_ROOT, wranglerConfig } from "./installation.ts";
import { npmInstall, WRANGLER_VERSION } from "./wrangler.ts";

const WORKER_NAME = /^[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?$/;
const WORKER_FILES = ["worker.ts", "wrangler.toml", "wrangler.json", "wrangler.jsonc"];
const OTHER_LOCKFILES = ["pnpm-lock.yaml", "yarn.lock", "bun.lock", "bun.lockb"];

const WORKER = 'export { default, GraphObject, TenantObject } from "durable-gql";\n';
const SETTINGS = `
# Settings, which last from one deploy to the next. ADMIN_TOKEN is a secret, and does not belong here.
[vars]
# CORS_ORIGINS = "https://app.example.com"
# LOCATION_HINT = "weur"
# LIMIT_STEPS = "100000000"
`;

export const initCommand: ProjectCommand = {
  usage: "init [FOLDER] [options]",
  summary: `Make a Worker project of your own, to configure and deploy.
It goes in the current folder, or in the one that you name. A package.json that is there is added to.`,
  options: {
    name: { value: "NAME", help: "The Worker's name. That of the folder when left out" },
    "no-install": { help: "Do not run npm install" },
  },
  async runInProject({ operands, options }): Promise<void> {
    if (operands.length > 1) throw new UsageError("Name one folder");
    const folder = resolve(operands[0] ?? ".");
    const name = options.get("name") ?? workerNameFor(folder);
    if (!WORKER_NAME.test(name))
      throw new UsageError("--name needs up to 63 small letters, digits and dashes, with no dash at either end");
    const existing = WORKER_FILES.find((file) => existsSync(join(folder, file)));
    if (existing !== undefined)
      throw new Failure(
        `${join(folder, existing)} exists already. Name another folder, as in: durable-gql init graphs`,
      );

    writeProject(folder, name);
    const installs = !options.has("no-install") && !OTHER_LOCKFILES.some((file) => existsSync(join(folder, file)));
    await print(`Made the Worker ${name} in ${folder}. Its settings are in wrangler.toml.\n`);
    if (installs) npmInstall(folder);
    await print(`
${installs ? "" : "Install its dependencies first. "}In that folder:

  npx wrangler dev                      runs it, with the admin token in .dev.vars
  npx wrangler deploy                   deploys it
  npx wrangler secret put ADMIN_TOKEN   opens the deployment, with a token of 16 characters or more
`);
  },
};

function workerNameFor(folder: string): string {
  const words = basename(folder)
    .toLowerCase()
    .slice(0, 63)
    .match(/[a-z0-9]+/g);
  return words?.join("-") ?? "graphs";
}

function writeProject(folder: string, name: string): void {
  const manifest = manifestIn(folder);
  // A workspace may have the package further up.
  const installed =
    (sourceIn(manifest) && installedAt(folder, "durable-gql")) ?? join(folder, "node_modules/durable-gql");
  const config = wranglerConfig({
    name,
    main: "worker.ts",
    directory: pathFrom(folder, join(installed, "dist/console")),
  });
  const extended = withWorker(manifest ?? { name, private: true, type: "module" }, folder);

  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), `${JSON.stringify(extended, null, 2)}\n`);
  writeFileSync(join(folder, "wrangler.toml"), config + SETTINGS);
  writeFileSync(join(folder, "worker.ts"), WORKER);
  appendLines(join(folder, ".gitignore"), ["node_modules/", ".wrangler/", ".dev.vars"]);
  savedToken(join(folder, ".dev.vars"));
  // A "Deploy to Cloudflare" button asks for the secrets that this lists.
  appendLines(join(folder, ".dev.vars.example"), ["ADMIN_TOKEN="]);
}

/** What the project has already is kept. */
function withWorker(manifest: Manifest, folder: string): Manifest {
  const { scripts, dependencies, devDependencies } = manifest;
  const has = (name: string): boolean => name in { ...dependencies, ...devDependencies };
  return {
    ...manifest,
    scripts: { dev: "wrangler dev", deploy: "wrangler deploy", ...scripts },
    dependencies: has("durable-gql") ? dependencies : { ...dependencies, "durable-gql": ownSource(folder) },
    devDependencies: has("wrangler") ? devDependencies : { ...devDependencies, wrangler: WRANGLER_VERSION },
    cloudflare: manifest.cloudflare ?? manifestIn(PACKAGE_ROOT)?.cloudflare,
  };
}

/**
 * Where this copy of the package came from, as a dependency of `folder`. A bare version would not do: the package
 * installs from a git URL or a file, and in the registry its name may be someone else's.
 */
function ownSource(folder: string): string {
  for (const project of [process.cwd(), dirname(dirname(PACKAGE_ROOT))]) {
    const source = sourceIn(manifestIn(project));
    if (source === undefined) continue;
    return source.startsWith("file:") ? `file:${pathFrom(folder, resolve(project, source.slice(5)))}` : source;
  }
  return `file:${pathFrom(folder, PACKAGE_ROOT)}`;
}

function sourceIn(manifest: Manifest | null): string | undefined {
  return manifest?.dependencies?.["durable-gql"] ?? manifest?.devDependencies?.["durable-gql"];
}

function pathFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, "/");
}
