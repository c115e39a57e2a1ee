import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { buildLocal } from "../../scripts/lib/bundles.mjs";
import { launchChromium } from "./page.ts";

const PAGE = `<script type="module">
  import { createLocalClient } from "./local.js";
  window.outcome = (async () => {
    const db = createLocalClient({ graph: "g" });
    await db.import("id,name\\n1,Ada\\n", { format: "csv", settings: { label: "Person", id: "id" } });
    await db.batch(["MATCH (p:Person) FOR k IN GENERATE_ARRAY(1, 3000) INSERT (p)-[:Wrote]->({text: REPEAT('x', 500)})"]);
    await db.restore(db.backup(), { graph: "restored" });
    await db.import(await db.export({ graph: "restored" }), { graph: "imported" });
    const rows = await Array.fromAsync(db.stream("USE imported MATCH (p)->() RETURN p.name AS name, count(*) AS notes"));
    await db.query("CREATE VECTOR INDEX near ON Dot (v) OPTIONS (distance_type = 'EUCLIDEAN')");
    await db.query("FOR k IN GENERATE_ARRAY(1, 2000) INSERT (:Dot {k: k, v: [k + 0.5, 1.5]})");
    const nearest = await db.query("MATCH (d:Dot) RETURN d.k AS k ORDER BY APPROX_EUCLIDEAN_DISTANCE(d.v, [7.4, 1.5]) LIMIT 1");
    return { rows, nearest: nearest.rows, error: await db.query("RETURN").catch(({ code }) => code) };
  })();
</script>`;

test("durable-gql/local runs in a page", async () => {
  const folder = mkdtempSync(join(tmpdir(), "durable-gql-local-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await buildLocal(join(folder, "local.js"));
  await using browser = await launchChromium();
  const page = await browser.newPage();
  await page.route("**/*", (route) =>
    route.request().url().endsWith("/local.js")
      ? route.fulfill({ path: join(folder, "local.js") })
      : route.fulfill({ contentType: "text/html", body: PAGE }),
  );
  await page.goto("http://localhost/");
  expect(await page.evaluate("window.outcome")).toEqual({
    rows: [{ name: "Ada", notes: 3000 }],
    nearest: [{ k: 7 }],
    error: "syntax_error",
  });
});
