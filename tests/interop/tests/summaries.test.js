// `summarize_rows`: its lists and paths, its limits, and what it says when it stops short.

import assert from "node:assert/strict";
import test from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { encode } from "gpt-tokenizer/encoding/o200k_base";
import { createGraphQLError } from "graphql-yoga";

import { project, yoga } from "../support/apis.js";
import { answer, call, connect, serve, toolNames } from "../support/clients.js";
import { cli, serveHttp, until } from "../support/processes.js";

const SCHEMA = `type Line { product: String, units: Int } type Shop { name: String }
  type Order { id: Int, state: String, total: Float, at: Float, tags: [String], shop: Shop, lines(first: Int): [Line] }
  type Page { nodes: [Order], pageInfo: Info } type Info { endCursor: String, hasNextPage: Boolean }
  type Query { orders(limit: Int, offset: Int): [Order], numbered(page: Int, perPage: Int): [Order], all: [Order]
    newest(limit: Int): [Order], feed(first: Int, after: String): Page, shops: [Shop], one: Order }
  type Mutation { close: [Order] }`;
const ROW = "{ id state total at tags shop @mcpOptional { name } lines(first: 3) { product units } }";
const OPERATIONS = `query Orders($limit: Int = 10, $offset: Int) @mcpTool(selectable: true) {
    orders(limit: $limit, offset: $offset) ${ROW} }
  query Numbered($page: Int = 1, $perPage: Int = 10) @mcpTool { numbered(page: $page, perPage: $perPage) { id } }
  query Feed($first: Int = 10, $after: String) @mcpTool {
    feed(first: $first, after: $after) { nodes { id } pageInfo { endCursor hasNextPage } } }
  query Newest($limit: Int = 10 @mcpToolVariable(max: 50)) @mcpTool { newest(limit: $limit) { id } }
  query Both @mcpTool { all { id shop @mcpOptional { name } } shops { name } }
  query One @mcpTool { one { id } } mutation Close @mcpTool { close { id } }`;
const ORDERS = Array.from({ length: 250 }, (_, id) => ({
  id,
  state: id % 5 === 0 ? "OPEN" : "PAID",
  total: 0.1,
  at: Date.UTC(2026, id % 2, 2) / 1000,
  tags: id % 2 ? ["a", "b", "a"] : [],
  shop: { name: `shop ${id % 3}` },
  lines: [{ product: "tea", units: 2 }, ...(id % 2 ? [{ product: "cup", units: 1 }] : [])],
}));

/** `odd` changes how the API pages. */
async function start(t, args = [], odd = {}) {
  const state = { calls: 0 };
  const slice = async (from, size) => {
    state.calls++;
    await sleep(odd.delay ?? 0);
    if (size > odd.refusesOver || from >= odd.failsFrom) return createGraphQLError("No.");
    return (odd.rows ?? ORDERS).slice(odd.ignoresOffset ? 0 : from).slice(0, Math.min(size, odd.cap ?? Infinity));
  };
  const feed = async (_, { first, after = "0" }) => {
    const nodes = await slice(Number(after), first);
    const end = Number(after) + nodes.length;
    return { nodes, pageInfo: { endCursor: `${odd.circles ? end % 200 : end}`, hasNextPage: end < ORDERS.length } };
  };
  const Query = {
    orders: (_, { limit, offset = 0 }) => slice(offset, limit),
    numbered: (_, { page, perPage }) => slice((page - 1) * perPage, perPage),
    newest: (_, { limit }) => slice(0, limit),
    feed,
    all: () => ORDERS,
    shops: () => [{ name: "x" }],
    one: () => ORDERS[0],
  };
  const place = project(
    t,
    SCHEMA,
    OPERATIONS,
    `endpoint = "${await yoga(t, SCHEMA, { Query })}"\nserve.summarize = true`,
  );
  const client = await serve(t, args, place);
  const ask = (question) => call(client, "summarize_rows", { tool: "orders", measures: ["count"], ...question });
  const stopped = (question) => ask(question).then(assert.fail, ({ message }) => JSON.parse(message));
  return { client, place, state, ask, stopped };
}

test("every row is read once in each style of paging, even where the API caps or refuses a size", async (t) => {
  for (const [odd, tools] of [
    [{}, ["orders", "numbered", "feed"]],
    [{ cap: 30 }, ["orders", "feed"]],
    [{ refusesOver: 20 }, ["orders", "feed"]],
  ]) {
    const { ask } = await start(t, ["--max-in-flight", "1", "--result-budget", "500", "--output-schemas"], odd);
    for (const tool of tools) {
      const { rows } = await ask({ tool, measures: ["count", "distinct(id)"] });
      assert.deepEqual(rows, [{ count: 250, "distinct(id)": 250 }], `${tool} ${JSON.stringify(odd)}`);
    }
  }
});

