// What the console keeps, where it keeps it, and who gets to see it.
import { beforeAll, expect, test } from "vitest";
import { ADMIN_TOKEN } from "../../scripts/lib/local-server.ts";
import { clientOf, loaded, signIn, site, useMountedSite } from "./mounted-site.ts";
import { editor, finished, newTab, page, poll, press, run, screenshot, texts, write } from "./page.ts";

useMountedSite();

beforeAll(async () => {
  for (const tenant of ["rival", "club"]) await clientOf(tenant).createGraph("Social");
});

const stored = (place) => page.evaluate((name) => JSON.stringify({ ...window[name] }), place);

async function history() {
  await press("History");
  const queries = await texts("#history-list code");
  await press("Close");
  return queries;
}

async function keepHistory(isKept) {
  await press("History");
  await page.getByLabel("Keep it after this tab closes").setChecked(isKept);
  await press("Close");
}

async function chooseGraph(name) {
  await page.selectOption("#graph", name);
  await poll(() => page.textContent("#nodes")).toContain(name === "Social" ? "Club" : "Account");
  await finished();
}

test("a reload keeps the query, its parameters, the dialect, the graph and the history, and runs nothing", async () => {
  await signIn();
  await chooseGraph("Social");
  await run("RETURN 1");
  await page.selectOption("#dialect", "cypher");
  await write("CREATE (:Reloaded {name: $name})");
  await page.getByLabel("$name").fill("Ada");
  const sent = [];
  page.on("request", (request) => request.method() === "POST" && sent.push(request.postData()));
  await page.reload();
  await loaded();
  expect(await editor().textContent()).toBe("CREATE (:Reloaded {name: $name})");
  expect(await page.getByLabel("$name").inputValue()).toBe("Ada");
  expect([await page.inputValue("#graph"), await page.inputValue("#dialect")]).toEqual(["Social", "cypher"]);
  expect(await history()).toEqual(["RETURN 1"]);
  expect(sent).toEqual([]);
});

test("the history lists each query once, newest first, and brings one back with its graph and parameters", async () => {
  await signIn();
  await write("MATCH (a:Account {id: $id}) RETURN a.nick_name");
  await page.getByLabel("$id").fill("7");
  await press("Run");
  await finished();
  await chooseGraph("Social");
  for (const query of ["RETURN 1", "RETURN $id", "RETURN 1"]) await run(query);
  expect(await history()).toEqual(["RETURN 1", "RETURN $id", "MATCH (a:Account {id: $id}) RETURN a.nick_name"]);
  await write("RETURN $id + 1");
  await page.getByLabel("$id").fill("8");
  await press("History");
  await screenshot("history");
  await page.getByLabel("Search the history").fill("ACCOUNT");
  await page.click("#history-list button");
  await poll(() => page.inputValue("#graph")).toBe("FinGraph");
  await press("Run");
  await poll(() => texts("td")).toEqual(["Vacation Fund"]);
  expect(await history()).toContain("RETURN $id + 1");
  await press("History");
  await press("Clear");
  expect(await texts("#history-list li")).toEqual(["No queries"]);
});

test("nothing outlasts the tab unless asked, and the token never does", async () => {
  await signIn();
  await run("RETURN 'private'");
  expect(await stored("localStorage")).toBe("{}");
  await keepHistory(true);
  expect(await stored("localStorage")).toContain("private");
  expect(await stored("localStorage")).not.toContain(ADMIN_TOKEN);
  await newTab();
  await page.goto(`${site.url}/graph/`);
  await page.getByRole("dialog", { name: "Sign in" }).waitFor();
  await signIn();
  expect(await history()).toEqual(["RETURN 'private'"]);
  await keepHistory(false);
  expect(await stored("localStorage")).toBe("{}");
  expect(await history()).toEqual(["RETURN 'private'"]);
});

