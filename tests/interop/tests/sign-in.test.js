// Who may call: public tools, step-up, alternative scopes, opaque tokens and sessions, with a real issuer.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { ElicitRequestSchema } from "@modelcontextprotocol/sdk/types.js";

import { SECRET, signingIn, startIssuer } from "../servers/issuer.js";
import { generated, mock, project, yoga } from "../support/apis.js";
import { call, post, toolNames } from "../support/clients.js";
import { CLI, cli, freePort, launch, serveHttp, startServer, until } from "../support/processes.js";
import { readJson } from "../support/projects.js";

const SCHEMA = "type Query { n(who: String): Int } type Mutation { drop: Int }";
const OPERATIONS = `query Open @mcpTool(description: "O.", public: true) { n }
  query Own @mcpTool(description: "M.") { n }
  query Edit @mcpTool(description: "E.", scopes: "write") { n }
  query Either @mcpTool(description: "A.", anyScopes: [["read", "write"], ["admin"]]) { n }
  mutation Drop @mcpTool(description: "D.", confirm: true) { drop }`;
const INITIALIZE = { protocolVersion: "2025-11-25", capabilities: {}, clientInfo: { name: "x", version: "1" } };
const INTROSPECTION = 'introspection = { client-id = "mcp", client-secret = "${SECRET}", cache-ttl = 2 }';
const bearer = (token) => ({ authorization: `Bearer ${token}` });

async function setUp(t, { format = "jwt", oauth = "", serve = "" } = {}) {
  const port = await freePort();
  const resource = `http://127.0.0.1:${port}/mcp`;
  const [issuer, state] = [await startIssuer(t, resource, 60, format), { drops: 0 }];
  const api = await yoga(t, SCHEMA, { Query: { n: () => 1 }, Mutation: { drop: () => ++state.drops } });
  const config = `endpoint = "${api}"\n[serve]\ntransport = "http"\nport = ${port}\n${serve}\n[serve.oauth]
    issuer = "${issuer.url}"\nresource = "${resource}"\n${format === "opaque" ? INTROSPECTION : ""}\n${oauth}`;
  const place = { ...project(t, SCHEMA, OPERATIONS, config), env: { SECRET, MCP_CODEGEN_LOG: "trace" } };
  const server = await startServer(t, CLI, ["serve"], place);
  const atIssuer = (place, form, headers) =>
    fetch(`${issuer.url}${place}`, { method: "POST", headers, body: new URLSearchParams(form) });
  const tokenWith = async (scope, audience = resource) => {
    const basic = { authorization: `Basic ${btoa(`mcp:${encodeURIComponent(SECRET)}`)}` };
    const reply = await atIssuer("/token", { grant_type: "client_credentials", resource: audience, scope }, basic);
    return bearer((await reply.json()).access_token);
  };
  const run = (name, headers, more) => post(server.url, "tools/call", { name, ...more }, headers);
  return { issuer, server, state, atIssuer, tokenWith, run };
}

for (const format of ["jwt", "opaque"]) {
  test(`the official client calls a public tool, signs in, steps up and confirms, with ${format} tokens`, async (t) => {
    const settings = { format, oauth: 'scopes = "read"\nstep-up = true', serve: "sessions = true" };
    const { server, state, atIssuer, run } = await setUp(t, settings);
    const { kept, authProvider } = signingIn("ada");
    const client = new Client({ name: "interop", version: "1" }, { capabilities: { elicitation: {} } });
    const answers = [{ action: "decline" }, { action: "accept", content: { confirm: true } }];
    client.setRequestHandler(ElicitRequestSchema, () => answers.shift());
    const transport = new StreamableHTTPClientTransport(new URL(server.url), { authProvider });
    t.after(() => client.close());
    await client.connect(transport);

    assert.deepEqual(await toolNames(client), ["drop", "edit", "either", "open", "own"]);
    assert.deepEqual([await call(client, "open"), kept.asked], [{ n: 1 }, []]);
    for (const tool of ["own", "edit"]) {
      await assert.rejects(call(client, tool), UnauthorizedError);
      await transport.finishAuth(kept.code);
      assert.deepEqual(await call(client, tool), { n: 1 });
    }
    assert.deepEqual(kept.asked, ["read", "write read"]);
    await assert.rejects(call(client, "drop"), /declined/);
    assert.deepEqual([await call(client, "drop"), state.drops], [{ drop: 1 }, 1]);

    const token = kept.tokens.access_token;
    assert.equal(token.includes("."), format === "jwt");
    assert.ok(![token, SECRET].some((secret) => server.printed.stderr.includes(secret)));
    if (format === "jwt") return;
    await atIssuer("/token/revocation", { token, client_id: "assistant" });
    await sleep(2000);
    assert.equal((await run("own", bearer(token))).status, 401);
  });
}

