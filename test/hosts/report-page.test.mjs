// The page that `aspect-weaver report` writes, in headless Chromium.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import test from "ava";
import { chromium } from "playwright-core";
import { run } from "../cli/command-line.mjs";
import { CONFIG, configWith, orders } from "../cli/orders.mjs";

test.before(async (t) => {
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync"];
  t.context.browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find(fs.existsSync),
    args,
  });
});

test.after.always((t) => t.context.browser?.close());

/** Opens a project's report with no network. Any error in the page, and any request that it makes, fails the test. */
async function open(t, project, settings) {
  run(project.folder, ["report"]);
  const context = await t.context.browser.newContext({ offline: true, ...settings });
  const page = await context.newPage();
  const url = pathToFileURL(project.path("aspects-report.html")).href;
  const incidents = [];
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => incidents.push(error.message));
  page.on("console", (message) => incidents.push(message.text()));
  page.on("dialog", (dialog) => incidents.push(dialog.message()));
  page.on("request", (request) => request.url() !== url && incidents.push(request.url()));
  t.teardown(async () => {
    await context.close();
    if (incidents.length > 0) throw new Error(incidents.join("\n"));
  });
  await page.goto(url);
  return page;
}

const texts = (page, selector) => page.locator(selector).allTextContents();
const chosen = (page) => page.locator(".detail h2").textContent();
const focused = (page) => page.evaluate("document.activeElement.getAttribute('aria-label')");
const styleOf = (page, selector, property) =>
  page
    .locator(selector)
    .evaluate((element, name) => element.ownerDocument.defaultView.getComputedStyle(element)[name], property);

const withMoney = () =>
  orders({ config: { ...CONFIG, pointcuts: { services: "execution(public * shop..*(..)) && !within(Base)" } } });

test.serial("a click on a mark shows its source lines, and its advice in running order", async (t) => {
  const page = await open(t, withMoney());
  t.deepEqual(await texts(page, ".card h3 .name"), ["OrderService.ts", "money.ts"]);
  t.true((await texts(page, ".idle li")).includes("Base.ts"));

  await page.getByRole("button", { name: "OrderService.find, line 14: Timing, Logging" }).click();
  t.deepEqual(await texts(page, ".chain :is(.advice, .body)"), [
    "Timing.time",
    "Logging.enter",
    "the body",
    "Logging.found",
    "Logging.leave",
    "Timing.done",
  ]);
  t.deepEqual(await texts(page, ".own .line"), ["14", "15", "16", "17", "18", "19", "20"]);
  t.is((await texts(page, ".own code"))[0], "  find(key: string | Order): Order {");
});

test.serial("a mark has the colours of its aspects", async (t) => {
  const page = await open(t, withMoney());
  const colourOf = (name) => styleOf(page, `.aspect[aria-label^=${name}] .swatch`, "backgroundColor");
  const [timing, logging] = [await colourOf("Timing"), await colourOf("Logging")];
  const coloursOf = async (label) => {
    const mark = `document.querySelector('.mark[aria-label^="${label}"]')`;
    const stripes = await page.evaluate(`getComputedStyle(${mark}, "::after").backgroundImage`);
    return [timing, logging].map((colour) => stripes.includes(colour));
  };
  t.deepEqual(await coloursOf("OrderService.find"), [true, true]);
  t.deepEqual(await coloursOf("OrderService.save"), [false, true]);
});

test.serial("filters by aspect and by text", async (t) => {
  const page = await open(t, withMoney());
  const timing = page.getByRole("button", { name: "Timing, 1 join point" });
  await timing.click();
  t.deepEqual(await texts(page, ".mark .name"), ["find"]);
  t.is(await page.getByRole("status").textContent(), "1 of 4 join points");
  await timing.click();
  await page.getByRole("searchbox").fill("VOID order");
  t.deepEqual(await texts(page, ".mark .name"), ["save", "close"]);
  await page.getByRole("searchbox").fill("(.*");
  t.deepEqual(await texts(page, ".map .empty"), ["No join point passes the filters."]);
});

