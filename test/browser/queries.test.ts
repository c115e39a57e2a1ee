// Writing a query, running it, and taking its rows away.
import { readFileSync } from "node:fs";
import { beforeEach, expect, test } from "vitest";
import { clientOf, signIn, useMountedSite } from "./mounted-site.ts";
import { finished, openTab, page, poll, press, run, screenshot, texts, write } from "./page.ts";

useMountedSite();
beforeEach(() => signIn());

async function download(format) {
  await press("Download");
  await page.selectOption("select[name=format]", format);
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("dialog .primary")]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

test("each parameter gets a field, but for what only looks like one in a string or a comment", async () => {
  await write("RETURN $a, @größe, $a, '$no' AS `$nor` -- $neither\n/* $not\n$this */");
  expect(await texts("#parameters code")).toEqual(["$a", "$größe"]);
  await press("Run");
  await poll(() => texts(".cm-lintRange-error")).toEqual(["$a"]);
});

test("a parameter's text decides its type, which the field shows", async () => {
  const cases = [
    ["9007199254740993", "INT64", "9007199254740993"],
    ["2.0", "FLOAT64", "2"],
    ["Ada L.", "STRING", "Ada L."],
    ["007", "STRING", "007"],
    ['"7"', "STRING", "7"],
    ["'7'", "STRING", "7"],
    ["TRUE", "BOOL", "true"],
    ['{"$date": "2020-01-10"}', "DATE", "2020-01-10"],
    ['{"$bytes": "YWJj"}', "BYTES", "YWJj"],
    ["[1, 2]", "ARRAY", "[1, 2]"],
  ];
  await write(`RETURN ${cases.map((_, index) => `$p${index}`)}`);
  for (const [index, [typed]] of cases.entries()) await page.getByLabel(`$p${index}`).fill(typed);
  expect(await texts("#parameters .muted")).toEqual(cases.map(([, type]) => type));
  await page.keyboard.press("Enter");
  await poll(() => texts("td")).toEqual(cases.map(([, , shown]) => shown));
  expect((await texts("th .muted")).map((type) => type.split("<")[0])).toEqual(cases.map(([, type]) => type));
});

test.each(["[1, 2", "[9007199254740993]"])("the parameter %s is refused, not guessed at", async (typed) => {
  await write("RETURN $ids");
  await page.getByLabel("$ids").fill(typed);
  await press("Run");
  await poll(() => page.textContent("#messages")).toContain("The value of $ids cannot be read");
});

test("a tag whose content is no number is refused, and not sent as NaN", async () => {
  await write("RETURN $x");
  await page.getByLabel("$x").fill('{"$float64": "1,5"}');
  await press("Run");
  await poll(() => page.textContent("#messages")).toContain("Parameter x: $float64");
});

test.each([
  ["its button", () => press("Cancel")],
  ["Escape", () => page.keyboard.press("Escape")],
])("a query is cancelled by %s, and the next one runs", async (_, cancel) => {
  // The request is held, so that the test does not race a slow query.
  await page.route("**/query", () => {}, { times: 1 });
  await write("RETURN 'slow'");
  await Promise.all([page.waitForRequest(/query$/), page.keyboard.press("Control+Enter")]);
  expect(await page.textContent("#status")).toBe("Running…");
  const [aborted] = await Promise.all([page.waitForEvent("requestfailed"), cancel()]);
  expect(aborted.failure().errorText).toBe("net::ERR_ABORTED");
  await finished();
  expect([await page.textContent("#status"), await page.textContent("#messages")]).toEqual([
    "",
    expect.stringMatching(/^Cancelled.*may still be applied/),
  ]);
  await run("RETURN 'quick'");
  expect([await texts("td"), await page.textContent("#messages")]).toEqual([["quick"], ""]);
});

test("a result too large for the page ends its query, says so, and downloads under another name", async () => {
  await run("MATCH (a) FOR i IN GENERATE_ARRAY(1, 100000) RETURN REPEAT('x', 1000000) AS text");
  await poll(async () => (await clientOf("demo").describeGraph("FinGraph")).openStreams).toBe(0);
  expect(await page.textContent("#status")).toMatch(/^The first 32 rows/);
  expect(await page.textContent("#messages")).toContain("Stopped after 32 rows");
  expect((await download("csv")).name).toBe("partial-result.csv");
});

test("an error after the first rows is shown as an error, not as a short result", async () => {
  await run("FOR i IN GENERATE_ARRAY(1, 50000) RETURN 1 / (i - 50000)");
  expect(await page.textContent("#messages .error")).toMatch(/zero/i);
  expect(await texts("td")).toEqual([]);
});

