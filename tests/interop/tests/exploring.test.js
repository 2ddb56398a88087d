// From exploring to approved: recording, `smoke`, and lean tools with the fields that they had.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { createGraphQLError } from "graphql-yoga";

import { generated, project, yoga } from "../support/apis.js";
import { answer, call, callText, serve, toolNames } from "../support/clients.js";
import { cli, folder } from "../support/processes.js";

const SCHEMA = `
  input BookFilter { title: String } scalar ChapterInput "An amount, as a float." scalar Price
  interface Entry { at: String, message: String }
  type Loan implements Entry { at: String, message: String, days: Int }
  type Return implements Entry { at: String, message: String, fine: Int }
  union Event = Loan | Return
  type Book { id: ID!, title: String!, status: String, body: String, rank: Int, author: Author, events: [Event!]
    stockByBranch(branches: [String!]): [Int] }
  type Author { id: ID!, name: String!, bio: String, books(limit: Int, filter: BookFilter, sort: String): [Book!]! }
  type Query { books(limit: Int, filter: BookFilter): [Book!]!, author(id: ID!): Author, shelf(code: String!): Int }
  type Mutation { burn(price: Price, chapter: ChapterInput): Int
    login(name: String): Int, auditLog(name: String): Int }`;

async function api(t) {
  const state = { burnt: 0 };
  const author = { id: "a1", name: "Ada", bio: "A life.", books: ({ sort }) => [{ ...book, title: sort ?? "Emma" }] };
  const events = [{ __typename: "Return", at: "noon", message: "Back.", fine: 2 }];
  const book = { id: "b1", title: "Emma", status: "lent", body: "Long.", author, events };
  const resolvers = {
    Query: { books: () => [book], author: (_, { id }) => (id === "a1" ? author : null) },
    Book: { rank: () => createGraphQLError("No rank."), stockByBranch: (_, { branches }) => branches.map(() => 1) },
    Author: { books: (own, args) => own.books(args) },
    Mutation: { burn: () => ++state.burnt },
  };
  return { state, flags: ["--endpoint", await yoga(t, SCHEMA, resolvers)] };
}

