// Results over their budget: cut to fit, still valid, and paged without skipping an item.

import assert from "node:assert/strict";
import crypto from "node:crypto";
import http from "node:http";
import test from "node:test";

import Ajv from "ajv/dist/2020.js";
import { buildSchema, executeSync, getNullableType, isListType, parse } from "graphql";

import { mock, project } from "../support/apis.js";
import { answer, serve } from "../support/clients.js";
import { startPostGraphile } from "../support/postgres.js";
import { cli, listen, until } from "../support/processes.js";
import { CORPUS, generate, loadSchema } from "../support/projects.js";
import { Cut, resolved, seeded, valueOf } from "../support/random.js";

const range = (length) => Array.from({ length }, (_, index) => index + 1);
const PROSE = "The printer on the third floor stops whenever two people send a long job at once. ";

/** Follows only what each result says. `read` gives a result's ids, and the arguments for any next page. */
async function readAll(client, name, args, most, read) {
  const ids = [];
  for (let next = args; next;) {
    args = { ...args, ...next };
    const { data, note, tokens, text } = await answer(client, name, args);
    assert.ok(data && tokens <= most, `${tokens} tokens: ${text.slice(0, 300)}`);
    const [shown, onward] = read(Object.values(data)[0], args);
    ids.push(...shown);
    const told = note?.match(/For the next ones, call again with (\{.*\}),/)?.[1];
    next = told ? JSON.parse(told) : onward;
  }
  return ids;
}

test("5,000 rows of a real PostGraphile are read exactly once, by any way of paging", async (t) => {
  const { url } = await startPostGraphile(
    t,
    `create table tickets (id serial primary key, key text, body text);
    insert into tickets (key, body) select md5(n::text), repeat('${PROSE}', 20 + n % 12)
    from generate_series(1, 5000) n`,
  );
  const args = ["--endpoint", url, "--result-budget", "20000", "--max-page-size", "5000"];

  const client = await serve(t, args);
  const isCut = ({ tokens, note }) => {
    t.diagnostic(`${tokens} tokens. ${note}`);
    assert.ok(tokens <= 22_000 && tokens > 12_000, `${tokens}`);
    assert.match(note, /allTickets.nodes: the first \d+ of 4000 items/);
  };
  isCut(await answer(client, "all_tickets", { first: 4000, offset: 0 }));
  assert.match((await answer(client, "all_tickets", { first: null })).text, /first: .*null/);
  const forward = ({ nodes, edges, pageInfo }) => [
    (nodes ?? edges.map((edge) => edge.node)).map((row) => row.id),
    pageInfo.hasNextPage && { after: pageInfo.endCursor },
  ];
  assert.deepEqual(await readAll(client, "all_tickets", { first: 4000 }, 22_000, forward), range(5000));

  const place = project(
    t,
    (await cli(["introspect", "--endpoint", url])).stdout,
    `query Edges($n: Int, $after: Cursor) @mcpTool { allTickets(first: $n, after: $after) {
       edges { cursor node { id key } } nodes { id key } pageInfo { hasNextPage endCursor } } }
     query Offset($n: Int, $at: Int) @mcpTool { allTickets(first: $n, offset: $at) { nodes { id key } } }
     query Back($n: Int, $before: Cursor) @mcpTool { allTickets(last: $n, before: $before) {
       nodes { id key } pageInfo { more: hasPreviousPage from: startCursor } } }`,
  );
  const own = await serve(t, [...args, "--output-schemas"], place);
  isCut(await answer(own, "offset", { n: null, at: 1000 }));
  assert.deepEqual(await readAll(own, "edges", { n: 4000 }, 22_000, forward), range(5000));
  const byOffset = ({ nodes }, { at = 0 }) => [
    nodes.map((row) => row.id),
    nodes.length > 0 && { at: at + nodes.length },
  ];
  assert.deepEqual(await readAll(own, "offset", { n: 4000 }, 22_000, byOffset), range(5000));
  const backward = ({ nodes, pageInfo }) => [
    nodes.map((row) => row.id).reverse(),
    pageInfo.more && { before: pageInfo.from },
  ];
  assert.deepEqual(await readAll(own, "back", { n: 4000 }, 22_000, backward), range(5000).reverse());
});

const SDL = `
  scalar JSON
  type Row { id: ID!, body: String! }
  type Page { rows: [Row!]!, meta: Meta! }
  type Meta { nextToken: String!, hasMore: Boolean! }
  type Saved { ok: Boolean!, id: ID!, rows: [Row!]! }
  input Paging { limit: Int, nextToken: String }
  type Query { page(paging: Paging): Page!, numbered(page: Int, perPage: Int): Page!,
    text: String, blob: JSON, fail: Int }
  type Mutation { save: Saved! }`;