test("a guest runs only public tools and learns no other's scopes, and a token that is sent is checked", async (t) => {
  const { server, run, tokenWith } = await setUp(t);
  const { result } = await post(server.url, "tools/list", {});
  const schemes = Object.fromEntries(result.tools.map((tool) => [tool.name, tool.securitySchemes]));
  const signedIn = { type: "oauth2", scopes: [] };
  assert.deepEqual(schemes, { drop: [signedIn], open: [{ type: "noauth" }, signedIn], own: [signedIn] });
  assert.deepEqual(result.tools[0]._meta.securitySchemes, [signedIn]);
  const statuses = async (headers) =>
    Promise.all(["open", "own", "edit", "nope"].map(async (name) => (await run(name, headers)).status));
  assert.deepEqual(await statuses({}), [200, 401, 401, 401]);
  assert.deepEqual(await statuses(bearer("a.b.c")), [401, 401, 401, 401]);
  assert.deepEqual(await statuses({ authorization: "" }), [401, 401, 401, 401]);
  assert.deepEqual((await statuses(await tokenWith("read"))).slice(0, 3), [200, 200, 403]);
  assert.equal((await fetch(new URL("/metrics", server.url))).status, 401);
  const asChatGpt = await run("own", {}, { _meta: { "openai/locale": "en" } });
  assert.deepEqual([asChatGpt.status, asChatGpt.result.isError], [200, true]);
  assert.match(
    asChatGpt.result._meta["mcp/www_authenticate"][0],
    /error=".+", error_description=".+resource_metadata=/,
  );
});

