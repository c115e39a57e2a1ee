// How results look, at both widths and in both themes, and how they are reached by keyboard.
import axe from "axe-core";
import { beforeAll, expect, test } from "vitest";
import { clientOf, loaded, signIn, useMountedSite } from "./mounted-site.ts";
import {
  clickNode,
  DESKTOP,
  editor,
  finished,
  inDrawing,
  openTab,
  page,
  poll,
  press,
  run,
  screenshot,
  texts,
  write,
} from "./page.ts";

const PHONE = { width: 360, height: 700 };
const KINDS = Array.from({ length: 24 }, (_, index) => `Kind${index}`);

useMountedSite();

beforeAll(async () => {
  const writes = {
    many: `INSERT ${KINDS.map((kind) => `(:Thing&${kind})`).join("-[:Next]->")}`,
    blog: `INSERT (ada:Person {name: 'Ada', vector: GENERATE_ARRAY(0.5, 768)})-[:Wrote]->(post:Message&Post {title: 'Hi'}),
      (ada)-[:Wrote]->(:Message&Comment)-[:Answers]->(post), (ada)-[:Likes]->(ada), (ada)-[:Holds]->({_id: 'bare'})`,
  };
  for (const [tenant, query] of Object.entries(writes)) {
    await clientOf(tenant).createGraph("g");
    await clientOf(tenant).query(query, { graph: "g" });
  }
});

const zoom = (pane = "picture") => inDrawing(pane, (graph) => graph.zoom());
const focused = () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);

/** Each label's colour, by the dot before its name. */
function dots(selector) {
  return page.$$eval(`${selector} .dot`, (all) =>
    Object.fromEntries(all.map((dot) => [dot.nextSibling.textContent, getComputedStyle(dot).backgroundColor])),
  );
}

test("each label has a colour of its own, the same in the sidebar, the picture, the table and the schema", async () => {
  await signIn("many");
  const sidebar = await dots("#sidebar");
  expect(new Set(Object.values(sidebar)).size).toBe(KINDS.length + 2);
  const { Thing: _, Next: __, ...kinds } = sidebar;
  const drawn = (pane) =>
    inDrawing(pane, (graph) => graph.nodes().map((node) => node.style("background-color").replaceAll(",", ", ")));
  expect((await drawn("picture")).sort()).toEqual(Object.values(kinds).sort());
  await run("MATCH p = (:Kind20)-[]->() RETURN p");
  const three = { Kind20: sidebar.Kind20, Next: sidebar.Next, Kind21: sidebar.Kind21 };
  expect([await dots("#picture .legend"), await dots("#table")]).toEqual([three, three]);
  await openTab("Schema");
  await poll(async () => (await drawn("diagram")).sort()).toEqual(Object.values(kinds).sort());
  await run("INSERT (:Another)");
  await page.reload();
  await loaded();
  expect(await dots("#sidebar")).toMatchObject(sidebar);
});

test("the schema shows how labels are joined, without repeating a broader label, and follows a write", async () => {
  await signIn("blog");
  await openTab("Schema");
  const arrows = () =>
    inDrawing("diagram", (graph) =>
      graph
        .edges()
        .map((edge) => [edge.source(), edge, edge.target()].map((part) => part.data("caption")).join(" "))
        .sort(),
    );
  const expected = [
    "Comment Answers Post",
    "Person Holds No label",
    "Person Likes Person",
    "Person Wrote Comment",
    "Person Wrote Post",
  ];
  await poll(arrows).toEqual(expected);
  await clickNode('"Post"', "diagram");
  await poll(() => page.textContent("#inspector")).toContain("1 node, also labelled MessagetitleSTRING");
  await screenshot("schema");
  await page.keyboard.press("Escape");
  await clickNode("null", "diagram");
  await page.click("#inspector >> text=Show some");
  await poll(() => texts("td")).toEqual([" bare"]);
  await run("MATCH (p:Post) INSERT (p)-[:Tagged]->(:Tag)");
  await openTab("Schema");
  await poll(arrows).toEqual([...expected, "Post Tagged Tag"]);
});

test("buttons and keys zoom the picture, and fit it again", async () => {
  await signIn();
  const fitted = await zoom();
  await press("Zoom in");
  expect(await zoom()).toBeCloseTo(fitted * 1.4);
  await press("Zoom out");
  await press("Zoom out");
  expect(await zoom()).toBeCloseTo(fitted / 1.4);
  await page.press("#picture .canvas", "+");
  expect(await zoom()).toBeCloseTo(fitted);
  const isInView = () =>
    inDrawing("picture", (graph) => {
      const { x1, y1, x2, y2 } = graph.nodes().renderedBoundingBox();
      return x1 >= 0 && y1 >= 0 && x2 <= graph.width() && y2 <= graph.height();
    });
  for (let step = 0; step < 10; step++) await page.keyboard.press("ArrowUp");
  expect(await isInView()).toBe(false);
  await press("Fit to the pane");
  expect(await isInView()).toBe(true);
  await page.setViewportSize(PHONE);
  await poll(isInView).toBe(true);
});