test("sums are exact, optional parts are included, and lists inside rows count as one would expect", async (t) => {
  const { ask } = await start(t);
  const rows = async (question) => (await ask(question)).rows.map((row) => Object.values(row).join(" "));
  assert.deepEqual(
    await rows({ measures: ["sum(total)", "avg(total)", "sum(lines.units)"], arguments: { select: ["orders.id"] } }),
    ["25 0.1 625"],
  );
  assert.deepEqual(await rows({ groupBy: ["shop.name"], orderBy: ["count desc"], limit: 2 }), [
    "shop 0 84",
    "shop 1 83",
  ]);
  assert.deepEqual(await rows({ groupBy: ["tags"] }), ["a 125", "b 125", " 125"]);
  assert.deepEqual(await rows({ groupBy: ["month(at)"], where: { at: { gte: "2026-02-01" } } }), ["2026-02 125"]);
  assert.deepEqual(await rows({ where: { lines: { product: "cup" }, "orders.state": "OPEN" } }), ["25"]);
  const ofLines = { rows: "lines", groupBy: ["product"], measures: ["sum(units)"], where: { state: "OPEN" } };
  assert.deepEqual(await rows(ofLines), ["cup 25", "tea 100"]);
  assert.deepEqual(await rows({ tool: "both", groupBy: ["shop.name"], limit: 1 }), ["shop 0 84"]);
  const top = await ask({ measures: [], orderBy: ["id desc"], where: { state: "OPEN" }, limit: 2 });
  assert.deepEqual([top.rowsMatched, top.rows.map((row) => row.id)], [50, [245, 240]]);
});

test("a wrong question says what there is, and a wrong path sends nothing", async (t) => {
  const { ask, state } = await start(t);
  for (const [question, said] of [
    [
      { groupBy: ["stat"] },
      /no `stat`. Did you mean `state`\? There it has: id, state, total, at, tags, shop, lines\./,
    ],
    [{ groupBy: ["shop"] }, /`shop` is an object. Go on to one of: name/],
    [{ measures: ["median(total)"] }, /Valid: count, sum, avg, min, max, distinct/],
    [{ groupBy: ["day(at, Mars/Olympus)"] }, /no time zone/],
    [{ where: { total: { above: 1 } } }, /`above` of `total` is no test/],
    [{ groupBy: ["state"], orderBy: ["id"] }, /cannot be ordered by `id`/],
    [{ arguments: { nope: 1 } }, /nope/],
    [{ tool: "close" }, /`close` is no query that only reads/],
    [{ tool: "summarize_rows" }, /no query that only reads/],
    [{ tool: "order" }, /Did you mean `orders`/],
  ])
    await assert.rejects(ask(question), said);
  assert.equal(state.calls, 0);
  for (const [question, said] of [
    [{ measures: ["sum(state)"] }, /met "OPEN", which is no number/],
    [{ where: { state: { gt: 1 } } }, /cannot be compared with 1/],
    [{ groupBy: ["lines.product"], measures: ["sum(lines.units)"] }, /Name that list in `rows`/],
    [{ tool: "both" }, /several lists. Name one in `rows`: all, shops/],
    [{ tool: "one" }, /has no list/],
  ])
    await assert.rejects(ask(question), said);
});

test("a summary that stops short is an error, with its rows under another key", async (t) => {
  const many = ORDERS.map((order) => ({ ...order, lines: Array(3).fill(order.lines[0]) }));
  for (const [args, odd, question, read, why] of [
    [["--summarize-rows", "120"], {}, {}, 120, /limit of 120 rows/],
    [["--summarize-pages", "2"], {}, {}, 200, /limit of 2 pages/],
    [["--summarize-groups", "7"], {}, { groupBy: ["id"] }, 7, /limit of 7 groups/],
    [["--rate-limit", "3"], {}, {}, 200, /later page failed: The rate limit/],
    [[], { failsFrom: 100 }, {}, 100, /later page failed.*No\./],
    [[], { ignoresOffset: true }, {}, 100, /read already/],
    [[], { circles: true }, { tool: "feed" }, 300, /read already/],
    [[], {}, { tool: "newest" }, 50, /cannot page on/],
    [[], { rows: many }, { measures: ["sum(lines.units)"] }, 0, /`orders.lines` may lack items/],
  ]) {
    const { complete, stopped, rowsRead, rows, partialRows } = await (await start(t, args, odd)).stopped(question);
    assert.deepEqual([complete, rowsRead, rows, partialRows.length > 0], [false, read, undefined, true], `${why}`);
    assert.match(stopped, why);
  }
  const slow = await start(t, ["--summarize-timeout", "1"], { delay: 50, cap: 1 });
  assert.match((await slow.stopped({})).stopped, /limit of 1s/);
  assert.equal((await (await start(t, ["--summarize-rows", "250"])).ask({})).complete, true);
});