test("another tenant sees nothing of the first, not even by undoing, and the first gets it back", async () => {
  await signIn();
  await chooseGraph("Social");
  await keepHistory(true);
  await run("RETURN 'private'");
  await press("Tenant: demo");
  await page.fill("input[name=tenant]", "rival");
  await Promise.all([page.waitForEvent("load"), page.click("dialog .primary")]);
  await loaded();
  await editor().press("Control+z");
  await editor().press("Control+z");
  expect(await editor().textContent()).not.toContain("private");
  expect(await page.textContent("body")).not.toMatch(/private|Club/);
  expect(await history()).toEqual([]);
  // A link pasted into the open tab changes only the address's fragment.
  const back = `#tenant=demo&token=${ADMIN_TOKEN}`;
  await Promise.all([page.waitForEvent("load"), page.evaluate((hash) => location.assign(hash), back)]);
  await loaded();
  expect(await editor().textContent()).toBe("RETURN 'private'");
  expect(page.url()).toBe(`${site.url}/graph/`);
});

test("a wrong token sees no queries, and a token for one graph sees only that graph's", async () => {
  await signIn();
  await run("RETURN 'money'");
  await chooseGraph("Social");
  await run("RETURN 'friends'");
  await run("GRAPH FinGraph RETURN 'more money' AS x");
  await signIn("demo", "wrong");
  expect(await editor().textContent()).toBe("");
  expect(await history()).toEqual([]);
  await signIn("demo", (await clientOf("demo").createToken({ scope: "read", graph: "Social" })).token);
  expect(await editor().textContent()).not.toContain("money");
  expect(await history()).toEqual(["RETURN 'friends'"]);
});

test("signing out erases the token, the query and the history", async () => {
  await signIn();
  await keepHistory(true);
  await run("RETURN 'private'");
  await press("Tenant: demo");
  await Promise.all([page.waitForEvent("load"), press("Sign out and erase history")]);
  await page.getByRole("dialog", { name: "Sign in" }).waitFor();
  expect([await stored("localStorage"), await stored("sessionStorage")]).toEqual(["{}", "{}"]);
});

test("a graph that cannot be described does not keep the others from being chosen", async () => {
  const error = { code: "internal", message: "It is damaged" };
  await page.route("**/graphs/FinGraph", (route) => route.fulfill({ status: 500, json: { error } }));
  await signIn();
  expect(await page.textContent("#messages")).toBe("It is damaged");
  await chooseGraph("Social");
  expect(await page.textContent("#picture .legend")).toContain("14 nodes");
});

test("it works where the browser blocks storage", async () => {
  await page.addInitScript(() => {
    for (const place of ["localStorage", "sessionStorage"])
      Object.defineProperty(window, place, { get: () => JSON.parse("blocked") });
  });
  await signIn();
  await run("RETURN 6 * 7");
  expect(await texts("td")).toEqual(["42"]);
});

test("mounted under a path, it asks only below that path, and another console on the site has no token", async () => {
  const paths = [];
  page.on("request", (request) => paths.push(new URL(request.url()).pathname));
  await page.goto(`${site.url}/graph#token=${ADMIN_TOKEN}`);
  await poll(() => page.textContent("#picture .legend")).toContain("6 nodes, 8 edges");
  expect(paths).toContain("/graph/v1/tenants/demo/query");
  expect(paths.filter((path) => !path.startsWith("/graph"))).toEqual([]);
  await page.goto(site.url);
  await page.getByRole("dialog", { name: "Sign in" }).waitFor();
});

test("at the root, it reaches an API that is mounted elsewhere behind the site's own cookie", async () => {
  await page.context().addCookies([{ name: "user", value: "ada", url: site.url }]);
  await page.goto(site.url);
  await page.fill("input[name=tenant]", "club");
  await page.fill("input[name=path]", "/members");
  await page.click("dialog .primary");
  await loaded();
  await run("INSERT (:Member)");
  expect(await page.textContent("#status")).toMatch(/^1 node created/);
  expect(await page.textContent("#nodes")).toContain("Member");
});

test("a link can name the API's path, which always stays on this site", async () => {
  const other = new URL(site.url).host.replace("127.0.0.1", "localhost");
  const asked = page.waitForRequest(/\/v1\//);
  await page.goto(`${site.url}/#api=//${other}/graph&token=${ADMIN_TOKEN}`);
  expect((await asked).url()).toBe(`${site.url}/${other}/graph/v1/tenants/demo/graphs`);
});
