// The built-in views in a real browser. With SCREENSHOTS set to a folder, it also saves pictures of them.

import assert from "node:assert/strict";
import path from "node:path";
import test from "node:test";

import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";

import { mock, project } from "../support/apis.js";
import { WITH_APPS, startHost } from "../support/host.js";
import { CLI, SHOP, until } from "../support/processes.js";

async function host(t, command, args, cwd) {
  const client = new Client({ name: "host", version: "1" }, WITH_APPS);
  t.after(() => client.close());
  await client.connect(new StdioClientTransport({ command, args, cwd, stderr: "ignore" }));
  return startHost(t, client);
}

const column = (view, label) => view.locator(`td[data-label="${label}"]`).allTextContents();

async function picture(show, name, tool, input) {
  if (!process.env.SCREENSHOTS) return;
  for (const theme of ["light", "dark"]) {
    for (const width of [820, 360]) {
      const { page } = await show(tool, input, { theme, width, scale: 1.5 });
      await page.waitForTimeout(200);
      await page
        .locator("iframe")
        .screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}-${theme}-${width}.png`) });
    }
  }
}

test("the example's table shows real results, sorts and fetches a second page, all by keyboard", async (t) => {
  const show = await host(t, SHOP, ["--stdio"]);
  const { page, view, faults, html } = await show("search_products");
  assert.ok(html.length < 30_000, `${html.length}`);
  assert.deepEqual(await view.locator("th").allTextContents(), [
    "ID",
    "Name",
    "Category",
    "Price cents",
    "Stock",
    "Added on",
  ]);
  assert.deepEqual(await view.locator("tbody tr").first().locator("td").allTextContents(), [
    "assam",
    "Assam",
    "TEA",
    "1,200",
    "12",
    "7 Feb 2026",
  ]);
  const prices = async () => (await column(view, "Price cents")).map((text) => Number(text.replace(",", "")));
  const given = await prices();
  const sort = view.getByRole("button", { name: "Price cents" });
  await sort.press("Enter");
  assert.deepEqual(
    await prices(),
    given.toSorted((a, b) => a - b),
  );
  await sort.press("Space");
  assert.equal(await view.locator("th[aria-sort=descending]").textContent(), "Price cents");
  for (const key of ["Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await view.getByText("12 rows").waitFor();
  assert.deepEqual([(await prices()).at(-1), new Set(await column(view, "ID")).size], [650, 12]);
  assert.equal(await view.getByRole("button", { name: "Show more" }).count(), 0);

  const background = () => view.locator("body").evaluate((body) => globalThis.getComputedStyle(body).backgroundColor);
  assert.equal(await background(), "rgb(255, 255, 255)");
  await page.evaluate(() => globalThis.bridge.sendHostContextChange({ theme: "dark" }));
  await view.locator('html[style*="dark"]').waitFor();
  assert.equal(await background(), "rgb(28, 28, 31)");
  assert.deepEqual(faults, []);

  const some = await show("search_products", { select: ["products.name"] });
  assert.deepEqual(await some.view.locator("th").allTextContents(), ["Name"]);
  await (await show("search_products", { filter: { text: "nothing" } })).view.getByText("nothing to show").waitFor();
  const failed = await show("search_products", { after: "made up" });
  assert.equal(await failed.view.getByRole("alert").textContent(), "no product has that cursor");
  await (await show("get_product", { id: "none" })).view.getByText("Nothing was found").waitFor();

  const card = await show("get_product", { id: "kettle" });
  assert.equal(await card.view.getByRole("heading").textContent(), "Gooseneck kettle");
  await card.view.getByRole("link").press("Enter");
  await card.page.waitForFunction(() => globalThis.opened[0] === "https://shop.example.com/kettle");
  await picture(show, "table", "search_products");
  await picture(show, "card", "get_product", { id: "kettle" });
});

const SCHEMA = `
  scalar DateTime scalar Decimal enum State { IN_TRANSIT PAID }
  type Money { amount: Decimal, currencyCode: String } type Person { name: String, site: String }
  type Line { title: String, quantity: Int, price: Money }
  type Order { "</script><img src=x onerror=alert(1)>" name: String, state: State, placedAt: DateTime, gift: Boolean,
    total: Money, customer: Person, tags: [String], lines: [Line], points: Float }
  type Edge { node: Order } type PageInfo { hasNextPage: Boolean, endCursor: String }
  type Orders { totalCount: Int, edges: [Edge], pageInfo: PageInfo } input Page { limit: Int, offset: Int }
  type Query { orders(first: Int, after: String): Orders, order: Order, byOffset(page: Page): [Order] }`;
const OPERATIONS = `
  fragment O on Order { name state placedAt gift total { amount currencyCode } customer { name site } tags }
  query Orders($n: Int = 3, $from: String) @mcpTool(description: "O.", view: "table") {
    orders(first: $n, after: $from) { totalCount edges { node { ...O } } pageInfo { hasNextPage endCursor } } }
  query Cards($page: Page = { limit: 2 }) @mcpTool(description: "C.", view: "card") { byOffset(page: $page) { ...O } }
  query Order @mcpTool(description: "O.", view: "card") { order { ...O points lines { title quantity price {
    amount currencyCode } } } }`;

function order(index) {
  const money = (amount) => ({ amount: amount.toFixed(2), currencyCode: "EUR" });
  return {
    name: `#${1000 + index}`,
    state: index % 2 ? "PAID" : "IN_TRANSIT",
    placedAt: new Date(Date.UTC(2026, 2, 1 + index, 9, 30)).toISOString(),
    gift: index % 3 === 0,
    total: money(((index * 37) % 101) + 9.5),
    customer: { name: ["Ada Lovelace", "Alan Turing", null][index % 3], site: "https://example.com/about" },
    tags: index % 2 ? ["web", "repeat"] : [],
    lines: ["Sencha", "Hand grinder"].map((title, at) => ({ title, quantity: 2 - at, price: money(9.5 + 80 * at) })),
  };
}

