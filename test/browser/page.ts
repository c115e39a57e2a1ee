// Drives the console in Chromium. A test fails if its page throws, breaks its policy or asks another site for anything.
import { execSync } from "node:child_process";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, beforeEach, expect } from "vitest";

export const DESKTOP = { width: 1280, height: 800 };

/** It only has to catch a hang. */
const TIMEOUT_MS = 100_000;

export const poll = (read) => expect.poll(read, { timeout: TIMEOUT_MS });

/** Runs in the page. A drawing starts from random places, which would decide what a click lands on. */
function seedLayouts() {
  let state = 1;
  Math.random = () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** Each test has its own, with storage of its own. */
export let page = null;

export function launchChromium() {
  const executablePath =
    process.env.CHROMIUM ?? execSync("command -v chromium || command -v google-chrome").toString().trim();
  return chromium.launch({ executablePath, args: ["--disable-background-networking", "--disable-component-update"] });
}

/** `siteUrl` is asked for after the file's own `beforeAll` has started the server. */
export function useBrowser(siteUrl) {
  let browser = null;
  let complaints = [];
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());
  beforeEach(async () => {
    const context = await browser.newContext({ viewport: DESKTOP });
    context.setDefaultTimeout(TIMEOUT_MS);
    await context.addInitScript(seedLayouts);
    complaints = [];
    context.on("weberror", (error) => complaints.push(error.error().message));
    context.on(
      "console",
      (message) => /Content Security Policy/.test(message.text()) && complaints.push(message.text()),
    );
    context.on("request", (request) => new URL(request.url()).origin !== siteUrl() && complaints.push(request.url()));
    page = await context.newPage();
  });
  afterEach(async () => {
    await page.context().close();
    expect(complaints).toEqual([]);
  });
}

/** Closes the tab and opens another in the same browser. */
export async function newTab() {
  const closed = page;
  page = await page.context().newPage();
  await closed.close();
}

export const editor = () => page.getByRole("textbox", { name: "Query" });
export const texts = (selector) => page.locator(selector).allTextContents();
export const press = (name) => page.getByRole("button", { name, exact: true }).click();
export const openTab = (name) => page.getByRole("tab", { name }).click();

export async function write(text) {
  await editor().click();
  await page.keyboard.press("Control+a");
  await page.keyboard.press("Backspace");
  await page.keyboard.insertText(text);
}

/** Waits until no query is running. */
export const finished = () => page.waitForSelector("#cancel", { state: "hidden" });

export async function run(query) {
  await write(query);
  await page.keyboard.press("Control+Enter");
  await finished();
}

export async function screenshot(name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

/** Calls `read` in the page with a pane's instance of Cytoscape.js, which keeps it on its container. */
export async function inDrawing(pane, read, argument) {
  const graph = await page.locator(`#${pane} .canvas`).evaluateHandle((canvas) => canvas._cyreg.cy);
  return graph.evaluate(read, argument);
}

export async function clickNode(id, pane = "picture") {
  const position = await inDrawing(pane, (graph, key) => graph.getElementById(key).renderedPosition(), id);
  await page.click(`#${pane} .canvas`, { position });
}
