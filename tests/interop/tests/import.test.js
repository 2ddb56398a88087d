// `import`: the set-ups of Apollo MCP Server and of Cosmo, served as they were.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { generated, mock } from "../support/apis.js";
import { call, serve, toolNames } from "../support/clients.js";
import { cli, folder } from "../support/processes.js";
import { readJson } from "../support/projects.js";

const FILES = {
  "api.graphql": 'scalar Money type Query { "A." a(m: Money): Int } type Mutation { "B." b: Int }',
  "ops/GetA.graphql": "# Gets a.\nquery GetA(\n  # How much.\n  $m: Money\n) { a(m: $m) }",
  "ops/SetB.graphql": "mutation SetB { b }",
  "ops/more/v2.graphql": '"""Second.""" query GetHTMLV2 { a }',
  "ops/more/no-name.graphql": "{ a }",
  "scalars.json": JSON.stringify({ Money: { type: "string", pattern: "^\\d+$", default: null } }),
};
const BASE = "schema: { source: local, path: api.graphql }\noperations: { source: local, paths: [./ops] }\n";

async function imported(t, files, ...args) {
  const place = { cwd: folder(t, { ...FILES, ...files }) };
  const { stdout } = await cli(["import", ...args], place);
  return { ...place, stdout, toml: fs.readFileSync(path.join(place.cwd, "mcp-codegen.toml"), "utf8") };
}

test("Apollo's tools keep their names, texts, hints, scalars and headers, and no secret is copied", async (t) => {
  const api = await mock(t, () => ({ body: { data: { a: 1 } } }));
  const yaml = `${BASE}endpoint: \${env.URL:-${api.url}}
custom_scalars: scalars.json
instructions: Be brief.
headers: { x-client: shop, authorization: "Bearer \${env.TOKEN:-hunter2}", x-api-key: hunter3, x-trace:
  a1b2c3d4e5f6hunter4 }
graphos: { apollo_key: "service:hunter5" }
logging: { level: debug }
future: { key: hunter6 }
overrides:
  mutation_mode: explicit
  descriptions: { SetB: 'Sets "b".', Gone: x }
  annotations: { SetB: { title: Set, destructive_hint: false, idempotent_hint: true } }`;
  const { cwd, stdout, toml } = await imported(t, { "apollo.yaml": yaml }, "apollo.yaml");
  assert.doesNotMatch(stdout + toml, /hunter/);
  for (const key of ["graphos.apollo_key", "logging.level", "future.key", "descriptions.Gone", "X_API_KEY"])
    assert.ok(stdout.includes(key), `${key} in ${stdout}`);
  const client = await serve(t, [], { cwd, env: { TOKEN: "t", X_API_KEY: "k", X_TRACE: "r" } });
  const [a, b, ...others] = (await client.listTools()).tools;
  assert.deepEqual(
    [a.name, a.description, b.name, b.description, others],
    ["GetA", "Gets a.", "SetB", 'Sets "b".', []],
  );
  assert.match(JSON.stringify(a.inputSchema.properties.m), /How much\./);
  assert.equal(a.inputSchema.properties.m.pattern, "^\\d+$");
  assert.deepEqual(
    [b.title, b.annotations, client.getInstructions()],
    ["Set", { readOnlyHint: false, destructiveHint: false, idempotentHint: true, openWorldHint: true }, "Be brief."],
  );
  await call(client, "GetA");
  const { authorization, "x-client": name, "x-api-key": key } = api.requests[0].headers;
  assert.deepEqual([authorization, name, key], ["Bearer t", "shop", "k"]);
});

test("mutations stay off unless Apollo had them on, and nothing is overwritten", async (t) => {
  const place = await imported(t, { "a.yaml": BASE }, "a.yaml");
  assert.deepEqual(await toolNames(await serve(t, [], place)), ["GetA"]);
  assert.match((await cli(["import", "a.yaml"], { cwd: place.cwd, code: 1 })).stderr, /mcp-codegen.toml/);
  assert.equal(fs.readFileSync(path.join(place.cwd, "mcp-codegen.toml"), "utf8"), place.toml);
});

