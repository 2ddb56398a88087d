// `init` in an app: it finds the schema and the operations, and what it writes works.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { buildSchema, introspectionFromSchema, parse, validate } from "graphql";

import { yoga } from "../support/apis.js";
import { cli, folder } from "../support/processes.js";
import { readJson } from "../support/projects.js";

const SCHEMA = `type Note { id: ID!, text: String, apiKey: String }
  type Query { notes: [Note], note(id: ID!): Note, resetCache: Int } type Mutation { addNote: Note }`;
const NOTES = "query Notes { notes { id } }";
const ADD = "mutation AddNote { addNote { id } }";
const SOURCE = `gql\`${NOTES}\`; gql\`${ADD}\``;
const BOTH = `${NOTES}\n${ADD}`;

/** Runs `init` in a new repository. Gives what it said, its config, and the documents that this generates. */
async function init(t, files, { within = "", args = [] } = {}) {
  const cwd = path.join(folder(t, { ".git/HEAD": "", ...files }), within);
  const { stdout, stderr } = await cli(["init", ...args], { cwd });
  await cli(["generate", "--deny-warnings"], { cwd });
  const documents = Object.values(readJson(cwd, "generated/persisted-documents.json")).sort();
  for (const text of documents) assert.deepEqual(validate(buildSchema(SCHEMA), parse(text)), [], text);
  return { cwd, said: stdout + stderr, documents, config: fs.readFileSync(path.join(cwd, "mcp-codegen.toml"), "utf8") };
}

