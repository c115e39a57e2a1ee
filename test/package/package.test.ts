import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { runUntil } from "../../scripts/lib/dev-server.ts";
import { ROOT } from "../../scripts/lib/wrangler.ts";
import { codeBlocks, RECIPES } from "../support/markdown.ts";
import { DESCRIPTOR_SET } from "../support/protos.ts";
import { followPage } from "./follow-page.ts";

const TOKEN = "admin-token-for-package-tests";
const folder = mkdtempSync(join(tmpdir(), "durable-gql-package-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }), 120_000);

/** These installs have no lockfile. Without a date, whatever was published last night would decide if they pass. */
const LOCKED_AT = execFileSync("git", ["log", "-1", "--format=%cI", "--", "package-lock.json"], { cwd: ROOT });

/** A user's shell: the machine's own Node.js rather than this project's, and none of npm's settings for it. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?:package|lifecycle|config_local_prefix)/i.test(name)),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((entry) => !entry.includes("node_modules"))
    .join(delimiter),
  npm_config_before: String(LOCKED_AT).trim(),
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
  WRANGLER_SEND_METRICS: "false",
};

const shell = (cwd, script, more = {}) =>
  execFileSync("bash", ["-ec", script], { cwd, env: { ...env, ...more }, encoding: "utf8" });

function blocks(page, language) {
  return codeBlocks(page).flatMap((block) => (block.language === language ? [block.code] : []));
}

const source = join(folder, "source");

beforeAll(() => {
  mkdirSync(source);
  for (const file of shell(ROOT, "git ls-files").trim().split("\n")) cpSync(join(ROOT, file), join(source, file));
  shell(
    source,
    "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm snapshot",
  );
}, 120_000);

/** Each Worker of docs/embedding.md that names no `state` of its own finds the graphs of the first. */
function wranglerDev(app, entry, state = "state") {
  const options = ["--port", "0", "--inspector-port", "0", "--persist-to", state, "--var", `ADMIN_TOKEN:${TOKEN}`];
  const command = ["npx", "wrangler", "dev", entry, "--config", "embedding.toml", ...options];
  return runUntil(command, /Ready on (\S+)/, { cwd: app, env });
}

/** Gives the server, and a shell with the variables that it printed. */
async function serve(app, ...flags) {
  const command = ["npx", "durable-gql", "serve", "--port", "0", ...flags];
  const server = await runUntil(command, /export (DURABLE_GQL_URL=.*)/, { cwd: app, env });
  return { ...server, run: (script) => shell(app, `export ${server.ready}; ${script}`) };
}

const FILES_IN_PACKAGE = "find node_modules/durable-gql/ | sort";

let tarball: string | undefined;

function packed() {
  tarball ??= shell(ROOT, `npm pack --silent --pack-destination "${folder}"`).trim().split("\n").at(-1);
  return join(folder, tarball);
}

const PACKAGES = {
  "npm pack": packed,
  "a git URL": () => `git+file://${source}`,
};

describe.each(Object.entries(PACKAGES))("installed from %s", (way, make) => {
  const app = join(folder, way.replaceAll(" ", "-"));
  const [reExport, mounted, bound] = blocks("docs/embedding.md", "ts");
  const [underPath] = blocks("docs/console.md", "ts");
  const names = { query: "GRAPH FinGraph MATCH (p:Person {id: 2}) RETURN p.name" };

  beforeAll(() => {
    mkdirSync(app);
    writeFileSync(join(app, "package.json"), '{"type":"module"}');
    shell(app, `npm install --no-audit --no-fund --loglevel=error "${make()}"`);
  }, 900_000);

  test("no dependency asks for a later Node.js than the one in use", () => {
    expect(() => shell(app, "npm install --dry-run --engine-strict --ignore-scripts --offline")).not.toThrow();
  });

  test("the command tells its version, and the examples of durable-gql/local pass", () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    expect(shell(app, "npx durable-gql --version")).toBe(`${version}\n`);
    const examples = blocks("docs/testing.md", "js");
    for (const [at, code] of examples.entries()) writeFileSync(join(app, `example-${at}.test.js`), code);
    cpSync(join(import.meta.dirname, "local-client.js"), join(app, "local-client.test.js"));
    expect(shell(app, "node --test --test-reporter=tap")).toContain(`# pass ${examples.length + 2}\n`);
  });

  // One way is enough to test the fetching of a Wrangler, which is slow. The other serves with the one that init adds.
  const servingTest = () =>
    test("serve keeps its graphs and its token in the project", async () => {
      const before = shell(app, FILES_IN_PACKAGE);
      let token = "";
      {
        await using server = await serve(app, "--samples");
        token = server.run("echo $DURABLE_GQL_TOKEN");
        server.run(`npx durable-gql query --graph FinGraph "INSERT (:Kept {day: DATE '2020-01-10'})"`);
        expect(await (await fetch(server.run("echo $DURABLE_GQL_URL"))).text()).toContain("console.js");
      }
      await using server = await serve(app);
      expect(server.run("echo $DURABLE_GQL_TOKEN")).toBe(token);
      expect(server.run("npx durable-gql types --graph FinGraph | tee graph.ts")).toContain("type KeptProperties");
      expect(shell(app, FILES_IN_PACKAGE)).toBe(before);
      expect(shell(app, "find . -name '*GraphObject' -type d")).toMatch(/^\.\/\.durable-gql\/state\/\S+\n$/);
      expect(existsSync(join(app, ".durable-gql/tools"))).toBe(way === "npm pack");
    });

  if (way === "npm pack") servingTest();

  test("init makes a Worker project that deploys, with its own settings", () => {
    shell(app, "npx durable-gql init");
    shell(app, "npm install --no-audit --no-fund --loglevel=error hono@5 typescript@5 @cloudflare/workers-types@4");
    const deployed = shell(app, `echo 'LOCATION_HINT = "weur"' >> wrangler.toml; npm run deploy -- --dry-run`);
    expect(deployed).toMatch(/GraphObject.*weur/s);

    writeFileSync(join(app, "embedding.toml"), blocks("docs/embedding.md", "toml")[0]);
    for (const [name, code] of Object.entries({ worker: reExport, mounted, bound, underPath }))
      writeFileSync(join(app, `${name}.ts`), code);
  });

  if (way !== "npm pack") servingTest();

  test("a one-line Worker answers the command", async () => {
    await using server = await wranglerDev(app, "worker.ts");
    const settings = { DURABLE_GQL_URL: server.ready, DURABLE_GQL_TOKEN: TOKEN, DURABLE_GQL_TENANT: "demo" };
    for (const graph of ["FinGraph", "Social"]) {
      shell(
        app,
        `npx durable-gql import node_modules/durable-gql/seed/${graph.toLowerCase()}.ndjson --graph ${graph}`,
        settings,
      );
    }
    expect(shell(app, `npx durable-gql query --format csv '${names.query}'`, settings)).toMatch(/^name\r?\nDana\r?\n$/);
  });

  test("it mounts behind the app's own authentication", async () => {
    await using server = await wranglerDev(app, "mounted.ts");
    const ask = (cookie, query) => {
      const headers = { cookie, "content-type": "application/json" };
      return fetch(`${server.ready}/graph/v1/tenants/demo/query`, {
        method: "POST",
        headers,
        body: JSON.stringify(query),
      });
    };
    expect((await (await ask("user=demo", names)).json()).rows).toEqual([["Dana"]]);
    expect((await ask("user=other", names)).status).toBe(401);
    expect((await ask("user=demo", { query: "USE FinGraph INSERT ()" })).status).toBe(403);
  });

  test("a Worker calls it through the binding", async () => {
    await using server = await wranglerDev(app, "bound.ts", "empty");
    for (const visits of [1, 2]) expect(await (await fetch(server.ready)).json()).toEqual([{ visits }]);
  });

  test("its types check, and its own configuration deploys", () => {
    const options =
      "--noEmit --strict --skipLibCheck --target es2022 --lib es2023 --module nodenext --types @cloudflare/workers-types";
    writeFileSync(
      join(app, "wrong.ts"),
      'import { connect } from "durable-gql";\n// @ts-expect-error\nconnect(1, "t");\n' +
        'import { createLocalClient } from "durable-gql/local";\n// @ts-expect-error\ncreateLocalClient({ limits: { step: 1 } });\n',
    );
    shell(app, `npx tsc ${options} worker.ts mounted.ts bound.ts underPath.ts wrong.ts graph.ts`);
    expect(shell(app, "npx wrangler deploy --dry-run --config node_modules/durable-gql/dist/wrangler.toml")).toContain(
      "GraphObject",
    );
  });
});

const project = join(folder, "readme");

test("every block of the README and of the API's page does what it says", async () => {
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{"type":"module"}');
  // An install from git builds the package again, and is tested above.
  await followPage("README.md", { cwd: project, env, placeholders: { "git+REPOSITORY": packed() } });
  await followPage("docs/api.md", { cwd: project, env, skipped: ["jsonl"] });
});

/** Commands that need Cloudflare or protoc, that the tests above run, or that have a part for the reader to fill in. */
const NOT_RUN = /^(?:npx wrangler|protoc|export|(?:npx )?durable-gql (?:serve|init|recover|token revoke)) ?.*/gm;

test("the commands on the other pages succeed", async () => {
  writeFileSync(join(project, "knows.csv"), "from,to\n1,2\n");
  writeFileSync(join(project, "types.binpb"), DESCRIPTOR_SET);
  await using server = await serve(project, "--persist-to", "empty");
  for (const page of ["cli", "client", "csv", "import", "mcp", "operations", "protos", "security"]) {
    server.run(`PATH="$PWD/node_modules/.bin:$PATH"
      export DURABLE_GQL_TENANT=${page}
      durable-gql import node_modules/durable-gql/seed/fingraph.ndjson --graph FinGraph
      durable-gql graphs create shop
      ${blocks(`docs/${page}.md`, "sh").join("").replace(NOT_RUN, "")}`);
  }
});

test.each(RECIPES)("%s runs in a clone", async (recipe) => {
  packed(); // Packing builds the clone, as npm install does.
  // The js blocks are parts of the demo, as test/docs/recipes.test.ts checks.
  await followPage(`${recipe}/README.md`, { cwd: ROOT, env, skipped: ["js"] });
});