test("Apollo's scopes hold for every tool, and a URL's secret is not copied", async (t) => {
  const yaml = `${BASE}endpoint: https://me:hunter2@api.example.com
overrides: { required_scopes: { SetB: [write] } }
transport:
  type: streamable_http
  auth: { servers: [https://id.example.com], audiences: [mcp], resource: https://mcp.example.com/mcp, scopes: [read] }`;
  const { cwd, stdout, toml } = await imported(t, { "a.yaml": yaml }, "a.yaml");
  await cli(["generate"], { cwd });
  assert.deepEqual(
    readJson(cwd, "generated/mcp-tools.json").tools.map((tool) => tool.scopes),
    [["read"], ["read", "write"]],
  );
  assert.match(toml, /port = 8000[^]*issuer = .*id.example.com/);
  assert.match(stdout, /passthrough[^]*GRAPHQL_ENDPOINT/);
  assert.doesNotMatch(stdout + toml, /hunter/);
});

test("a file that is not valid is refused at its line, without its values", async (t) => {
  const cwd = folder(t, { "a.yaml": "endpoint: x\nheaders:\n  key: hunter2: [" });
  const { stderr } = await cli(["import", "a.yaml"], { cwd, code: 1 });
  assert.match(stderr, /not valid YAML[^]*a.yaml:3/);
  assert.doesNotMatch(stderr, /hunter/);
  assert.deepEqual(fs.readdirSync(cwd), ["a.yaml"]);
});

test("Cosmo's tools keep their names, from a folder or from the router's config", async (t) => {
  const names = ["get_a", "get_htmlv_2", "no_name", "set_b"];
  const plain = await imported(t, {}, "--from", "cosmo", "ops", "--schema", "api.graphql");
  const { tools } = await generated({ cwd: plain.cwd }, "--out", "out");
  assert.deepEqual(
    tools.map((tool) => tool.name),
    names.map((name) => `execute_operation_${name}`),
  );
  assert.equal(tools[1].description, "Second.");
  const yaml = `graph: { token: hunter2 }
storage_providers: { file_system: [{ id: mcp, path: ops }] }
mcp: { enabled: true, storage: { provider_id: mcp }, omit_tool_name_prefix: true, exclude_mutations: true,
  expose_schema: true }`;
  const { cwd, stdout, toml } = await imported(
    t,
    { "config.yaml": yaml },
    "--from",
    "cosmo",
    ".",
    "--schema",
    "api.graphql",
  );
  assert.match(stdout, /mcp.expose_schema/);
  assert.doesNotMatch(stdout + toml, /hunter/);
  assert.deepEqual(await toolNames(await serve(t, ["--transport", "stdio"], { cwd })), names.slice(0, 3));
});

test("nothing that has no scopes is served where Apollo asked for them", async (t) => {
  const auth = `transport: { type: streamable_http, auth: { servers: [https://id.example.com], scopes: [admin] } }
introspection: { execute: { enabled: true } }`;
  const { stdout, toml } = await imported(t, { "a.yaml": BASE + auth }, "a.yaml");
  assert.doesNotMatch(toml, /explore/);
  assert.match(stdout, /introspection.execute.enabled: .*no scopes/);
  const yaml = `schema: { source: local, path: api.graphql }\noperations: { source: collection, id: x }\n${auth}`;
  const { cwd } = await imported(t, { "a.yaml": yaml }, "a.yaml");
  assert.match((await cli(["list"], { cwd, code: 1 })).stderr, /operations/);
  fs.cpSync(path.join(cwd, "ops/GetA.graphql"), path.join(cwd, "operations/GetA.graphql"));
  assert.deepEqual((await generated({ cwd }, "--out", "out")).tools[0].scopes, ["admin"]);
});