const OPERATIONS = `
  query Page($paging: Paging) @mcpTool { page(paging: $paging) { rows { id body } meta { t: nextToken hasMore } } }
  query Fixed @mcpTool { page(paging: { limit: 300 }) { rows { id body } meta { t: nextToken hasMore } } }
  query Numbered($p: Int, $n: Int) @mcpTool { numbered(page: $p, perPage: $n) { rows { id body } } }
  query Text @mcpTool { text }
  query Own @mcpTool(resultBudget: 600) { text }
  query Blob @mcpTool { blob }
  query Fail @mcpTool { fail }
  mutation Save @mcpTool { save { rows { id body } ok id } }`;

async function rows(t, values, ...args) {
  const all = range(300).map((id) => ({ id, body: PROSE.repeat(3) }));
  const page = ({ paging: { limit = 300, nextToken = "0" } = {} }) => {
    const end = Math.min(300, Number(nextToken) + limit);
    return { rows: all.slice(Number(nextToken), end), meta: { nextToken: `${end}`, hasMore: end < 300 } };
  };
  const save = {
    ok: true,
    id: "x".repeat(200),
    rows: all.slice(0, 40).map((row) => ({ ...row, body: PROSE.repeat(99) })),
  };
  const [schema, rootValue] = [buildSchema(SDL), { page, numbered: page, save, ...values }];
  const api = await mock(t, ({ body }) => ({
    body: executeSync({ schema, rootValue, document: parse(body.query), variableValues: body.variables }),
  }));
  return Object.assign(await serve(t, ["--endpoint", api.url, ...args], project(t, SDL, OPERATIONS)), { api });
}

test("a token that the cut would make skip items is fetched anew, or else taken away", async (t) => {
  const client = await rows(t, {}, "--result-budget", "2000");
  const read = ({ rows, meta }, { paging }) => [
    rows.map((row) => Number(row.id)),
    meta.hasMore && { paging: { ...paging, nextToken: meta.t } },
  ];
  assert.deepEqual(await readAll(client, "page", { paging: { limit: 300 } }, 2200, read), range(300));
  const fixed = await answer(client, "fixed");
  assert.deepEqual(fixed.data.page.meta, { t: null, hasMore: true });
  assert.match(fixed.note, /Its page size is fixed/);
  const typed = await answer(await rows(t, {}, "--result-budget", "2000", "--output-schemas"), "fixed");
  assert.deepEqual(typed.structuredContent.page.meta, { t: "", hasMore: true });
  assert.match(
    (await answer(client, "numbered", { p: 2 })).note,
    /start again at the first one with \{"n":\d+,"p":1\}/,
  );
});

test("a cut result is still given when the query for a shorter page gets no answer", async (t) => {
  const page = { rows: range(300).map((id) => ({ id, body: PROSE })), nextToken: "t" };
  let requests = 0;
  const stalling = http.createServer((_, response) => {
    if (requests++ === 0)
      response.setHeader("content-type", "application/json").end(JSON.stringify({ data: { page } }));
  });
  const place = project(
    t,
    `type Row { id: Int, body: String } type Page { rows: [Row], nextToken: String }
     type Query { page(limit: Int, nextToken: String): Page }`,
    "query Page($n: Int, $t: String) @mcpTool { page(limit: $n, nextToken: $t) { rows { id body } nextToken } }",
  );
  const endpoint = `http://127.0.0.1:${await listen(t, stalling)}`;
  const client = await serve(t, ["--endpoint", endpoint, "--result-budget", "2000", "--timeout", "4"], place);
  const { data } = await answer(client, "page", { n: 300 });
  assert.deepEqual([requests, data.page.rows[0].id, data.page.nextToken], [2, page.rows[0].id, null]);
});

