// `[credentials] type = "login"`, against a real GraphQL server with sessions.

import assert from "node:assert/strict";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import test from "node:test";

import { usePersistedOperations } from "@graphql-yoga/plugin-persisted-operations";
import { createGraphQLError, createSchema, createYoga } from "graphql-yoga";

import { project } from "../support/apis.js";
import { call, serve, toolNames } from "../support/clients.js";
import { cli, listen } from "../support/processes.js";
import { readJson } from "../support/projects.js";

const PASSWORD = 'pw"1';
const SCHEMA = `type Session { token: String, errorCode: String } input Key { user: String!, password: String! }
  type Query { "Me." me: String } type Mutation { login(key: Key!): Session, "Pay." pay: Int }`;
const LOGIN = "mutation SignIn($key: Key!) { login(key: $key) { token errorCode } }";
const TOOLS = "query Me { me } mutation Pay { pay }";
const VARIABLES = 'variables = { key = { user = "ada", password = "${PASSWORD}" } }';

/** Gives each session's token in the result, a header and a cookie, and takes it in a header or that cookie. */
async function startApi(t) {
  const state = {
    logins: 0,
    payments: 0,
    session: undefined,
    manifest: undefined,
    refuse: () => ({ errorCode: "INVALID" }),
  };
  const guarded =
    (resolve) =>
    (_, __, { req: { headers } }) => {
      const isIn =
        headers.authorization === `Bearer ${state.session}` || headers.cookie === `s=${state.session}; s.sig=1`;
      return isIn ? resolve() : createGraphQLError("No.", { extensions: { code: "FORBIDDEN" } });
    };
  const login = (_, { key }, { res }) => {
    state.logins++;
    if (key.password !== PASSWORD) return state.refuse(key.password);
    state.session = `session-number-${state.logins}`;
    res
      .setHeader("x-token", state.session)
      .setHeader("set-cookie", [`s=${state.session}; HttpOnly`, "s.sig=1", "old="]);
    return { token: state.session };
  };
  const resolvers = { Query: { me: guarded(() => "ada") }, Mutation: { login, pay: guarded(() => ++state.payments) } };
  const stored = {
    getPersistedOperation: (id) => state.manifest?.[id],
    allowArbitraryOperations: () => !state.manifest,
  };
  const yoga = createYoga({
    schema: createSchema({ typeDefs: SCHEMA, resolvers }),
    plugins: [usePersistedOperations(stored)],
  });
  return { state, url: `http://127.0.0.1:${await listen(t, http.createServer(yoga))}/graphql` };
}

function withLogin(t, url, keys, password = PASSWORD) {
  const config = `endpoint = "${url}"\n[tools."*"]
    [credentials]\ntype = "login"\noperation = "SignIn"\n${VARIABLES}\n${keys}`;
  return { ...project(t, SCHEMA, `${TOOLS} ${LOGIN}`, config), env: { PASSWORD: password, MCP_CODEGEN_LOG: "trace" } };
}

for (const keys of ['token = "login.token"', 'token-header = "X-Token"', 'token-cookie = "s"']) {
  test(`with ${keys}, it signs in once, and again when the session ends, and repeats no mutation`, async (t) => {
    const { url, state } = await startApi(t);
    const client = await serve(t, [], withLogin(t, url, keys));
    assert.deepEqual(await toolNames(client), ["me", "pay"]);
    const many = async () => Promise.all(Array.from({ length: 10 }, () => call(client, "me")));
    await many();
    state.session = undefined;
    await many();
    assert.equal(state.logins, 2);
    state.session = undefined;
    await assert.rejects(call(client, "pay"), /FORBIDDEN[^]*call once more/);
    assert.deepEqual([await call(client, "pay"), state.logins], [{ pay: 1 }, 3]);
    assert.doesNotMatch(client.log(), /pw\\?"1|session-number/);
  });
}

test("a wrong password is in no error or log, and is not tried at each call", async (t) => {
  const { url, state } = await startApi(t);
  for (const [refuse, said] of [
    [() => ({ errorCode: "INVALID" }), /`SignIn` gave no token at `login.token` \(HTTP 200 OK, INVALID\)/],
    [(password) => createGraphQLError(`Not ${password}`, { extensions: { code: `BAD_${password}` } }), /HTTP 200 OK\)/],
  ]) {
    Object.assign(state, { refuse, logins: 0 });
    const client = await serve(t, [], withLogin(t, url, 'token = "login.token"', "oops"));
    for (let turn = 0; turn < 20; turn++)
      await assert.rejects(call(client, "me"), ({ message }) => said.test(message) && !message.includes("oops"));
    assert.ok(state.logins < 6, `${state.logins} logins`);
    assert.match(client.log(), /cannot sign in/);
    assert.doesNotMatch(client.log(), /oops/);
  }
});

test("the login is in the manifest, so a gateway takes it by id, from generated files and a bundle too", async (t) => {
  const { url, state } = await startApi(t);
  const place = withLogin(t, url, 'token = "login.token"');
  await cli(["generate", "--deny-warnings"], place);
  state.manifest = {};
  const byId = ["--send", "extension"];
  assert.match((await cli(["call", "me", ...byId], { ...place, code: 1 })).stderr, /gateway does not take `SignIn`/);
  state.manifest = readJson(place.cwd, "out/persisted-documents.json");
  assert.deepEqual(await call(await serve(t, ["--generated", "out", ...byId], place), "me"), { me: "ada" });
  assert.match((await cli(["verify", "out", ...byId], place)).stdout, /3 registered/);
  const { stderr } = await cli(["bundle", "--binary", "schema.graphql", "--out", "b.mcpb"], place);
  assert.match(stderr, /asks its user for PASSWORD/);
});

test("a login needs no file: its text may be in the config, beside scaffolded tools", async (t) => {
  const { url } = await startApi(t);
  const place = withLogin(t, url, "");
  const config = `endpoint = "${url}"\n[credentials]\ntype = "login"
    operation = "${LOGIN}"\n${VARIABLES}\ntoken = "login.token"`;
  fs.writeFileSync(path.join(place.cwd, "mcp-codegen.toml"), config);
  assert.equal((await cli(["call", "me"], place)).stdout, '{"me":"ada"}\n');
});

test("a login that is not set up whole stops the start, and so do files that make a tool of it", async (t) => {
  const fails = async (place, args, fault) =>
    assert.match((await cli(["serve", ...args], { ...place, code: 1 })).stderr, fault);
  const url = "http://127.0.0.1:1";
  await fails(withLogin(t, url, ""), [], /just one of `token`/);
  await fails(withLogin(t, url, 'token = "a"', ""), [], /PASSWORD/);
  const [before, place] = [project(t, SCHEMA, `${TOOLS} ${LOGIN}`, '[tools."*"]'), withLogin(t, url, 'token = "a"')];
  await cli(["generate"], before);
  await fails(place, ["--generated", path.join(before.cwd, "out")], /make a tool of `SignIn`/);
  const literal = 'mutation SignIn { login(key: { user: "ada", password: "hunter2" }) { token } }';
  fs.writeFileSync(path.join(place.cwd, "operations.graphql"), `${TOOLS} ${literal}`);
  await fails(place, [], /^(?![^]*hunter2)[^]*has a string in it/);
  fs.writeFileSync(path.join(place.cwd, "operations.graphql"), TOOLS);
  await fails(place, [], /"SignIn", which is no operation/);
});
