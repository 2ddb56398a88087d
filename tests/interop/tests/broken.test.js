// Many operations, some of them broken: what is said, and how the rest go on.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { generated, project } from "../support/apis.js";
import { cli, folder } from "../support/processes.js";
import { readJson } from "../support/projects.js";

const SCHEMA = `scalar Upload type Note { id: ID, text(max: Int): String, next: Note }
  type BoardMutation { "Deletes the board." delete: Boolean, rename(name: String!): Boolean }
  type Query { "Notes." notes: [Note], plain: Int }
  type Mutation { "Picks a board." board(id: ID!): BoardMutation, "Sends." send(file: Upload): Int }`;
const ALL = '[tools."*"]';
const many = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join("\n");

async function errors(place) {
  const { stdout } = await cli(["generate", "--message-format", "json"], { ...place, code: 1 });
  return stdout.split("\n").filter(Boolean).map(JSON.parse);
}

test("an error in a fragment names just the operations that it breaks", async (t) => {
  const operations = `query A($max: Int) { notes { ...N } } query B { notes { ...N } } query C { notes { ...Bad } }
    query D { notes { next { ...Bad } } } fragment N on Note { text(max: $max) } fragment Bad on Note { nope }`;
  const [variable, field, summary] = await errors(project(t, SCHEMA, operations, ALL));
  assert.match(variable.help, /this breaks `B`$/);
  assert.match(field.help, /this breaks `C` and `D`$/);
  assert.match(summary.message, /^1 of 4 operations are sound/);
});

test("hundreds of errors end with how many are sound, the commonest causes, and the way on", async (t) => {
  const operations = [
    many(200, (n) => `query Sound${n} { notes { id } }`),
    many(90, (n) => `query Field${n} { notes { gone${n % 2 === 0 ? "" : n} } }`),
    many(30, (n) => `query Marked${n} { notes @odd { id } }`),
  ].join("\n");
  const place = project(t, SCHEMA, operations, `allow-warnings = ["too-many-tools"]\n${ALL}`);
  const { stderr } = await cli(["list"], { ...place, code: 1 });
  const end = stderr.slice(stderr.lastIndexOf("error: "));
  assert.match(
    end,
    /200 of 320 operations are sound.*\n +90 × .*`gone`, and the like\n +30 × .*`@odd`[^]*--skip-broken/,
  );
  const { tools, warnings } = await generated(place, "--skip-broken");
  assert.deepEqual([tools.length, warnings.length], [200, 120]);
  await cli(["generate", "--skip-broken", "--deny-warnings"], { ...place, code: 1 });
});

test("skip-broken leaves out an operation whatever stage finds its fault, and all that share the fault", async (t) => {
  const files = {
    "schema.graphql": SCHEMA,
    "src/a.ts": `gql\`query Sound { notes { id } }\`; gql\`query Put { notes { \${fields} } }\`
      gql\`query Twice { plain }\`; gql\`query Twice { notes { id } }\`
      gql\`query LoopA { notes { ...L } } query LoopB { notes { ...L } } fragment L on Note { next { ...L } }\`
      gql\`query GivenA { notes { ...P } } query GivenB { notes { ...P } }
        fragment P on Note @argumentDefinitions(n: { type: "Int", provider: "p" }) { text(max: $n) }\`
      gql\`mutation SendA($f: Upload) { send(file: $f) } mutation SendB($f: Upload) { send(file: $f) }\`
      gql\`query Paged { notes @mcpPaging(list: "nope") { id } }\``,
  };
  const config = (more) =>
    `schema = "schema.graphql"\noperations = "src/*.ts"\nout = "out"\nskip-broken = true\n${more}`;
  const place = { cwd: folder(t, { ...files, "mcp-codegen.toml": config(ALL) }) };
  const { warnings } = await generated(place);
  assert.deepEqual(Object.values(readJson(place.cwd, "out/persisted-documents.json")), ["query Sound{notes{id}}"]);
  for (const name of ["Put", "Twice", "LoopA", "LoopB", "GivenA", "GivenB", "SendA", "SendB", "Paged"])
    assert.match(warnings.join("\n"), new RegExp(`\`${name}\`.* left out: `));
  // A fault of the config is no operation's, and with nothing sound there is nothing to go on with.
  for (const tables of [`${ALL}\nconfrim = true`, "[tools.Sound]\n[tools.Missing]", "[tools.LoopA]"]) {
    fs.writeFileSync(path.join(place.cwd, "mcp-codegen.toml"), config(tables));
    await cli(["generate"], { ...place, code: 1 });
  }
});

test("an operation past the field limit has one error", async (t) => {
  const doubling = many(20, (n) => `fragment F${n} on Note { a: next { ...F${n + 1} } b: next { ...F${n + 1} } }`);
  const found = await errors(
    project(t, SCHEMA, `query A { notes { ...F0 } } ${doubling} fragment F20 on Note { id }`, ALL),
  );
  assert.deepEqual(
    found.map(({ message }) => /more than 100000 fields/.test(message)),
    [true],
  );
});