// Each has a decoy, which a search would take too, so only reading the config passes.
const DECOY = { "other/decoy.graphql": "query Decoy { notes { text } }" };
const JS = { "api/main.graphql": SCHEMA, "app/a.tsx": SOURCE };
for (const [client, files] of [
  ["Relay", { ...JS, "relay.config.json": '{ "src": "./app", "schema": "api/main.graphql" }' }],
  ["Relay", { ...JS, "package.json": '{ "relay": { "src": "app", "schema": "./api/main.graphql" } }' }],
  [
    "Relay",
    {
      ...JS,
      "relay.config.js": `module.exports = { root: ".", sources: { app: "web", other: "old" },
        projects: { web: { schema: require("path").join(__dirname, "api", "main.graphql") } } }`,
    },
  ],
  [
    "GraphQL Code Generator",
    {
      ...JS,
      "codegen.ts": `import fs from "fs"; fs.writeFileSync("ran", "");
        const config: CodegenConfig = { schema: process.env.SCHEMA ?? "api/main.graphql",
          generates: { "app/gql/": { documents: ["app/**/*.tsx"], preset: "client" } } }; export default config;`,
    },
  ],
  ["GraphQL Code Generator", { ...JS, "codegen.yml": "schema: api/*.graphql\ndocuments: app/**" }],
  ["graphql-config", { ...JS, "graphql.config.mjs": 'export default { schema: "api", documents: "app/*.tsx" }' }],
  [
    "graphql-config",
    {
      ...JS,
      ".graphqlrc": "projects:\n  a: {schema: api, documents: other}\n  default: {schema: api, include: app/*}",
    },
  ],
  [
    "Apollo",
    {
      ...JS,
      "apollo.config.js": `module.exports = { client: { includes: ["app/**/*.tsx"],
        service: { localSchemaFile: \`\${__dirname}/api/main.graphql\` } } }`,
    },
  ],
  ["Houdini", { "schema.graphql": SCHEMA, "src/+page.gql": BOTH, "houdini.config.js": "export default {}" }],
  [
    "genqlient",
    {
      "s.graphql": SCHEMA,
      "a.go": `package a\nvar _ = \`# @genqlient\n${BOTH}\``,
      "genqlient.yaml": 'schema: s.graphql\noperations: ["*.go"]',
    },
  ],
  [
    "Apollo iOS",
    {
      "Api/schema.graphqls": SCHEMA,
      "App/Notes.graphql": BOTH,
      "apollo-codegen-config.json": '{ "input": { "operationSearchPaths": ["App/**/*.graphql"] } }',
    },
  ],
  [
    "Apollo Kotlin",
    {
      "app/src/main/graphql/com/schema.graphqls": SCHEMA,
      "app/src/main/graphql/extra.graphqls": 'extend type Note @typePolicy(keyFields: "id")',
      "app/src/main/graphql/Notes.graphql": `query Notes { notes @nonnull { id } } ${ADD}`,
    },
  ],
]) {
  test(`${client}: ${Object.keys(files).at(-1)} leads to the query, and the mutation is only listed`, async (t) => {
    const { said, documents, config, cwd } = await init(t, { ...DECOY, ...files });
    assert.deepEqual(documents, ["query Notes{notes{id}}"]);
    assert.ok(said.includes(`(${client})`), said);
    assert.match(config, /^# \[tools.AddNote\]$/m);
    assert.ok(!fs.existsSync(path.join(cwd, "ran")));
  });
}

test("with no config it searches: in a hidden folder, above in a monorepo, and for the schema that fits", async (t) => {
  const json = JSON.stringify({ data: introspectionFromSchema(buildSchema(SCHEMA)) });
  const [types, roots] = SCHEMA.split("\n");
  for (const [files, within, schema] of [
    [{ ".api/schema.json": json, "src/a.py": `gql("""${BOTH}""")` }, "", '".api/schema.json"'],
    [{ "schema.graphql": SCHEMA, ".ops/a.graphql": BOTH }, "", '"schema.graphql"'],
    [{ "server/schema.graphql": SCHEMA, "apps/web/src/a.ts": SOURCE }, "apps/web", '"../../server/schema.graphql"'],
    [{ "a/s.graphql": "type Query { weather: Int }", "b/s.graphql": SCHEMA, "a.ts": SOURCE }, "", '"b/s.graphql"'],
    [{ "api/root.graphql": roots, "api/note.graphql": types, "a.ts": SOURCE }, "", '["api/note.graphql", "api/root'],
  ]) {
    const { documents, config } = await init(t, files, { within });
    assert.deepEqual(documents, ["query Notes{notes{id}}"]);
    assert.ok(config.startsWith(`schema = ${schema}`), config);
  }
});

test("a config above or below the folder counts, and the other apps are named", async (t) => {
  const rc = "projects:\n  a: {schema: s.graphql, documents: a/*.ts}\n  b: {schema: s.graphql, documents: b/*.ts}";
  const files = { "s.graphql": SCHEMA, "a/a.ts": SOURCE, "b/b.ts": "gql`query B { notes { text } }`" };
  const above = await init(t, { ...files, ".graphqlrc": rc }, { within: "b" });
  assert.deepEqual(above.documents, ["query B{notes{text}}"]);
  const own = (name) => `schema: ../s.graphql\ndocuments: ${name}.ts`;
  const below = await init(t, { ...files, "a/codegen.yml": own("a"), "b/codegen.yml": own("b") });
  assert.match(below.said, /by a\/codegen.yml[^]*Also found: +b\/codegen.yml \(1 sound operation\)/);
});

test("a missing file, a duplicate name and a broken operation are left out, each with its reason", async (t) => {
  const { documents, config, said, cwd } = await init(t, {
    ".graphqlrc.yml": "schema: [s.graphql, $houdini/graphql/schema.graphql]\ndocuments: [src/**/*.ts, gen/all.gql]",
    "s.graphql": SCHEMA,
    "src/a.ts": `${SOURCE}; gql\`query Broken { notes { nope } }\``,
    "src/b.ts": "gql`query Notes { notes { text } }`",
    "src/a.test.ts": "gql`query OfTest { notes { id } }`",
    "src/types.ts": "// @generated\ngql`query Copied { notes { id } }`",
    "src/old.ts": Buffer.from("// gql caf\xe9", "latin1"),
  });
  assert.deepEqual(documents, ["query Notes{notes{id}}"]);
  assert.match(said, /Left out \$houdini\/graphql\/schema.graphql: it does not exist/);
  for (const reason of [
    "gen/all.gql: it does not exist",
    "Broken: type `Note` does not have a field `nope` (src/a.ts:1)",
    "Notes in src/b.ts: another operation has its name",
    "**/*.test.*: it holds tests",
    "src/types.ts: it is generated",
    "src/old.ts: it is not UTF-8",
  ])
    assert.ok(config.includes(`#   ${reason}`), `${reason}\n${config}`);
  // Every table that is commented out works once it is not.
  fs.writeFileSync(path.join(cwd, "mcp-codegen.toml"), config.replace(/^# (\[tools|file)/gm, "$1"));
  assert.match((await cli(["list"], { cwd })).stdout, /^add_note [^]*2 tools/m);
});

test("the client's schema is named apart, and stubs in the server's file are stripped", async (t) => {
  const { documents, config } = await init(t, {
    "relay.config.json": '{ "src": "src", "schema": "s.graphql", "schemaExtensions": ["ext"] }',
    "s.graphql": `${SCHEMA} directive @client on FIELD`,
    "ext/a.graphql": "extend type Note { isEditing: Boolean }",
    "src/more.graphql": "extend type Note { isNew: Boolean }",
    "src/a.ts": "graphql`query Notes { notes { id isEditing isNew text @client } }`",
  });
  assert.deepEqual(documents, ["query Notes{notes{id}}"]);
  assert.match(config, /^client-schema = \["ext", "src\/more.graphql"\]$/m);
});

test("it turns on a few queries, and none that shows a credential or is named as a command", async (t) => {
  const queries = Array.from({ length: 9 }, (_, n) => `query Z${n} { notes { id } }`).join("\n");
  const risky = "query Keys { notes { apiKey } } query Reset { resetCache }";
  const { documents } = await init(t, { "s.graphql": SCHEMA, "a.graphql": `${risky}\n${queries}` });
  assert.deepEqual(
    documents.map((text) => text.slice(0, 7)),
    Array(5).fill("query Z"),
  );
  const none = await init(t, { "s.graphql": SCHEMA, "a.graphql": `${risky} ${ADD}` });
  assert.deepEqual(none.documents, ["query CheckConnection{__typename}"]);
});

test("a config's URL is the endpoint and is never called, and no secret is copied", async (t) => {
  const requests = [];
  const url = await yoga(t, SCHEMA, { Query: { notes: () => (requests.push(1), [{ id: "n1" }]) } });
  const codegen = (address) => `export default { documents: "a.ts",
    schema: { "${address}": { headers: { authorization: "Bearer s3cret" } } } }`;
  const saved = await init(t, { "codegen.ts": codegen(`${url}?key=s3cret`), "a.ts": SOURCE, "x/s.graphql": SCHEMA });
  assert.ok(saved.config.includes("${GRAPHQL_ENDPOINT}") && !`${saved.config}${saved.said}`.includes("s3cret"));
  const remote = await init(t, { "codegen.ts": codegen(url), "a.ts": SOURCE });
  assert.match(remote.said, /nothing was checked/);
  assert.equal(requests.length, 0);
  assert.match((await cli(["call", "notes"], remote)).stdout, /n1/);
  const fetched = await init(t, { "a.ts": SOURCE }, { args: ["--endpoint", url] });
  assert.deepEqual(fetched.documents, ["query Notes{notes{id}}"]);
  assert.ok(fs.existsSync(path.join(fetched.cwd, "schema.graphql")));
});

test("where no app works it says why, and starts an empty project", async (t) => {
  for (const [files, why] of [
    [{ "codegen.yml": "{ broken: [" }, /codegen.yml: this is not valid YAML/],
    [{ "lib/api.dart": "const q = gql(\nquery Notes {\n  notes { id }\n})" }, /api.dart: it is Dart/],
  ]) {
    const { said, documents } = await init(t, files);
    assert.match(said, why);
    assert.deepEqual(documents, ["query CheckConnection{__typename}"]);
  }
});

test("a config in a folder of its own is for the app around it", async (t) => {
  const files = { ...JS, "codegen.yml": "schema: api/main.graphql\ndocuments: app/*.tsx", "mcp/README.md": "" };
  assert.deepEqual((await init(t, files, { within: "mcp" })).documents, ["query Notes{notes{id}}"]);
  for (const args of [[], ["--schema", "api/main.graphql"]]) {
    const cwd = folder(t, { ".git/HEAD": "", ...JS });
    await cli(["init", "--config", "tools/mcp.toml", ...args], { cwd });
    assert.match((await cli(["list", "--config", "tools/mcp.toml"], { cwd })).stdout, /notes/);
  }
});

test("operations without a schema get no files, so that the advice can be followed", async (t) => {
  const cwd = folder(t, { ".git/HEAD": "", "app/a.tsx": SOURCE });
  assert.match((await cli(["init"], { cwd, code: 1 })).stderr, /pass `--schema PATH`/);
  assert.deepEqual(fs.readdirSync(cwd).sort(), [".git", "app"]);
});

test("each output of GraphQL Code Generator that has its own schema is an app", async (t) => {
  const config = `generates:
    a.ts: { schema: api/main.graphql, documents: app/*.tsx }
    b.ts: { schema: b.graphql, documents: b/*.graphql }`;
  const files = { ...JS, "codegen.yml": config, "b.graphql": "type Query { b: Int }", "b/b.graphql": "query B { b }" };
  assert.match((await init(t, files)).said, /Also found: +codegen\.yml, project b\.ts/);
});