test("it reports progress and stops when cancelled, on stdio and over HTTP", async (t) => {
  const { client, place, state } = await start(t, [], { delay: 20, cap: 1 });
  const overHttp = async (args) =>
    connect(t, new StreamableHTTPClientTransport(new URL((await serveHttp(t, args, place)).url)));
  const request = { name: "summarize_rows", arguments: { tool: "orders", measures: ["count"] } };
  // A stateless server learns of a cancellation only by the connection's end.
  for (const [own, closes] of [[client], [await overHttp(["--sessions"])], [await overHttp([]), true]]) {
    const [cancel, news] = [new AbortController(), []];
    const onprogress = (report) => news.push(report) === 2 && (closes ? own.close() : cancel.abort());
    state.calls = 0;
    await assert.rejects(own.callTool(request, undefined, { signal: cancel.signal, onprogress }));
    assert.ok(news[1].progress > news[0].progress);
    await until(
      () => "the reading to stop",
      async () => state.calls === (await sleep(300).then(() => state.calls)),
    );
    assert.ok(state.calls < 200, `${state.calls} pages`);
  }
});

test("a model finds it: it is cheap, listed under tool search, and named where a result lacks rows", async (t) => {
  const { client, place, ask } = await start(t, ["--result-budget", "500"]);
  const { name, description, inputSchema } = (await client.listTools()).tools.find(
    (tool) => tool.name === "summarize_rows",
  );
  const tokens = encode(JSON.stringify({ name, description, inputSchema })).length;
  t.diagnostic(`${tokens} tokens`);
  assert.ok(tokens <= 400);
  for (const limit of [1, 200]) assert.match((await answer(client, "orders", { limit })).note, /call summarize_rows/);
  const wide = await ask({ groupBy: ["id"], limit: 250 });
  assert.ok(
    wide.groups === 250 &&
      wide.note.includes(`first ${wide.rows.length} rows`) &&
      encode(JSON.stringify(wide)).length < 550,
  );
  assert.ok((await toolNames(await serve(t, ["--tool-search"], place))).includes("summarize_rows"));
  const without = await serve(t, ["--exclude", "summarize_rows", "--result-budget", "500"], place);
  assert.doesNotMatch((await answer(without, "orders", { limit: 200 })).note, /summarize/);
  assert.match(
    (await cli(["call", "summarize_rows", '{"tool":"feed","measures":"count"}'], place)).stdout,
    /"count":250/,
  );
});

test("no odd way of paging gives a wrong answer that is called complete", async (t) => {
  const schema = `type Row { id: Int, kids: Page }
    type Page { nodes: [Row], totalCount: Int }
    type Query { numbered(page: Int, perPage: Int): Page, sliced(limit: Int, offset: Int): Page }`;
  const numbered = (name, total) => `query ${name}($page: Int, $perPage: Int = 10) @mcpTool {
    numbered(page: $page, perPage: $perPage) { nodes { id } ${total} } }`;
  const operations = `${numbered("Bare", "")} ${numbered("Counted", "totalCount")}
    query Sliced($limit: Int = 10, $offset: Int) @mcpTool {
      sliced(limit: $limit, offset: $offset) { nodes { id kids { nodes { id } totalCount } } } }`;
  let odd = {};
  const page = (from, size) => ({
    nodes: ORDERS.slice(from, from + size).flatMap(odd.row ?? ((row) => row)),
    totalCount: odd.total ?? ORDERS.length,
  });
  const Query = {
    numbered(_, { perPage, page: number = odd.first ?? 1 }) {
      const size = Math.min(perPage, odd.cap ?? Infinity);
      return page((number - (odd.first ?? 1)) * (odd.skipsAsAsked ? perPage : size), size);
    },
    sliced: (_, { limit, offset = 0 }) => page(offset, limit),
  };
  const endpoint = await yoga(t, schema, { Query, Row: { kids: () => ({ nodes: [{ id: 1 }], totalCount: 9 }) } });
  const client = await serve(t, ["--endpoint", endpoint, "--summarize"], project(t, schema, operations));
  const ask = (tool, measures = ["count", "distinct(id)"]) => call(client, "summarize_rows", { tool, measures });
  for (odd of [{}, { first: 0 }, { cap: 30 }, { cap: 30, skipsAsAsked: true }, { cap: 30, first: 0 }])
    for (const tool of ["bare", "counted"])
      assert.deepEqual((await ask(tool)).rows, [{ count: 250, "distinct(id)": 250 }], JSON.stringify([tool, odd]));
  odd = { row: (row) => (row.id % 2 ? row : [null]) };
  assert.equal((await ask("counted")).nullRows, 125);
  odd = { row: (row) => (row.id % 2 ? row : []) };
  await assert.rejects(ask("sliced"), /"complete":false.*read already/);
  odd = { total: 240 };
  await assert.rejects(ask("counted"), /"complete":false.*counts 240 items, and its pages had 250/);
  await assert.rejects(ask("sliced", ["sum(kids.id)"]), /"complete":false.*kids.nodes` may lack items/);
});
