import { execSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { buildLocal } from "../../scripts/lib/bundles.mjs";

const PAGE = `<script type="module">
  import { createLocalClient } from "./local.js";
  window.outcome = (async () => {
    const db = createLocalClient({ graph: "g" });
    await db.import("id,name\\n1,Ada\\n", { format: "csv", settings: { label: "Person", id: "id" } });
    await db.batch(["MATCH (p:Person) FOR k IN GENERATE_ARRAY(1, 3000) INSERT (p)-[:Wrote]->({text: REPEAT('x', 500)})"]);
    await db.restore(db.backup(), { graph: "restored" });
    await db.import(await db.export({ graph: "restored" }), { graph: "imported" });
    const rows = await Array.fromAsync(db.stream("USE imported MATCH (p)->() RETURN p.name AS name, count(*) AS notes"));
    return { rows, error: await db.query("RETURN").catch(({ code }) => code) };
  })();
</script>`;

test("durable-gql/local runs in a page", async () => {
  const folder = mkdtempSync(join(tmpdir(), "durable-gql-local-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await buildLocal(join(folder, "local.js"));
  const executablePath =
    process.env.CHROMIUM ?? execSync("command -v chromium || command -v google-chrome").toString().trim();
  await using browser = await chromium.launch({
    executablePath,
    args: ["--disable-background-networking", "--disable-component-update"],
  });
  const page = await browser.newPage();
  await page.route("**/*", (route) =>
    route.request().url().endsWith("/local.js")
      ? route.fulfill({ path: join(folder, "local.js") })
      : route.fulfill({ contentType: "text/html", body: PAGE }),
  );
  await page.goto("http://localhost/");
  expect(await page.evaluate("window.outcome")).toEqual({
    rows: [{ name: "Ada", notes: 3000 }],
    error: "syntax_error",
  });
});