test("a key is kept out by its look, in a header or a URL's path", async (t) => {
  const yaml = `${BASE}endpoint: https://api.example.com/graphql/550e8400-e29b-41d4-a716-446655440000
headers: { x-app: sk_live_abcdefghijklmnopqrstuv, user: "AbCdEfGhIjKlMnOpQrStUv==", x-pin: "12345678901234567890",
  authorization: "Bearer \${env.A:-hunter1}\${env.B:-hunter2}", accept: application/graphql-response+json }`;
  const { stdout, toml } = await imported(t, { "a.yaml": yaml }, "a.yaml");
  assert.doesNotMatch(stdout + toml, /550e|abcdef|123456|hunter/i);
  assert.match(toml, /graphql-response/);
  for (const name of ["A", "B", "X_APP", "HEADER_USER", "X_PIN"]) assert.ok(stdout.includes(`Set ${name} `), stdout);
});

test("where we read no variable, its default is taken and reported, or else the safer value", async (t) => {
  const yaml = `${BASE}transport: { type: "\${env.T:-stdio}" }
overrides: { mutation_mode: "\${env.M:-all}", descriptions: { SetB: "\${env.D:-Sets.}" } }`;
  const apollo = await imported(t, { "a.yaml": yaml }, "a.yaml");
  assert.match(apollo.stdout, /descriptions.SetB: .*default[^]*mutation_mode: .*default[^]*transport.type: .*default/);
  assert.equal((await (await serve(t, [], apollo)).listTools()).tools[1].description, "Sets.");
  const router = `storage_providers: { file_system: [{ id: mcp, path: ops }] }
mcp: { storage: { provider_id: mcp }, exclude_mutations: "\${X}", server: { listen_addr: "\${A:-localhost:5026}" } }`;
  const { stdout, toml } = await imported(t, { "config.yaml": router }, "--from", "cosmo", ".");
  assert.match(stdout, /exclude_mutations: no variable is read/);
  for (const line of [/^port = 5026/m, /^read-only = true/m]) assert.match(toml, line);
  assert.doesNotMatch(toml, /^host/m);
});

test("a comment that a blank line parts from its operation still describes it, as in Apollo", async (t) => {
  const files = { "ops/GetA.graphql": "# Gets a.\n#\n# In full.\n\nquery GetA { a }", "apollo.yaml": BASE };
  const { tools } = await generated(await imported(t, files, "apollo.yaml"), "--out", "out");
  assert.equal(tools[0].description, "Gets a.\n\nIn full.");
});

test("Apollo's public tools, alternative scopes, audiences and sessions are carried over", async (t) => {
  const yaml = `${BASE}transport:
  type: streamable_http
  auth: { servers: [https://id.example.com], audiences: [one, two], resource: https://mcp.example.com/mcp,
    scopes: [a, b], scope_mode: require_any, disable_auth_token_passthrough: true,
    skip_token_validation: { methods: [initialize, tools/list], tools: [GetA, Gone], headers: [x-key] } }
overrides: { mutation_mode: explicit, required_scopes: { SetB: [[w, x], [admin]] } }`;
  const place = await imported(t, { "a.yaml": yaml }, "a.yaml");
  const { tools, warnings } = await generated(place, "--out", "out");
  const sets = (tool) => [tool.scopes ?? [], ...(tool.otherScopes ?? [])].map((set) => set.toSorted().join(" ")).sort();
  assert.deepEqual(
    tools.map((tool) => [tool.name, tool.public ?? false, sets(tool)]),
    [
      ["GetA", true, [""]],
      ["SetB", false, ["a admin", "a w x", "admin b", "b w x"]],
    ],
  );
  assert.doesNotMatch(warnings.join("\n"), /scope|public/);
  for (const line of ['audience = ["one", "two"]', "step-up = true", "sessions = true"])
    assert.ok(place.toml.includes(line), line);
  assert.deepEqual(place.stdout.match(/skip_token_validation[\w.]*/g), [
    "skip_token_validation.headers",
    "skip_token_validation.tools.Gone",
  ]);
});

test("Apollo's `execute` stays off where it has scopes of its own", async (t) => {
  const yaml = `${BASE}introspection: { execute: { enabled: true } }\noverrides: { required_scopes: { execute: [a] } }`;
  const { toml, stdout } = await imported(t, { "a.yaml": yaml }, "a.yaml");
  assert.doesNotMatch(toml, /explore/);
  assert.match(stdout, /`explore` has no scopes/);
});