async function orders(t, all) {
  const api = await mock(t, ({ body: { variables } }) => {
    const { n = 3, from = 0, page = { limit: 2 } } = variables;
    const end = Number(from) + n;
    const edges = all.slice(Number(from), end).map((node) => ({ node }));
    const connection = {
      totalCount: all.length,
      edges,
      pageInfo: { hasNextPage: end < all.length, endCursor: `${end}` },
    };
    const data = { orders: connection, order: all[0], byOffset: all.slice(page.offset ?? 0).slice(0, page.limit) };
    return { body: JSON.stringify({ data }).replaceAll('"BIG"', "12345678901234567891") };
  });
  return host(t, CLI, ["serve", "--endpoint", api.url], project(t, SCHEMA, OPERATIONS).cwd);
}

test("nested objects, money and dates read well, and cursors and offsets both page", async (t) => {
  const show = await orders(t, [0, 1, 2, 3, 4].map(order));
  const { view } = await show("orders");
  assert.deepEqual(
    [await column(view, "Total"), await column(view, "Customer name"), (await column(view, "Placed at"))[0]],
    [["€9.50", "€46.50", "€83.50"], ["Ada Lovelace", "Alan Turing", "–"], "1 Mar 2026, 09:30"],
  );
  await view.getByRole("button", { name: "Show more" }).click();
  await view.getByText("5 rows").waitFor();
  const cards = (await show("cards")).view;
  for (const count of [4, 5]) {
    await cards.getByRole("button", { name: "Show more" }).click();
    await cards.getByText(`${count} rows`).waitFor();
  }
  assert.deepEqual(await cards.locator("h2").allTextContents(), ["#1000", "#1001", "#1002", "#1003", "#1004"]);
  for (const tool of ["orders", "cards", "order"]) await picture(show, tool, tool);
});

test("markup and scripts in data stay text, and only http and https become links", async (t) => {
  const hostile = [
    "<img src=x onerror=alert(1)>",
    "javascript:alert(1)",
    " https://a.example",
    "data:text/html,<b>",
    "</script>",
  ];
  const all = hostile.map((text) => ({
    ...order(0),
    name: text,
    customer: { name: text, site: text },
    tags: [text],
    points: "BIG",
  }));
  const show = await orders(t, all);
  const [table, card] = [await show("orders", { n: 5 }), await show("order")];
  assert.deepEqual(await column(table.view, "Customer site"), hostile);
  assert.equal(await card.view.locator("h2").textContent(), hostile[0]);
  await card.view.getByText("12,345,678,901,234,567,891").waitFor();
  for (const { view, faults } of [table, card])
    assert.deepEqual(
      [await view.locator("img, a, b").count(), await view.locator("script").count(), faults],
      [0, 2, []],
    );
});