test.serial("all of it can be done by keyboard", async (t) => {
  const page = await open(t, withMoney());
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press("Tab", "Tab", "Space");
  t.deepEqual(await texts(page, ".mark .name"), ["find"]);
  await press("Enter", "Tab", "Tab");
  t.regex(await focused(page), /^OrderService\.find/);

  const moves = {
    ArrowDown: "OrderService.close",
    PageDown: "money.round",
    PageUp: "OrderService.save",
    End: "money.round",
  };
  for (const [key, label] of Object.entries(moves)) {
    await press(key);
    t.is(await chosen(page), label);
    t.true((await focused(page)).startsWith(label));
  }
  await press("Home", "Tab");
  t.is(await focused(page), "Source", "the whole map is one stop");
  await press("Escape", "Enter");
  t.is(await focused(page), "Join point");
  await press("/", "o", "p", "/", "m", "Enter");
  t.regex(await focused(page), /^money\.round/);
});

test.serial("source text, names and pointcuts stay text", async (t) => {
  const markup = "</script><img src=x onerror=alert(1)><!--<script>&amp;";
  const line = `  "${markup}"() { return \`${markup} $& \${1}\`; } // ${markup}`;
  const files = { "src/<b>&x.ts": `export class Page {\n${line}\n}\n` };
  const pointcut = `within(Page) || file("${markup}")`;
  const page = await open(t, orders({ files, config: configWith(pointcut, `file("${markup}")`) }));
  t.deepEqual(await texts(page, ".own code"), [line]);
  t.is(await chosen(page), `Page.${markup}`);
  t.deepEqual(await texts(page, ".card h3 .name"), ["<b>&x.ts"]);
  t.deepEqual(await texts(page, ".pointcut"), [pointcut]);
  t.deepEqual(await texts(page, ".unmatched code"), [`file("${markup}")`]);
  t.is(await page.locator("img, script").count(), 2);
});

test.serial("says so where nothing is woven", async (t) => {
  const page = await open(t, orders({ config: {} }));
  t.deepEqual(await texts(page, ".map .empty"), ["Nothing is woven."]);
});

/** The WCAG contrast ratio of two colours in `rgb()` notation. */
function contrast(...colours) {
  const linear = (value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
  const luminances = colours.map((colour) => {
    const [red, green, blue] = colour.match(/\d+/g).map((value) => linear(value / 255));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(...luminances) / Math.min(...luminances);
}

for (const colorScheme of ["light", "dark"]) {
  test.serial(`text is readable in the ${colorScheme} theme`, async (t) => {
    const page = await open(t, withMoney(), { colorScheme });
    const background = await styleOf(page, ".own >> nth=0", "backgroundColor");
    t.is(contrast(background, "rgb(0, 0, 0)") > 7, colorScheme === "light");
    for (const selector of [".own code", ".own .line", ".own .keyword"]) {
      t.true(contrast(await styleOf(page, `${selector} >> nth=0`, "color"), background) >= 4.5, selector);
    }
  });
}

test.serial("with 10,000 join points, each has a mark and can be found", async (t) => {
  const methods = Array.from({ length: 50 }, (_, method) => `  step${method}x() {}`).join("\n");
  const sources = Array.from({ length: 200 }, (_, file) => [
    `src/big/part${file % 10}/Job${file}.ts`,
    `export class Job${file} {\n${methods}\n}\n`,
  ]);
  const page = await open(t, orders({ files: Object.fromEntries(sources), config: configWith("within(big..*)") }));
  t.is(await page.locator(".mark").count(), 10_000);
  await page.locator('.mark[aria-label^="Job199.step49x"]').click();
  t.deepEqual(await texts(page, ".own code"), ["  step49x() {}"]);
  await page.getByRole("searchbox").fill("job123 step7x");
  t.deepEqual(await texts(page, ".mark .name"), ["step7x"]);
  t.is(await chosen(page), "Job123.step7x");
});