test("a lean row has its name, id and state, and the rest can be asked for", async (t) => {
  const { flags } = await api(t);
  const client = await serve(t, [...flags, "--lean"]);
  const book = async (...include) => (await call(client, "books", { include })).books[0];
  assert.deepEqual(await book(), { id: "b1", title: "Emma", status: "lent" });
  assert.deepEqual((await book("author.bio")).author, { id: "a1", name: "Ada", bio: "A life." });
  assert.deepEqual((await book("events")).events, [{ __typename: "Return", at: "noon", message: "Back.", fine: 2 }]);
  assert.deepEqual((await book("stockByBranch")).stockByBranch, []);
  const sorted = await call(client, "author", { id: "a1", include: ["books"], books_sort: "newest" });
  assert.equal(sorted.author.books[0].title, "newest");
  const { stdout } = await cli(["scaffold", ...flags, "--include", "books", "--keep", "Book.author"]);
  assert.equal(stdout.match(/\bmessage\b/g).length, 1, "what the members share is selected once");
  assert.match(stdout, /author \{\n +id\n +name\n +bio\n/);
});

test("tools in memory give what they gave, and tool search adds those one level down", async (t) => {
  const { flags } = await api(t);
  const { partial } = await answer(await serve(t, flags), "books");
  assert.deepEqual([partial.data.books[0].body, partial.data.books[0].author.name], ["Long.", "Ada"]);
  assert.deepEqual(
    partial.errors.map((error) => error.path.at(-1)),
    ["rank"],
  );
  const client = await serve(t, [...flags, "--tool-search", "--explore", "--mutations", "all"]);
  assert.ok((await toolNames(client)).includes("run_query"));
  const first = async (question) => (await call(client, "search_tools", { question }))[0].name;
  assert.deepEqual([await first("author books"), await first("log in")], ["author_books", "login"]);
  assert.match((await cli(["scaffold", ...flags])).stderr, /take arguments: 1; `--nested`/);
});

test("exploring shows an input type, also to `call` and `list`", async (t) => {
  const { flags } = await api(t);
  const shown = await cli(["call", "search_schema", '{"question": "BookFilter"}', "--explore", ...flags]);
  assert.match(shown.stdout, /^input BookFilter \{\n {2}title: String/);
  assert.match((await cli(["list", "--explore", ...flags])).stdout, /^run_query +explore/m);
});

test("an unknown scalar is advertised, and advised, as what the schema suggests", async (t) => {
  const operation =
    'mutation Burn($p: Price, $c: ChapterInput) @mcpTool(description: "B.") { burn(price: $p, chapter: $c) }';
  const { p, c } = (await generated(project(t, SCHEMA, operation))).tools[0].inputSchema.properties;
  assert.deepEqual([p.type, c.type], ["number", "object"]);
  const priced = project(t, SCHEMA, 'mutation Burn($p: Price) @mcpTool(description: "B.") { burn(price: $p) }');
  assert.match(
    (await cli(["generate"], priced)).stderr,
    /`\[scalars.Price\]` with `json-schema = \{ type = "number" \}`/,
  );
});

test("a query that worked is recorded once for each shape, without its values, as a valid draft", async (t) => {
  const [{ flags }, file] = [await api(t), path.join(folder(t), "explored.graphql")];
  const run = async (query, variables) =>
    answer(await serve(t, [...flags, "--explore", "--record", file]), "run_query", { query, variables });
  await run(
    `# for secret
query Secret { secret: books(filter: { title: "secret" }) { title ...E } }
     fragment E on Book { events { ... on Loan { days } } }`,
  );
  await run(
    `query ($f: BookFilter = { title: "secret" }) {
       books(filter: $f, limit: 9) { events { ... on Loan { days } } title } }`,
  );
  await run('{ a: author(id: "secret") { name } b: author(id: "a1") { name } }');
  assert.ok((await run("{ books { rank } }")).isError);
  const text = fs.readFileSync(file, "utf8");
  assert.doesNotMatch(text, /secret|rank|a1/i);
  assert.match(text, /\$limit: Int = 20 @mcpToolVariable\(min: 1, max: 100\)/);
  const client = await serve(t, flags, project(t, SCHEMA, text.replaceAll("# @mcpTool", "@mcpTool")));
  assert.deepEqual(await toolNames(client), ["explored_author", "explored_books"]);
  assert.match(await callText(client, "explored_books"), /Emma/);
  const nowhere = await cli(["serve", ...flags, "--explore", "--record", path.join(file, "below")], { code: 1 });
  assert.match(nowhere.stderr, /cannot record to/);
});

test("smoke runs each read tool and part, names what fails, and runs no mutation", async (t) => {
  const { flags, state } = await api(t);
  const { stdout } = await cli(["smoke", ...flags, "--lean", "--mutations", "all"], { code: 1 });
  assert.match(stdout, /^FAILED +books: about \d+ tokens.*\n {2}- with books.rank: books.rank: No rank.\n/m);
  assert.match(
    stdout,
    /^FAILED +author: .*\n {2}- with author.books: author.books.rank/m,
    "it ran with the id of a book's author",
  );
  assert.match(stdout, /^not run +shelf: no result has a value for `code`/m);
  assert.equal(state.burnt, 0);
  const operations = `query Shelf($code: String!) @mcpTool(description: "S.", examples: [{ code: "x" }])
    { shelf(code: $code) }
    query Ranks @mcpTool(description: "R.") { books { rank } }`;
  const place = project(t, SCHEMA, operations, 'serve.exclude = ["ranks"]');
  assert.match((await cli(["smoke", ...flags], place)).stdout, /^passed +shelf[^]*1 passed, 0 failed and 0 not run/);
});

test("smoke finds the optional argument that a field needs, and leaves a query named as a command alone", async (t) => {
  const schema = `type Tag { id: ID!, name: String, broken: Int }
    type Query { tags: [Tag], tag(id: ID): Tag, vault(code: String): Int, down(limit: Int): [Int], resetCache: Int }`;
  const state = { resets: 0 };
  const [tag, refuse] = [{ id: "t1", name: "New" }, () => createGraphQLError("No.")];
  const Query = { tags: () => [tag], tag: (_, { id }) => (id ? tag : refuse()), vault: refuse, down: refuse };
  const resolvers = { Query: { ...Query, resetCache: () => ++state.resets }, Tag: { broken: refuse } };
  const flags = ["smoke", "--endpoint", await yoga(t, schema, resolvers)];
  const { stdout } = await cli(flags, { code: 1 });
  assert.match(stdout, /^FAILED +tag, but only with `id`: /m);
  assert.match(stdout, /^not run +vault: the API refused it without `code`; add an example\n {2}- vault: No\./m);
  assert.match(stdout, /^FAILED +down: /m);
  assert.match(stdout, /^not run +reset_cache: its field is named as a command/m);
  assert.match(stdout, /^Fields that fail: broken \(2 tools\), down \(1 tool\)\. .*`--omit/m);
  assert.equal(state.resets, 0);
  const mended = await cli([...flags, "--omit", "Tag.broken", "--omit", "down"]);
  assert.match(mended.stdout, /\n2 passed, 0 failed and 2 not run; 0 optional parts tried.\n$/);
});