test("a table picks by file: one of two with a name, an anonymous one, or all in a folder", async (t) => {
  const files = {
    "schema.graphql": SCHEMA,
    "src/a.ts": "gql`query Same { notes { id } }`",
    "src/admin/b.ts": "gql`query Same { notes { text } }`; gql`query Other { notes { next { id } } }`",
    "src/c.py": 'gql("{ notes { id text } }")',
  };
  const place = (tables) => {
    const config = `schema = "schema.graphql"\noperations = "src/**/*.{ts,py}"\nout = "out"\n${tables}`;
    return { cwd: folder(t, { ...files, "mcp-codegen.toml": config }) };
  };
  for (const [tables, expected] of [
    ['[tools.Same]\nfile = "src/admin/b.ts"', ["query Same{notes{text}}"]],
    ['[tools.Named]\nfile = "./src/c.py"', ["query Named{notes{id text}}"]],
    ['[tools."*"]\nfile = "src/admin"', ["query Other{notes{next{id}}}", "query Same{notes{text}}"]],
  ]) {
    const own = place(tables);
    await generated(own);
    assert.deepEqual(Object.values(readJson(own.cwd, "out/persisted-documents.json")).sort(), expected);
  }
  assert.match((await errors(place("[tools.Same]")))[0].help, /`file = "…"` under `\[tools.Same\]`/);
  assert.match((await errors(place('[tools.Other]\nfile = "src/a.ts"')))[0].help, /not in the `file`/);
  assert.match((await errors(place('[tools.Same]\nfile = "src/z.ts"')))[0].message, /src\/z.ts` does not exist/);
});

test("a namespace's action describes its tool, and the field above it never does", async (t) => {
  const operations = `mutation DeleteBoard($id: ID!) { board(id: $id) { delete } }
    mutation RenameBoard($id: ID!) { board(id: $id) { rename(name: "x") } }`;
  const { tools } = await generated(project(t, SCHEMA, operations, ALL));
  assert.deepEqual(
    tools.map((tool) => tool.description),
    ["Deletes the board.", undefined],
  );
});

test("the advice for an app's own operation names its table, and no directive that the app would send", async (t) => {
  const config = 'schema = "s.graphql"\noperations = "a.ts"\n[tools.Plain]';
  const cwd = folder(t, { "s.graphql": SCHEMA, "a.ts": "gql`query Plain { plain }`", "mcp-codegen.toml": config });
  const { stderr } = await cli(["list"], { cwd });
  assert.match(stderr, /`description = "..."` under `\[tools.Plain\]`/);
  assert.doesNotMatch(stderr, /@mcpTool/);
  assert.match((await cli(["lint"], { cwd })).stderr, /under `\[tools.Plain\]`/);
});

test("a table's guards reach an operation that has no name, a copy or a link", async (t) => {
  const place = (tables, more = {}) => {
    const config = `schema = "s.graphql"\noperations = "src"\nout = "out"\n${tables}`;
    const files = { "s.graphql": SCHEMA, "src/admin/a.graphql": "query Del { notes { id } }", ...more };
    return { cwd: folder(t, { ...files, "mcp-codegen.toml": config }) };
  };
  const scopes = async (own) => (await generated(own)).tools.map((tool) => tool.scopes);
  const admin = '[tools."*"]\nfile = "src/admin"\nscopes = ["admin"]\n[tools.Del]\n';
  assert.deepEqual(await scopes(place(admin, { "src/a.graphql": "query Del { notes { id } }" })), [["admin"]]);
  const linked = place(admin);
  fs.symlinkSync("admin/a.graphql", path.join(linked.cwd, "src/a.graphql"));
  assert.deepEqual(await scopes(linked), [["admin"]]);
  const { warnings } = await generated(place(`${admin}[tools."De*"]\nscopes = ["write"]`));
  assert.match(warnings.join("\n"), /`De\*` replaces the `scopes` of `Del`/);

  const pattern = '[tools."De*"]\nscopes = ["admin"]\n';
  const byFile = `${pattern}[tools.Deep]\nfile = "src/Deep.graphql"\n`;
  const query = { "src/Deep.graphql": "{ notes { text } }" };
  assert.deepEqual(await scopes(place(byFile, query)), [["admin"], ["admin"]]);
  assert.match((await generated(place(`${pattern}[tools.Deep]`, query))).warnings.join("\n"), /do not reach `Deep`/);
  const mutation = { "src/Deep.graphql": 'mutation { board(id: "1") { delete } }' };
  assert.match((await errors(place(byFile, mutation)))[0].message, /picks a mutation without a name/);
  assert.equal((await generated(place(`${byFile}read-only = false`, mutation))).tools.length, 2);
});

test("skip-broken leaves out a prompt with its tool", async (t) => {
  const place = project(t, SCHEMA, "query A { notes { id } } query B { nope }", `prompts = "p.md"\n${ALL}`);
  fs.writeFileSync(path.join(place.cwd, "p.md"), "---\nname: p\ntools: [b]\n---\nUse it.");
  assert.match((await generated(place, "--skip-broken")).warnings.join("\n"), /prompt `p` is left out/);
  assert.ok(!fs.readFileSync(path.join(place.cwd, "out/mcp-tools.json"), "utf8").includes("Use it."));
});