test("one whole set of scopes is enough, a scope may imply others, and a 403 names the nearest set", async (t) => {
  const { run, tokenWith } = await setUp(t, {
    oauth: 'step-up = true\nimplies = { admin = "owner", owner = ["write", "admin"] }',
  });
  for (const [scope, tool, status] of [
    ["read write", "either", 200],
    ["admin", "either", 200],
    ["admin", "edit", 200],
    ["write", "either", 403],
  ])
    assert.equal((await run(tool, await tokenWith(scope))).status, status, `${scope}: ${tool}`);
  assert.match((await run("either", await tokenWith("write"))).challenge, /insufficient_scope", scope="read write"/);
});

test("an opaque token is checked as a JWT is, is asked about once, and bad ones cost the issuer little", async (t) => {
  const { issuer, run, tokenWith } = await setUp(t, { format: "opaque" });
  const [good, foreign] = [await tokenWith("read"), await tokenWith("read", "https://other.example.com/")];
  const many = await Promise.all(Array.from({ length: 20 }, () => run("own", good)));
  assert.deepEqual([new Set(many.map(({ status }) => status)), issuer.state.introspections], [new Set([200]), 1]);
  assert.equal((await run("edit", good)).status, 403);
  assert.match((await run("own", foreign)).text, /another audience/);
  const flood = await Promise.all(Array.from({ length: 120 }, (_, number) => run("own", bearer(`bad-${number}`))));
  assert.deepEqual(new Set(flood.map(({ status }) => status)), new Set([401, 429]));
  assert.ok(issuer.state.introspections <= 2 + 100, `${issuer.state.introspections} questions`);
  await sleep(2000);
  assert.equal((await run("own", good)).status, 200);
});

test("an issuer's answer that is not for an access token of ours lets nobody in", async (t) => {
  const sound = { active: true, sub: "ada", aud: "https://mcp.example.com/mcp", token_type: "Bearer" };
  const changes = {
    sound: [{}, 200],
    untyped: [{ token_type: undefined }, 200],
    refresh: [{ token_type: undefined, aud: undefined, client_id: "ours" }, 401],
    keyless: [{ cnf: null }, 200],
    named: [{ sub: undefined, username: "bob" }, 200],
    hydra: [{ token_use: "refresh_token" }, 401],
    expired: [{ exp: 1 }, 401],
    early: [{ nbf: 1e11 }, 401],
    foreign: [{ iss: "https://other.example.com" }, 401],
    bound: [{ cnf: { jkt: "x" } }, 401],
    nameless: [{ sub: undefined }, 401],
    worded: [{ active: "false" }, 401],
    down: [undefined, 503],
  };
  const answer = ({ body }) =>
    changes[body.token][0] ? { body: { ...sound, ...changes[body.token][0] } } : { status: 401, body: {} };
  const { url } = await mock(t, answer, (form) => Object.fromEntries(new URLSearchParams(form)));
  const config = `endpoint = "${await yoga(t, SCHEMA, {})}"\n[serve.oauth]
    issuer = "${url}"\njwks-url = "${url}"\nresource = "${sound.aud}"
    client-ids = "ours"\nintrospection = { client-id = "a", client-secret = "b", url = "${url}" }`;
  const server = await serveHttp(t, [], project(t, SCHEMA, OPERATIONS, config));
  for (const [token, [, status]] of Object.entries(changes))
    assert.equal((await post(server.url, "tools/call", { name: "own" }, bearer(token))).status, status, token);
});

test("a session is its caller's alone, and sessions are capped and expire", async (t) => {
  const { server, run, tokenWith, state } = await setUp(t, {
    serve: "sessions = true\nmax-sessions = 2\nsession-ttl = 2",
  });
  const { kept, authProvider } = signingIn("eve");
  const transport = new StreamableHTTPClientTransport(new URL(server.url), { authProvider });
  await assert.rejects(transport.send({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "own" } }));
  await transport.finishAuth(kept.code);
  const [own, other] = [await tokenWith("read"), bearer(kept.tokens.access_token)];
  const start = (headers) => post(server.url, "initialize", INITIALIZE, headers);
  const session = { "mcp-session-id": (await start(own)).session };
  for (const caller of [other, {}]) {
    const headers = { ...caller, ...session, accept: "text/event-stream" };
    const statuses = await Promise.all(
      ["GET", "DELETE"].map(async (method) => (await fetch(server.url, { method, headers })).status),
    );
    assert.deepEqual([...statuses, (await run("open", { ...caller, ...session })).status], [404, 404, 404]);
  }
  assert.equal((await run("own", { ...own, ...session })).text.includes('{\\"n\\":1}'), true);
  assert.match((await run("drop", { ...own, ...session })).text, /this client cannot ask|cannot show|elicitation/);
  assert.deepEqual([(await start(other)).status, (await start({})).status, state.drops], [200, 503, 0]);
  await sleep(2100);
  assert.deepEqual([(await run("own", { ...own, ...session })).status, (await start({})).status], [404, 200]);
});

test("the start says what in the issuer's metadata will stop clients, and who cannot confirm", async (t) => {
  const issuer = await mock(t, ({ url }) => ({
    body: { issuer: url.origin, authorization_endpoint: "a", token_endpoint: "t" },
  }));
  const args = ["--endpoint", issuer.url, "--oauth-issuer", issuer.url, "--oauth-resource", "https://mcp.example.com"];
  const { printed } = await serveHttp(t, args, project(t, SCHEMA, OPERATIONS));
  await until(
    () => printed.stderr,
    () => printed.stderr.includes("each client must be registered"),
  );
  assert.match(printed.stderr, /does not list S256/);
  assert.match(printed.stderr, /cannot run tools such as `drop`; `--sessions`/);
  assert.doesNotMatch(printed.stderr, /no authorization code flow/);
  const { server } = await setUp(t, { serve: "sessions = true" });
  await until(
    () => server.printed.stderr,
    () => server.printed.stderr.includes("each client must be registered"),
  );
  assert.doesNotMatch(server.printed.stderr, /S256|--sessions/);
});

test("a public tool cannot need a token, and `diff` shows one that becomes public", async (t) => {
  for (const [operation, fault] of [
    ['query Q @mcpTool(public: true, scopes: "a") { n }', /needs the scope "a"/],
    [
      'query Q($who: String @mcpToolVariable(from: "claim:sub")) @mcpTool(public: true) { n(who: $who) }',
      /binds `\$who` to a claim/,
    ],
  ])
    assert.match((await cli(["generate"], { ...project(t, SCHEMA, operation), code: 1 })).stderr, fault);
  const url = "http://127.0.0.1:1";
  const exchange = `endpoint = "${url}"
    credentials = { type = "token-exchange", token-url = "${url}", client-id = "a" }`;
  const args = ["serve", "--transport", "http", "--oauth-issuer", url, "--oauth-resource", url];
  assert.match(
    (await cli(args, { ...project(t, SCHEMA, OPERATIONS, exchange), code: 1 })).stderr,
    /`open` is public, but/,
  );
  const place = project(t, SCHEMA, OPERATIONS);
  await cli(["generate", "--out", "old"], place);
  fs.appendFileSync(
    path.join(place.cwd, "mcp-codegen.toml"),
    '[tools.Own]\npublic = true\n[tools.Either]\nany-scopes = [["read"], ["admin"]]',
  );
  await cli(["generate"], place);
  const { stdout } = await launch(CLI, ["diff", "old", "out"], place).ended;
  assert.match(stdout, /more:\n {2}either: a caller with just `read` may now run it\n {2}own: is now public/);
});