test("rows download as CSV and JSON, all of them, and the picture as PNG", async () => {
  await run(`FOR i IN GENERATE_ARRAY(1, 1500) RETURN i, '=1,"2"' AS text, NULL AS nothing, [i] AS list`);
  expect(await page.locator("tbody tr").count()).toBe(1000);
  const csv = await download("csv");
  const lines = String(csv.bytes).trimEnd().split("\n");
  expect([csv.name, lines.length, lines[0], lines[1500]]).toEqual([
    "result.csv",
    1501,
    "i,text,nothing,list",
    `1500,"'=1,""2""",,[1500]`,
  ]);
  const json = JSON.parse((await download("json")).bytes);
  expect(json.at(-1)).toEqual({ i: 1500, text: '=1,"2"', nothing: null, list: [1500] });
  await run("MATCH p = ()-[]->() RETURN p");
  expect(String((await download("png")).bytes.subarray(1, 4))).toBe("PNG");
  await openTab("Plan");
  expect(await page.isDisabled("#download")).toBe(true);
});

test("a query that names another graph turns the console to it", async () => {
  await run("USE Social MATCH (c:Club) RETURN c");
  expect(await page.inputValue("#graph")).toBe("Social");
  expect(await page.textContent("#nodes")).toContain("Club");
});

test("nodes open as a picture, but as a table beside their scores or once the table has been chosen", async () => {
  const views = [];
  const note = async () => views.push(await page.textContent("[role=tab][aria-selected=true]"));
  await run("MATCH (n) RETURN n").then(note);
  await run("CALL PageRank() YIELD node, score RETURN node, score").then(note);
  await openTab("Table");
  await run("MATCH p = ()-[]->() RETURN p").then(note);
  expect(views).toEqual(["Graph", "Table", "Table"]);
});

test("the editor knows the grammar's keywords, the functions and the procedures", async () => {
  for (const [before, typed, offered] of [
    ["CREATE ", "VECT", "VECTOR"],
    ["", "ASSER", "ASSERT"],
    ["RETURN ", "COSINE_D", "COSINE_DISTANCE"],
    ["CALL ", "db.conn", "db.connections"],
    ["CALL ", "pager", "PageRank"],
  ]) {
    await write(before);
    await page.keyboard.type(typed);
    await poll(() => texts(".cm-completionLabel")).toContain(offered);
  }
});

test("Tab takes a completion, and Enter only starts a line", async () => {
  await write("MATCH (a");
  await page.keyboard.type(":Acc");
  await poll(() => texts(".cm-completionLabel")).toEqual(["Account"]);
  // CodeMirror ignores keys for a moment after its list opens.
  await page.waitForTimeout(200);
  await page.keyboard.press("Tab");
  await page.keyboard.type(") LET tot");
  await page.waitForSelector(".cm-completionLabel");
  await page.waitForTimeout(200);
  await page.keyboard.press("Enter");
  expect(await texts(".cm-line")).toEqual(["MATCH (a:Account) LET tot", ""]);
});

test("the sidebar lists each index and constraint once, and writes a procedure's call", async () => {
  const client = clientOf("indexed");
  await client.createGraph("Docs");
  for (const query of [
    "INSERT (:Doc {key: 1, year: 2020, body: 'a b', vector: [1.0, 0.5]})",
    "CREATE INDEX by_year ON Doc (year)",
    "CREATE VECTOR INDEX near ON Doc (vector) OPTIONS (distance_type = 'COSINE')",
    "CREATE SEARCH INDEX words ON Doc (body)",
    "CREATE CONSTRAINT whole FOR (d:Doc) REQUIRE d.year IS :: INT64",
    "CREATE CONSTRAINT one_key FOR (d:Doc) REQUIRE d.key IS UNIQUE",
  ])
    await client.query(query, { graph: "Docs" });
  await signIn("indexed");
  expect(await texts("#indexes details summary")).toEqual(["Doc (year)", "Doc (vector)vector", "Doc (body)search"]);
  expect(await page.textContent("#indexes")).toContain("'COSINE'");
  expect(await texts("#constraints details summary")).toEqual(["Doc (year)INT64", "Doc (key)unique"]);
  await page.click("#procedures > summary");
  await page.getByText("db.labels").click();
  await screenshot("sidebar");
  await press("Write a call");
  await press("Run");
  await poll(() => texts("td")).toEqual(["Doc"]);
});