test("each list is paged by its own arguments, and nothing else is taken for a cursor", async (t) => {
  const sdl = `
    type Row { id: Int, body: String, rows(last: Int): Rows }
    type Info { endCursor: String, hasNextPage: Boolean }
    type Rows { nodes: [Row], facets: [String], pageInfo: Info }
    type Push { after: String, commits: [Row] }
    input Dates { after: String }
    input Options { skip: Int, take: Int, order: Order, tag: String }
    enum Order { DESC }
    type Query { self: Query, push: Push, list(limit: Int, offset: Int, options: Options): [Row]
      rows(filter: Dates, first: Int, after: String, offset: Int): Rows }`;
  const all = range(200).map((id) => ({ id, body: PROSE }));
  const rootValue = {
    self: () => rootValue,
    push: { after: "sha", commits: all },
    list: all,
    rows: ({ first, after = "0" }) => ({
      nodes: all.slice(Number(after), Number(after) + first),
      facets: range(3000).map(String),
      pageInfo: { endCursor: `${Number(after) + first}`, hasNextPage: true },
    }),
  };
  const schema = buildSchema(sdl);
  const api = await mock(t, ({ body }) => ({
    body: executeSync({ schema, rootValue, document: parse(body.query), variableValues: body.variables }),
  }));
  const operations = `
    query Twice($f: Dates, $n: Int = 100, $a: String, $b: String) @mcpTool {
      one: self { rows(filter: $f, first: $n, after: $a) @skip(if: false) { ...Page } }
      two: self { ... on Query { rows(first: $n, after: $b) { ...Page } } } }
    fragment Page on Rows { nodes { id body rows(last: 1) { __typename } } pageInfo { endCursor hasNextPage } }
    query Shared($n: Int = 200, $at: Int) @mcpTool {
      wide: list(limit: $n, offset: $at) { id body } slim: list(limit: $n, offset: $at) { id kind: __typename } }
    query Facets($n: Int = 5, $at: Int) @mcpTool { rows(first: $n, offset: $at) { facets nodes { id } } }
    query Sorted($o: Options = { skip: 7, take: 200, order: DESC, tag: "a \\" b" }) @mcpTool {
      list(options: $o) { body } }
    query Others @mcpTool { push { after commits { body } } list { body } rows(first: 2) { pageInfo { endCursor } } }`;
  const client = await serve(t, ["--endpoint", api.url, "--result-budget", "2000"], project(t, sdl, operations));
  const advised = ({ note }) => [...note.matchAll(/call again with (\{.*\}),/g)].map((match) => JSON.parse(match[1]));

  const twice = await answer(client, "twice", { b: "50" });
  const n = twice.data.one.rows.nodes.length;
  assert.deepEqual([twice.data.one.rows.nodes[0].id, twice.data.two.rows.nodes.at(-1).id], [1, 50 + n]);
  assert.deepEqual(Object.assign(...advised(twice)), { n, a: `${n}`, b: `${50 + n}` });
  const shared = await answer(client, "shared");
  const { length } = shared.data.wide;
  assert.deepEqual(advised(shared), Array(2).fill({ n: length, at: length }));
  const facets = await answer(client, "facets");
  assert.match(facets.note, /rows.facets: the first \d+ of 3000 items are shown. No argument pages it/);
  assert.deepEqual(advised(facets), [{ at: 5 }]);
  const sorted = await answer(client, "sorted");
  const take = sorted.data.list.length;
  assert.deepEqual(advised(sorted), [{ o: { skip: 7 + take, take, order: "DESC", tag: 'a " b' } }]);
  const { data } = await answer(client, "others");
  assert.deepEqual([data.push.after, data.rows.pageInfo.endCursor], ["sha", "2"]);
});

test("a cut mutation says that it succeeded, keeps its ids, and runs once", async (t) => {
  const client = await rows(t, {}, "--result-budget", "2000");
  const { data, note, tokens } = await answer(client, "save");
  assert.deepEqual([data.save.ok, data.save.id.length, client.api.requests.length], [true, 200, 1]);
  assert.deepEqual(
    data.save.rows.map((row) => Number(row.id)),
    range(40),
  );
  assert.match(
    note,
    /^The call succeeded, so do not repeat it[^]*save.rows\[0\].body: the first \d+ of 8118 characters/,
  );
  assert.ok(tokens <= 2200, `${tokens}`);
});