test.each([DESKTOP, PHONE])("at $width px a row is one line, whatever it holds, and no number is cut", async (size) => {
  await page.setViewportSize(size);
  await signIn("blog");
  await run(`MATCH p = (:Post)<-[:Wrote]-(a) RETURN a, p, a.vector, -1234567890.12345 AS number,
    9007199254740993 AS large, REPEAT('word ', 100) AS prose, {text: REPEAT('x', 75), n: 123456789} AS record, 'NULL', NULL`);
  await openTab("Table");
  await screenshot(`cells-${size.width}`);
  expect(await texts("td")).toEqual([
    "Person Ada",
    "Post Hi<-Wrote-Person Ada",
    "[0.5, 1.5, 2.5, …] 768 items",
    "-1234567890.12345",
    "9007199254740993",
    `${"word ".repeat(16)}… Show all`,
    `{text: '${"x".repeat(75)}', …} Show all`,
    "NULL",
    "NULL",
  ]);
  expect(await texts("td .null")).toEqual(["NULL"]);
  expect((await page.locator("tbody tr").boundingBox()).height).toBeLessThan(40);
  await press("768 items");
  expect(await page.textContent("#inspector")).toContain("766.5, 767.5]");
  await press("Close");
  await page.click("td .chip");
  expect(await page.innerText("#inspector")).toMatch(/Ada\s+vector\s+\[0.5, 1.5, 2.5, … 768 items\]\s+Expand/);
});

test("on a phone everything fits the screen, and the sidebar is a drawer", async () => {
  await page.setViewportSize(PHONE);
  await signIn();
  const outside = () =>
    page.$$eval(":is(header, main) :is(button, select, input, .canvas)", (controls) =>
      controls
        .filter(
          (one) => one.getBoundingClientRect().right > innerWidth || one.getBoundingClientRect().bottom > innerHeight,
        )
        .map((one) => one.outerHTML),
    );
  expect(await outside()).toEqual([]);
  expect(await page.isVisible("#sidebar")).toBe(false);
  await screenshot("phone");
  await press("Labels and samples");
  await press("Transfers to blocked accounts");
  await finished();
  expect(await page.isVisible("#sidebar")).toBe(false);
  expect(await editor().textContent()).toContain("is_blocked");
  await press("Hide the editor");
  expect((await page.locator("#picture .canvas").boundingBox()).height).toBeGreaterThan(PHONE.height * 0.7);
  expect(await outside()).toEqual([]);
});

test("the keyboard alone reaches the tabs, the picture's elements and a cell's details, and comes back", async () => {
  await signIn("blog");
  await run("MATCH (p:Post) RETURN p");
  const keys = async (...names) => {
    for (const name of names) await page.keyboard.press(name);
  };
  await keys("Tab", "Tab", "Tab", "Tab", "Tab");
  expect(await focused()).toBe("Graph");
  await keys("Tab", "Tab", "Tab", "n");
  expect(await page.innerText("#inspector")).toMatch(/title\s+Hi/);
  await keys("Escape", "Shift+Tab", "Shift+Tab", "Shift+Tab", "ArrowLeft", "Tab", "Tab", "Tab", "Tab", "Enter");
  expect(await focused()).toBe("Details");
  await keys("Escape");
  expect([await focused(), await page.isVisible("#inspector")]).toEqual(["Post Hi", false]);
  await keys("Enter", "Tab", "Tab", "Enter");
  await poll(() => page.textContent("#picture .legend")).toMatch(/^[34] nodes/);
  expect(await focused()).toMatch(/^The result as a graph/);
});

test.each([
  ["light", DESKTOP],
  ["dark", DESKTOP],
  ["dark", PHONE],
])("axe finds no fault in the %s theme at %j", async (colorScheme, size) => {
  await page.emulateMedia({ colorScheme });
  await page.setViewportSize(size);
  await signIn("blog");
  await page.evaluate(axe.source);
  const faults = () =>
    page.evaluate(async () =>
      (await window.axe.run({ preload: false })).violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html }) => `${id}: ${html}`),
      ),
    );
  expect(await faults()).toEqual([]);
  await write("MATCH p = (a {name: $name})-[]->(b:Missing|Post) RETURN p, a.vector, 'text', NULL -- comment");
  await page.getByLabel("$name").fill("Ada");
  await press("Run");
  await finished();
  await openTab("Table");
  await page.click("td .chip");
  expect(await faults()).toEqual([]);
  await press("History");
  expect(await faults()).toEqual([]);
});