test("scopes are derived from federation's directives on what a tool selects", async (t) => {
  const schema = `directive @requiresScopes(scopes: [[String!]!]!) on FIELD_DEFINITION | OBJECT
    directive @authenticated on FIELD_DEFINITION
    type Pay @requiresScopes(scopes: [["hr"], ["admin"]]) { sum: Int }
    type User { id: ID, mail: String @requiresScopes(scopes: [["mail", "pii"]]), pay: Pay }
    type Query { user: User, me: User @authenticated }`;
  const operations = `query A @mcpTool { user { id } } query B @mcpTool(scopes: "own") { user { ...F pay { sum } } }
    query C @mcpTool { user { id mail @mcpOptional } } fragment F on User { mail }`;
  const sets = async (config) => {
    const { tools } = await generated(project(t, schema, operations, config));
    return tools.map((tool) =>
      [tool.scopes ?? [], ...(tool.otherScopes ?? [])].map((set) => set.toSorted().join(" ")).sort(),
    );
  };
  assert.deepEqual(await sets(""), [[""], ["own"], [""]]);
  assert.deepEqual(await sets("derive-scopes = true"), [[""], ["admin mail own pii", "hr mail own pii"], [""]]);
  const open = project(t, schema, "query Me @mcpTool(public: true) { me { id } }", "derive-scopes = true");
  assert.match((await cli(["generate"], { ...open, code: 1 })).stderr, /`@authenticated`/);
});

test("an interface needs its implementations' scopes, and a table for all APIs adds its alternatives", async (t) => {
  const schema = `directive @requiresScopes(scopes: [[String!]!]!) on FIELD_DEFINITION
    interface Node { pay: Int } type Worker implements Node { pay: Int @requiresScopes(scopes: [["hr"]]) }
    type Query { node: Node }`;
  const place = project(t, schema, 'query A @mcpTool(anyScopes: [["a"], ["b"]]) { node { pay } }');
  const config = `derive-scopes = true\ntools."*".any-scopes = [["x"], ["y"]]
    apis.one = { schema = "schema.graphql", operations = "operations.graphql" }`;
  fs.writeFileSync(path.join(place.cwd, "mcp-codegen.toml"), config);
  await cli(["generate", "--out", "out"], place);
  const [tool] = readJson(place.cwd, "out/mcp-tools.json").tools;
  const sets = [tool.scopes, ...tool.otherScopes].map((set) => set.toSorted().join(" "));
  assert.deepEqual(sets.sort(), ["a hr x", "a hr y", "b hr x", "b hr y"]);
});

test("a challenge names only what the issuer knows, and a first one all that guests cannot see", async (t) => {
  const oauth = 'step-up = true\nimplies = { "api://x/write" = "write", read = "implied" }';
  const stepping = await setUp(t, { oauth });
  assert.match(
    (await stepping.run("edit", await stepping.tokenWith("read"))).challenge,
    /scope="api:\/\/x\/write read"/,
  );
  assert.match((await (await setUp(t)).run("own", {})).challenge, /scope="admin read write"/);
  const { server } = await setUp(t, { serve: 'include = ["open", "edit"]' });
  assert.match(server.printed.stderr, /no client will ever ask it to sign in/);
});

test("a web page can read its session's id, and end the session", async (t) => {
  const origin = "https://app.example.com";
  const { server } = await setUp(t, { serve: `sessions = true\nallow-origins = "${origin}"` });
  const { headers } = await fetch(server.url, { method: "OPTIONS", headers: { origin } });
  assert.match(headers.get("access-control-expose-headers"), /mcp-session-id/);
  assert.match(headers.get("access-control-allow-methods"), /DELETE/);
});
