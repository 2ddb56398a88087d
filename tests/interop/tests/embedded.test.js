// Documents inside source files: the same as graphql-tag-pluck finds, with faults at their places.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { gqlPluckFromCodeString } from "@graphql-tools/graphql-tag-pluck";
import { parse, print } from "graphql";

import { generated } from "../support/apis.js";
import { ROOT, cli, folder } from "../support/processes.js";
import { readJson } from "../support/projects.js";

const FIXTURES = path.join(ROOT, "tests/interop/fixtures/embedded");
const SCHEMA = 'type Query { "A." a: Int, echo(text: String): String }';

function app(t, files, operations, tools = '[tools."*"]') {
  const config = `schema = "schema.graphql"\noperations = ${JSON.stringify(operations)}\nout = "out"\n${tools}`;
  return { cwd: folder(t, { "schema.graphql": SCHEMA, "mcp-codegen.toml": config, ...files }) };
}

const definitions = (texts) => [...new Set(texts.flatMap((text) => parse(text).definitions.map(print)))].sort();
const names = async (place) => (await generated(place)).tools.map((tool) => tool.name);

/** Its own rule, and the one for `#graphql` that Hydrogen gives it. */
function isGqlTemplateLiteral(node) {
  const isAnnounced = node.leadingComments?.at(-1).value.trim().toLowerCase() === "graphql";
  return isAnnounced || /^\s*#graphql\s/.test(node.quasis?.[0].value.raw ?? "");
}

for (const name of ["plain.js", "typed.ts", "view.jsx", "view.tsx", "page.vue", "page.svelte", "page.astro"]) {
  test(`${name} has the documents that graphql-tag-pluck finds`, async (t) => {
    const text = fs.readFileSync(path.join(FIXTURES, name), "utf8");
    const theirs = (await gqlPluckFromCodeString(name, text, { isGqlTemplateLiteral })).map((source) => source.body);
    const place = app(t, { [name]: text }, name);
    await generated(place);
    assert.ok(theirs.length >= 2);
    assert.deepEqual(
      definitions(Object.values(readJson(place.cwd, "out/persisted-documents.json"))),
      definitions(theirs),
    );
  });
}

