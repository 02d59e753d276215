/** @import { Page } from "playwright-core" */
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startBrowser, startServer } from "./setup.js";

const MARKUP = "<img src=x id=injected> <b>Lake</b>";
const ACROSS = "?from=stop:city:hilltop&to=stop:city:lakeside&depart=2026-05-12T08:00";

const browser = await startBrowser();
const server = await startServer(MARKUP);
after(async () => {
  await browser.close();
  server.stop();
});

/**
 * A test that also fails on any error in the page, and on any request to another server.
 * @param {string} name
 * @param {string} address
 * @param {(page: Page) => Promise<void>} body
 */
function pageTest(name, address, body, viewport = { width: 1280, height: 800 }) {
  test(name, async () => {
    const page = await browser.newPage({ viewport });
    /** @type {string[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith(server.url) || faults.push(request.url()));
    await page.goto(server.url + address);
    await page.locator("canvas.leaflet-tile-loaded").first().waitFor();
    await body(page);
    assert.deepEqual(faults, []);
    await page.close();
  });
}

/**
 * The instructions of the selected journey.
 * @param {Page} page
 */
async function legs(page) {
  await page.locator(".leg:visible").first().waitFor();
  return (await page.locator(".leg:visible").allInnerTexts()).join("\n");
}

pageTest("two clicks plan a journey, which its address brings back", "", async (page) => {
  const docks = page.locator("path.dock");
  for (const dock of [docks.first(), docks.last()]) await dock.click({ force: true });
  const shown = await legs(page);
  assert.match(shown, /Rent from (Velo|Hop)[^]*Ride to [^]*Return the/);
  assert.ok((await page.locator("path.course.bike").count()) > 0);
  await page.goto(page.url());
  assert.equal(await legs(page), shown);
});

pageTest("the keyboard finds a stop, whose name stays text", "", async (page) => {
  for (const [end, typed] of [["From", "hill"], ["To", "lake"]]) {
    await page.getByRole("combobox", { name: end, exact: true }).pressSequentially(typed);
    await page.getByRole("listbox").getByRole("option").filter({ hasText: typed }).waitFor();
    await page.waitForLoadState("networkidle");
    await page.keyboard.press("Enter");
  }
  assert.ok((await legs(page)).includes(`Take tram 2 to ${MARKUP}`));
  await page.locator("path.course.transit").last().dispatchEvent("mouseover");
  assert.equal(await page.locator(".leaflet-tooltip").innerText(), `Take tram 2 to ${MARKUP}`);
  assert.equal(await page.locator("#injected, main b, #map b").count(), 0);
});

pageTest("operators can be left out, and layers shown", ACROSS, async (page) => {
  assert.match(await legs(page), /Rent from Velo/);
  await page.getByText("Operators and layers").click();
  await page.getByRole("checkbox", { name: "Velo" }).uncheck();
  assert.doesNotMatch(await legs(page), /Velo/);
  assert.match(page.url(), /operators=Hop/);
  await page.getByRole("checkbox", { name: "Operator hulls" }).check();
  await page.getByRole("checkbox", { name: "min from A" }).check();
  await page.locator("path.hull").nth(1).waitFor();
  await page.locator("path.isochrone").nth(2).waitFor();
});

pageTest("a phone shows the map above the journeys", ACROSS, async (page) => {
  await legs(page);
  const [map, main] = await Promise.all(["#map", "main"].map((part) => page.locator(part).boundingBox()));
  assert.ok(map && main && map.width === 360 && map.y + map.height <= main.y + 1);
  assert.ok(await page.locator("main").evaluate((part) => part.scrollWidth <= part.clientWidth));
}, { width: 360, height: 740 });