test("any text, any JSON and any error is held to the budget", async (t) => {
  const noise = Buffer.concat(range(900).map((n) => crypto.createHash("sha256").update(`${n}`).digest()));
  const values = { fail: () => assert.fail(PROSE.repeat(999)) };
  const client = await rows(
    t,
    { text: () => values.text, blob: () => values.blob, fail: values.fail },
    "--result-budget",
    "2000",
  );
  const texts = [PROSE, "日本語のテキスト。", "😀🧑‍🚀", 'a "b"\n\\\u0001', " ", "1 2 3 ", "Привет, мир. "];
  const letters = noise.toString("base64").replaceAll(/[^a-z]/g, "");
  for (const text of [
    ...texts.map((text) => text.repeat(40_000)),
    noise.toString("base64"),
    noise.toString("hex"),
    letters,
  ]) {
    values.text = text;
    const { data, tokens } = await answer(client, "text");
    t.diagnostic(`${tokens} tokens of ${JSON.stringify(text.slice(0, 12))}`);
    assert.ok(text.startsWith(data.text.slice(0, -1)) && data.text.endsWith("…") && data.text.isWellFormed());
    assert.ok(tokens <= 2200, `${tokens} tokens of ${text.slice(0, 20)}`);
  }
  assert.ok((await answer(client, "own")).tokens <= 660);
  const nested = range(600).reduce((inner) => ({ text: PROSE, inner }), 1);
  const keyed = Object.fromEntries(range(9000).map((n) => [`k${n}`, n]));
  for (values.blob of [keyed, nested, range(50_000), { [PROSE.repeat(999)]: 1 }, range(20).map(() => keyed)]) {
    const { tokens, note, text } = await answer(client, "blob");
    assert.ok(note && tokens <= 2200, `${tokens}: ${text.slice(0, 200)}`);
  }
  const { isError, text, note, tokens } = await answer(client, "fail");
  assert.ok(isError && tokens <= 2200, `${tokens}`);
  assert.deepEqual(JSON.parse(text).errors[0].path, ["fail"]);
  assert.match(note, /This error was cut/);
});

test("a result passes whole up to its budget, and is cut beyond it", async (t) => {
  const values = {};
  const client = await rows(t, { text: () => values.text }, "--result-budget", "8000");
  for (const repeats of [10, 200, 300, 400, 500, 600, 900]) {
    values.text = PROSE.repeat(repeats);
    const { data, tokens } = await answer(client, "text");
    assert.deepEqual([data.text === values.text, tokens <= 8800], [repeats <= 400, true], `${repeats}: ${tokens}`);
  }
});

test("without a budget a result is whole, and the log names the setting once for each tool", async (t) => {
  const client = await rows(t, { text: PROSE.repeat(2000) });
  for (const name of ["text", "text", "page"]) assert.equal((await answer(client, name)).note, undefined);
  await until(client.log, () => /tool="page"/.test(client.log()));
  assert.deepEqual(
    client
      .log()
      .match(/set `result-budget`.*tool="\w+"/g)
      .map((line) => line.split('"')[1]),
    ["text"],
  );
});

for (const { name, args, schema: file, skip } of Object.values(CORPUS)) {
  test(`${name}: every cut result parses, fits, and is valid under its output schema`, { skip }, async (t) => {
    const [schema, random, budget] = [loadSchema(file), seeded(14), 8000];
    let fuel = 0;
    const fieldResolver = (_source, _args, _context, { returnType }) => {
      const type = getNullableType(returnType);
      const items = fuel-- > 0 ? [0, 1, 3, 150][random(4)] : 0;
      if (isListType(type)) return range(items).map(() => resolved(type.ofType, schema, random));
      return type.name === "String" && items > 3
        ? PROSE.repeat(1 + random(12) ** 2)
        : resolved(returnType, schema, random);
    };
    const api = await mock(t, ({ body }) => {
      fuel = 4000;
      return {
        body: executeSync({ schema, document: parse(body.query), variableValues: body.variables, fieldResolver }),
      };
    });
    const { tools } = await generate(t, [...args, "--output-schemas"]);
    const client = await serve(t, [...args, "--output-schemas", "--endpoint", api.url, "--result-budget", `${budget}`]);
    const [ajv, sizes] = [new Ajv({ strict: false }), []];
    for (const tool of range(120).map(() => tools[random(tools.length)])) {
      let passed;
      try {
        passed = valueOf(tool.inputSchema, tool.inputSchema, random);
      } catch (error) {
        if (error instanceof Cut) continue;
        throw error;
      }
      const { data, note, tokens, structuredContent } = await answer(client, tool.name, passed);
      assert.ok(tokens <= budget * 1.1, `${tool.name}: ${tokens} tokens`);
      if (!data || !note) continue;
      sizes.push(tokens);
      assert.deepEqual(structuredContent, { ...data, mcpNote: note });
      assert.ok(ajv.validate(tool.outputSchema, structuredContent), `${tool.name}: ${ajv.errorsText()}`);
    }
    t.diagnostic(`${name}: ${sizes.length} cut results, the largest of ${Math.max(...sizes)} tokens`);
    assert.ok(sizes.length >= 8, `only ${sizes.length} results were cut`);
  });
}