test("a fragment is found in another file, and a marker describes nothing", async (t) => {
  const place = app(
    t,
    {
      "src/part.ts": "export const PART = gql`fragment Part on Query { a }`;",
      "src/a.tsx": "const A = `#graphql\n  query A { a ...Part }\n  ${PART}`;",
      "src/b.js": 'gql`\n# Mine.\nquery B { echo(text: "\\\\"\\${x}") }`',
    },
    "src/**/*.{js,ts,tsx}",
  );
  assert.deepEqual(
    (await generated(place)).tools.map((tool) => tool.description),
    ["A.", "Mine."],
  );
  assert.match(Object.values(readJson(place.cwd, "out/persisted-documents.json")).join(), /text:"\\"\$\{x\}"/);
});

test("a fault is shown at its line and column of the source file", async (t) => {
  for (const [line, marked, message] of [
    ['const é = gql`${F} query A { echo(text: "\\`") nope }`;', "nope", /nope/],
    ["const a = gql`query A { a ) }`;", ") }", /expected/],
    ["const a = gql`query A { a ${more} }`;", "${more}", /known only when the app runs/],
  ]) {
    const place = app(t, { "a.ts": `// One.\n\n${line}\n` }, "a.ts");
    const { stdout } = await cli(["generate", "--message-format", "json"], { ...place, code: 1 });
    const found = JSON.parse(stdout.split("\n")[0]);
    assert.deepEqual(
      [found.file, found.line, found.column, found.excerpt],
      ["a.ts", 3, line.indexOf(marked) + 1, line],
    );
    assert.match(found.message, message);
  }
});

test("what is no tool does no harm: a template that is put together, a local schema, a file in Latin-1", async (t) => {
  const files = {
    "src/a.ts":
      "gql`query A { a }`; gql`query ${name} { ${fields} }`; gql`directive @client on FIELD type T { a: Int }`",
    "src/old.js": Buffer.from("// caf\xe9", "latin1"),
  };
  const { tools, warnings } = await generated(app(t, files, "src/*.{js,ts}", "[tools.A]"), "--deny-warnings");
  assert.deepEqual([tools.length, warnings], [1, []]);
});

test("a folder still gives only its GraphQL files, and `!` leaves files and folders out", async (t) => {
  const files = {
    "src/a.graphql": "query A { a }",
    "src/b.ts": "gql`query B { a }`",
    "src/b.test.ts": "gql`query C { a }`",
    "src/gen/d.ts": "gql`query D { a }`",
  };
  assert.deepEqual(await names(app(t, files, "src")), ["a"]);
  assert.deepEqual(await names(app(t, files, "src/**/*")), ["a"]);
  assert.deepEqual(await names(app(t, files, ["!**/*.test.ts", "./src/**/*.ts"])), ["b", "d"]);
  assert.deepEqual(await names(app(t, files, ["src/**/*.ts", "!src/gen", "!src/b.test.ts"])), ["b"]);
  const { cwd } = app(t, files, ["src/**/*.ts", "!**/gen/**"]);
  assert.match((await cli(["list", "--config", path.join(cwd, "mcp-codegen.toml")])).stdout, /2 tools/);
});

async function documentsOf(t, name, text = fs.readFileSync(path.join(FIXTURES, name), "utf8")) {
  const place = app(t, { [name]: text }, name);
  const { tools } = await generated(place);
  const stored = readJson(place.cwd, "out/persisted-documents.json");
  return Object.assign(
    tools.map((tool) => stored[tool.documentId]),
    { tools },
  );
}

test("Ember's files, Vue's blocks and Relay's experimental tag are read", async (t) => {
  assert.deepEqual([...(await documentsOf(t, "card.gts"))], ["query First{a}", `query Second{echo(text:"it's")}`]);
  const vue = `<template><gql-view /></template>\n<graphql>\nquery A { a }\n</graphql>
    <page-query lang="graphql">query B { echo(text: "\\n") }</page-query><script>gql\`query C { a }\`</script>`;
  const expected = ["query A{a}", 'query B{echo(text:"\\n")}', "query C{a}"];
  assert.deepEqual([...(await documentsOf(t, "a.vue", vue))], expected);
  assert.deepEqual([...(await documentsOf(t, "a.js", "graphql.experimental`query A { a }`"))], ["query A{a}"]);
});

test("Go is read as genqlient reads it, and its pragmas describe nothing", async (t) => {
  const documents = await documentsOf(t, "client.go");
  assert.deepEqual([...documents], ["query First($text:String){echo(text:$text)}", 'query Second{echo(text:"é\\n")}']);
  const [first] = documents.tools;
  assert.deepEqual([first.description, first.inputSchema.properties.text.description], ["The first.", undefined]);
});

test("a pragma is no description, on one line or several, and other text is", async (t) => {
  const text = `# @genqlient(\n#   omitempty: true\n# )\n# @deprecated Use B.\nquery A(
    # The text.\n# @genqlient(pointer: true)\n$text: String) { echo(text: $text) }`;
  const [tool] = (await documentsOf(t, "a.graphql", text)).tools;
  assert.deepEqual(
    [tool.description, tool.inputSchema.properties.text.description],
    ["@deprecated Use B.", "The text."],
  );
});

test("Python's strings are read where they are passed to gql", async (t) => {
  assert.deepEqual(
    [...(await documentsOf(t, "client.py"))],
    [
      'query First{...Part echo(text:"a\\"b")}fragment Part on Query{a}',
      'query Fourth{echo(text:"\\n")}',
      "query Second{a}",
      "query Third{...Part}fragment Part on Query{a}",
    ],
  );
  const place = app(t, { "a.py": 'gql(f"query A {{ {fields} }}")' }, "a.py");
  assert.match((await cli(["generate"], { ...place, code: 1 })).stderr, /known only when the app runs[^]*a\.py:1:18/);
});

test("a Python string that is filled in afterwards is no document, and one that is only dedented is", async (t) => {
  for (const source of [
    `gql("""query A { echo(text: "%s") }""" % name)`,
    `gql('query A { echo(text: "%(name)s") }' % names)`,
    `gql('query A {{ echo(text: "{}") }}'.format(name))`,
    `gql('query A { echo(text: "NAME") }'.replace("NAME", name))`,
  ]) {
    const { stderr } = await cli(["generate"], { ...app(t, { "a.py": source }, "a.py"), code: 1 });
    assert.match(stderr, /known only when the app runs/, source);
  }
  const dedented = 'gql(dedent("query A { a }"))\ngql(textwrap.dedent("query B { a }"))';
  assert.deepEqual([...(await documentsOf(t, "a.py", dedented))], ["query A{a}", "query B{a}"]);
});

test("a template has the value that JavaScript gives it", async (t) => {
  for (const inside of [
    String.raw`query A {\n a\techo(text: "it\'s \x41\u00e9\u{1F600}\uD83D\uDE00\d") }`,
    'query A { ec\\\nho(text: "one \\\n line") }',
    String.raw`query A { echo(text: """a\nb""") }`,
  ]) {
    const [ours] = await documentsOf(t, "a.js", `gql\`${inside}\``);
    const valueOf = (text) => parse(text).definitions[0].selectionSet.selections.at(-1).arguments[0].value.value;
    assert.equal(valueOf(ours), valueOf(new Function(`return \`${inside}\``)()));
  }
});

test("a template that is GraphQL only as raw text keeps its document", async (t) => {
  const documents = await documentsOf(t, "a.js", String.raw`graphql${"`"}query A { echo(text: "a\nb\"") }${"`"}`);
  assert.deepEqual([...documents], [String.raw`query A{echo(text:"a\nb\"")}`]);
});

test("a file in a language that cannot be read is named as such", async (t) => {
  const place = app(t, { "Api.kt": 'val q = """query A { a }"""' }, "*.kt", "");
  const { stderr } = await cli(["list"], { ...place, code: 1 });
  assert.match(stderr, /Api.kt is Kotlin, in which mcp-codegen cannot find GraphQL/);
  assert.doesNotMatch(stderr, /syntax error/);
});
