import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { npmStart } from "../../scripts/lib/dev-server.ts";
import { clickNode, page, poll, run, screenshot, useBrowser, write } from "./page.ts";

let server = null;

beforeAll(async () => {
  server = await npmStart();
});
afterAll(() => server?.[Symbol.asyncDispose]());
useBrowser(() => server.url);

beforeEach(async () => {
  await page.goto(server.link);
  await poll(() => page.textContent("#picture .legend")).toContain("6 nodes, 8 edges");
});

test("the printed link opens it ready to use, under a strict CSP, and leaves no token in the address", async () => {
  expect(page.url()).toBe(`${server.url}/`);
  expect(await page.textContent("#sidebar")).toContain("Transfers");
  expect((await fetch(server.url)).headers.get("content-security-policy")).toMatch(
    /^default-src 'none'; script-src 'self';/,
  );
});

test("a query shows its table and its plan", async () => {
  await run("MATCH (p:Person)-[:Owns]->(a)\nRETURN p.name, a.nick_name, a.create_time\nORDER BY p.name");
  await poll(() => page.locator("td:first-child").allTextContents()).toEqual(["Alex", "Dana", "Lee"]);
  await screenshot("table");
  await page.getByRole("tab", { name: "Plan" }).click();
  await poll(() => page.textContent("#plan")).toContain("Expand");
  await screenshot("plan");
});

test("a chosen dialect holds for what is typed, and not for the samples", async () => {
  await page.selectOption("#dialect", "cypher");
  await run("MATCH (:Person)-->(a) RETURN count(a) / 2");
  await poll(() => page.locator("td").allTextContents()).toEqual(["1"]);
  await page.getByRole("button", { name: "Senders, ranked in SQL" }).click();
  await poll(() => page.locator("th").allTextContents()).toEqual(["nameSTRING", "sentFLOAT64", "placeINT64"]);
});

test.each(["FinGraph", "Social"])("every sample for %s gives rows", async (graph) => {
  await page.selectOption("#graph", graph);
  await poll(() => page.textContent("#sidebar")).toContain(graph === "Social" ? "Club" : "Account");
  for (const sample of await page.locator("#samples button").all()) {
    await Promise.all([page.waitForResponse(/query$/), sample.click()]);
    await poll(() => page.textContent("#status")).toMatch(/^[1-9]\d* rows?/);
  }
});

test("a node shows its properties, and expands to its neighbours, in light and in dark", async () => {
  await page.selectOption("#graph", "Social");
  await poll(() => page.textContent("#picture .legend")).toContain("14 nodes");
  await clickNode("node ada");
  await screenshot("console");
  await run("MATCH (p:Person {name: 'Ada'}) RETURN p");
  await poll(() => page.textContent("#picture .legend")).toContain("1 node, 0 edges");
  await clickNode("node ada");
  await poll(() => page.textContent("#inspector")).toContain("age36");
  await page.getByRole("button", { name: "Expand neighbours" }).click();
  await poll(() => page.textContent("#picture .legend")).toContain("8 nodes, 7 edges");
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await page.getByRole("button", { name: "Theme" }).click();
  expect(await background()).not.toBe(light);
  await screenshot("dark");
});

test("an error is underlined where it is, with its hint", async () => {
  await run("MATCH (p:Person)\nRETRUN p");
  await poll(() => page.textContent("#messages")).toContain("Did you mean RETURN?");
  expect(await page.textContent(".cm-lintRange-error")).toBe("RETRUN");
  await screenshot("error");
});

test("completion offers the graph's labels", async () => {
  await write("MATCH (a");
  await page.keyboard.type(":Acc");
  await poll(() => page.locator(".cm-completionLabel").allTextContents()).toEqual(["Account"]);
});

test("a dropped file is imported, and the markup in it stays text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "pets.csv"));
    return transfer;
  }, `id,name\n1,${markup}\n2,Rex\n`);
  await page.dispatchEvent("main", "drop", { dataTransfer });
  for (const [name, value] of Object.entries({ graph: "Pets", label: "Pet", id: "id" }))
    await page.fill(`input[name=${name}]`, value);
  await screenshot("import");
  await page.click("dialog .primary");
  await poll(() => page.textContent("#messages")).toBe("Imported 2 elements from pets.csv: id INT64, name STRING");
  await run("MATCH (p:Pet {id: 1}) RETURN p.name");
  await poll(() => page.locator("main td").allTextContents()).toEqual([markup]);
  expect(await page.locator("main img").count()).toBe(0);
});

async function choose(name, content, graph) {
  await page.setInputFiles("#file", { name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
  await page.fill("input[name=graph]", graph);
}

test("the import form previews a file, and shows what an answer changes", async () => {
  await choose("trails.csv", "from;to;km;code\nEly;Hull;1,5;007\n", "Trails");
  await poll(() => page.textContent("#preview")).toMatch(/would be refused.*missingNodes=create/);
  await page.selectOption("select[name=missingNodes]", "create");
  await page.fill("input[name=more]", "types=code:INT64 sourceLabel=Town");
  await page.press("input[name=more]", "Tab");
  await poll(() => page.locator("#preview tr:last-child td").allTextContents()).toEqual([
    "generated",
    '"Ely"',
    '"Hull"',
    "1.5",
    "7",
  ]);
  await screenshot("import-preview");
  await page.click("dialog .primary");
  await poll(() => page.textContent("#messages")).toBe("Imported 1 element from trails.csv: km FLOAT64, code INT64");
  await run("MATCH (a:Town)-[e:trails]->() RETURN a._id, e.km");
  await poll(() => page.locator("main td").allTextContents()).toEqual(["Ely", "1.5"]);
});

test.each([
  ["GraphML", gzipSync('<graphml><graph><node id="a"/><node id="b"/></graph></graphml>')],
  ["JSON", '{"nodes":[{"id":"a"},{"id":"b"}],"links":[]}'],
  ["Parquet", parquetWriteBuffer({ columnData: [{ name: "id", data: ["a", "b"], type: "STRING" }] })],
])("a file of %s is converted in the page", async (format, content) => {
  await choose("download", content, format);
  await page.click("dialog .primary");
  await poll(() => page.textContent("#messages")).toBe("Imported 2 elements from download");
});

test("a large file is sent in parts that are read alike", async () => {
  const parts = [];
  page.on("request", (request) => request.url().includes("/import") && parts.push(request.url()));
  await choose("codes.csv", `code\n${"7\n".repeat(500_000)}007\n`, "Codes");
  await page.click("dialog .primary");
  await poll(() => page.textContent("#messages")).toMatch(/^Imported 500,001 .*code STRING/);
  expect(parts).toHaveLength(2);
});