test("1,000 rows sort, and each can be scrolled to", async (t) => {
  const show = await orders(
    t,
    Array.from({ length: 1000 }, (_, index) => order(index)),
  );
  const { view } = await show("orders", { n: 1000 });
  const sort = (button) => {
    const start = performance.now();
    button.click();
    return new Promise((resolve) =>
      globalThis.requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start))),
    );
  };
  const button = view.getByRole("button", { name: "Total" });
  const times = [await button.evaluate(sort), await button.evaluate(sort)];
  t.diagnostic(`from a click to the next frame: ${times.map(Math.round).join(" and ")} ms`);
  const totals = await column(view, "Total");
  assert.deepEqual([totals.length, totals[0], totals.at(-1)], [1000, "€109.50", "€9.50"]);
  const last = view.locator("tbody tr").last();
  assert.equal(await last.isVisible(), false);
  const scroll = () => view.getByRole("region").evaluate((box) => (box.scrollTop = box.scrollHeight));
  await until(
    () => "the last row",
    async () => (await scroll(), last.isVisible()),
  );
});

test("a chart has bars for groups and lines over time, beside its table, for a summary and for any tool", async (t) => {
  const schema = `type Sale { id: ID, name: String, shop: String, twelve: String, amount: Float, at: String }
    type Query { sales: [Sale] }`;
  const operations = `query Sales @mcpTool { sales { id name shop twelve amount at } }
    query Own @mcpTool(view: "chart") { sales { id name amount } }`;
  const long = "The <b>very</b> long name of a shop that goes on and on, well past the edge of any chart";
  const sales = Array.from({ length: 500 }, (_, n) => ({
    id: btoa(`gid://shop/Sale/${n}`),
    name: `Sale ${n}`,
    shop: ["North", "South"][Math.floor(n / 12) % 2],
    twelve: n % 12 === 3 ? long : `Group ${n % 12}`,
    amount: ((n % 12) - 3) * 10.25 + (n % 7),
    at: `2026-${String(1 + (n % 12)).padStart(2, "0")}-05T10:00:00Z`,
  }));
  const api = await mock(t, () => ({ body: { data: { sales } } }));
  const args = ["serve", "--endpoint", api.url, "--summarize", "--summarize-groups", "500"];
  const show = await host(t, CLI, args, project(t, schema, operations).cwd);
  const by = (groupBy, more) => ({ tool: "sales", groupBy, measures: ["sum(amount)", "count"], limit: 500, ...more });
  for (const [name, input, bars, dots] of [
    ["one", by(["shop"], { where: { shop: "North" } }), 1, 0],
    ["twelve", by(["twelve"]), 12, 0],
    ["many", by(["name"]), 500, 0],
    ["months", by(["month(at)", "shop"]), 0, 24],
    ["total", by([]), 0, 0],
  ]) {
    const { view, faults } = await show("summarize_rows", input);
    const counts = await Promise.all([".bar", "circle", "tbody tr", "b"].map((own) => view.locator(own).count()));
    assert.deepEqual([counts, faults], [[bars, dots, bars + dots || 1, 0], []], name);
    await picture(show, `chart-${name}`, "summarize_rows", input);
  }
  const { view } = await show("summarize_rows", by(["twelve"]));
  const [below, above] = [
    await view.locator(".bar.below").first().boundingBox(),
    await view.locator(".bar:not(.below)").first().boundingBox(),
  ];
  assert.ok(below.width > 10 && Math.abs(below.x + below.width - above.x) < 1, "both start at zero");
  await view.locator("figcaption").getByRole("button", { name: "count" }).press("Enter");
  assert.equal(await view.locator(".bar.below").count(), 0);
  const own = await show("own");
  assert.deepEqual(
    [await own.view.locator("th").allTextContents(), await own.view.locator(".bar").count()],
    [["Name", "Amount", "ID"], 500],
  );
  const few = await host(t, CLI, [...args.slice(0, -1), "5"], project(t, schema, operations).cwd);
  assert.match(
    await (await few("summarize_rows", by(["name"]))).view.getByRole("alert").textContent(),
    /^This is not the whole/,
  );
});
