// What only an app's client knows never reaches the gateway, and an id that may be in use never changes by a guess.

import assert from "node:assert/strict";
import test from "node:test";

import { buildSchema, parse, validate } from "graphql";

import { generated } from "../support/apis.js";
import { cli, folder } from "../support/processes.js";
import { readJson } from "../support/projects.js";

const SERVER = `interface Node { id: ID! }
  type Note implements Node { id: ID!, text(max: Int): String, replies: [Note] }
  type Query { "Notes." notes(first: Int): [Note], "One." node(id: ID): Node } type Mutation { "Adds." add: Note }`;
const STUBS = `directive @client on FIELD directive @connection(key: String) on FIELD
  directive @arguments on FRAGMENT_SPREAD directive @argumentDefinitions on FRAGMENT_DEFINITION`;

/** Gives the documents and the warnings. */
async function compile(t, files, settings) {
  const config = `out = "out"\n${settings}\n[tools."*"]`;
  const place = { cwd: folder(t, { "server.graphql": SERVER, "mcp-codegen.toml": config, ...files }) };
  const { warnings } = await generated(place);
  return { place, warnings, documents: Object.values(readJson(place.cwd, "out/persisted-documents.json")).sort() };
}

async function assertSent(t, files, settings, expected) {
  const { documents, warnings } = await compile(t, files, settings);
  assert.deepEqual([documents.map((text) => text.replace(/_[0-9a-f]{8}/g, "_X")), warnings], [expected, []]);
  for (const text of documents) assert.deepEqual(validate(buildSchema(SERVER), parse(text)), []);
}

const both = (second) => `schema = ["server.graphql", "${second}"]\noperations = "src/**/*.{ts,graphql}"`;

test("a local extension's fields and types are removed, with what only they used", async (t) => {
  const local = `extend type Note { isEditing(mode: Mode): Boolean, draft: Draft } extend type Query { theme: String }
    extend interface Node { isNew: Boolean } enum Mode { A } type Draft implements Node { id: ID!, body: String }`;
  const source = `graphql\`query A($mode: Mode) { theme notes { id isNew isEditing(mode: $mode) draft { ...D } }
    node { id ... on Draft { body } ...D ... on Note { replies { isEditing } } } }\`
    graphql\`fragment D on Draft { body }\`; graphql\`query OnlyLocal { theme }\``;
  const expected = ["query A{notes{id}node{id ...on Note{replies{__typename}}}}"];
  await assertSent(t, { "src/local.graphql": local, "src/a.ts": source }, both("src/local.graphql"), expected);
  const stated = 'schema = "*.graphql"\nclient-schema = "more.graphql"\noperations = "src/a.ts"';
  await assertSent(t, { "more.graphql": local, "src/a.ts": source }, stated, expected);
});

test("editors' stubs are known for stubs, in the schema's files or beside the operations", async (t) => {
  const source = `gql\`query A { notes @connection(key: "k") { id text @client ...N @arguments(max: 2) } }
    fragment N on Note @argumentDefinitions(max: { type: "Int" }) { short: text(max: $max) }\``;
  const expected = ["query A{notes{id ...N_X}}fragment N_X on Note{short:text(max:2)}"];
  await assertSent(t, { "editor.graphql": STUBS, "src/a.ts": source }, both("editor.graphql"), expected);
  await assertSent(t, { "src/editor.graphql": STUBS, "src/a.ts": source }, both("server.graphql"), expected);
});

test("a server's schema in several files keeps its fields, and its ids", async (t) => {
  const files = { "src/a.ts": "gql`query A { notes { stars } }`" };
  const part = "extend type Note { stars: Int }";
  for (const [name, settings] of [
    ["stars.graphql", both("stars.graphql")],
    ["client.graphql", both("client.graphql")],
    ["local.graphql", 'schema = "*.graphql"\noperations = "src/a.ts"'],
  ]) {
    const { documents, warnings } = await compile(t, { ...files, [name]: part }, settings);
    assert.deepEqual([documents, warnings], [["query A{notes{stars}}"], []], name);
  }
});

test("where a document could have run, it keeps its id and gets a warning", async (t) => {
  for (const [text, selected, named] of [
    ["extend type Note { stars: Int }", "stars", "Note.stars"],
    ["directive @connection on FIELD", "replies@connection{id}", "@connection"],
  ]) {
    const files = { "src/more.graphql": text, "src/a.ts": `gql\`query A { notes { id ${selected} } }\`` };
    const { documents, warnings } = await compile(t, files, both("src/more.graphql"));
    assert.deepEqual(documents, [`query A{notes{id ${selected}}}`]);
    assert.match(warnings.join(), new RegExp(`\`${named}\` is sent to the server, but comes from src/more.graphql`));
    const settled = await compile(t, files, `client-schema = "src/more.graphql"\n${both("src/more.graphql")}`);
    assert.ok(!settled.documents[0].includes(named.replace("Note.", "")) && settled.warnings.length === 0);
  }
});

test("a scaffold selects no local field", async (t) => {
  const cwd = folder(t, { "server.graphql": SERVER, "local.graphql": "extend type Note { isEditing: Boolean }" });
  const { stdout } = await cli(["scaffold", "--schema", "server.graphql", "local.graphql"], { cwd });
  assert.ok(stdout.includes("text") && !stdout.includes("isEditing"));
});

test("Houdini's syntax and Relay's handles are the client's", async (t) => {
  const operations = `
    query A($max: Int) @cache(policy: CacheOnly) @load @blocking {
      notes(first: 5) @paginate(name: "All_Notes") @loading { id ...N @with(max: $max) @mask_disable
        replies @list(name: "Replies") @__clientField(handle: "h") { ...N } } }
    fragment N on Note @arguments(max: { type: "Int", default: 9 }) { text(max: $max) @required }
    mutation B($parent: ID!) @dedupe { add { ...All_Notes_insert @prepend @parentID(value: $parent) } }
    mutation C { add { id @Note_delete ...Replies_remove @when(max: 1) } }`;
  await assertSent(t, { "src/+page.gql": operations }, 'schema = "server.graphql"\noperations = "src"', [
    "mutation B{add{__typename}}",
    "mutation C{add{id}}",
    "query A($max:Int){notes(first:5){id ...N_X replies{...N}}}fragment N on Note{text(max:9)}" +
      "fragment N_X on Note{text(max:$max)}",
  ]);
  const unknown = { "src/a.gql": "mutation B { add { ...Other_insert @prepend } }" };
  await assert.rejects(compile(t, unknown, 'schema = "server.graphql"\noperations = "src"'), /Other_insert/);
});
