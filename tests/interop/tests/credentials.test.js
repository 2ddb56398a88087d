// The API's credentials: a real issuer and a real API for the exchange, and mocks for their faults.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import https from "node:https";
import path from "node:path";
import { text } from "node:stream/consumers";
import test from "node:test";

import { UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { createSchema, createYoga } from "graphql-yoga";
import { SignJWT, jwtVerify } from "jose";

import { API, SECRET, signingIn, startIssuer } from "../servers/issuer.js";
import { mock, project } from "../support/apis.js";
import { call, connect, post, serve } from "../support/clients.js";
import { CLI, cli, freePort, listen, startServer } from "../support/processes.js";

function underOAuth(port, issuer, resource) {
  const oauth = ["--oauth-issuer", issuer.url, "--oauth-resource", resource];
  return ["serve", "--transport", "http", "--port", `${port}`, ...oauth];
}

const SCHEMA = "type Query { me(claims: String): String } type Mutation { pay: String }";
const OPERATIONS = `query Me($claims: String) @mcpTool(description: "Me.") { me(claims: $claims) }
  mutation Pay @mcpTool(description: "Pay.") { pay }`;
const OK = { body: { data: { me: "ok" } } };

const withCredentials = (t, url, table) =>
  project(t, SCHEMA, OPERATIONS, `endpoint = "${url}"\n[credentials]\n${table}`);

/** Takes only unexpired tokens that are meant for it, and answers with their subject. */
async function startApi(t, issuer) {
  const seen = { tokens: new Set(), refused: 0 };
  const yoga = createYoga({
    schema: createSchema({ typeDefs: SCHEMA, resolvers: { Query: { me: (_, __, { req }) => req.user } } }),
  });
  const server = http.createServer(async (request, response) => {
    const token = request.headers.authorization?.slice("Bearer ".length);
    seen.tokens.add(token);
    const verified = await jwtVerify(token, issuer.keys, { audience: API }).catch(() => void seen.refused++);
    if (!verified) return response.writeHead(401).end();
    yoga(Object.assign(request, { user: verified.payload.sub }), response);
  });
  return { seen, url: `http://127.0.0.1:${await listen(t, server)}/graphql` };
}

/** The whole flow, from the first 401 on. */
async function signIn(t, url, user) {
  const { kept, authProvider } = signingIn(user);
  const transport = () => new StreamableHTTPClientTransport(new URL(url), { authProvider });
  const first = transport();
  await assert.rejects(connect(t, first), UnauthorizedError);
  await first.finishAuth(kept.code);
  return { user, client: await connect(t, transport()), token: kept.tokens.access_token };
}

async function exchanging(t, more = "") {
  const port = await freePort();
  const resource = `http://127.0.0.1:${port}/mcp`;
  const issuer = await startIssuer(t, resource, 3);
  const api = await startApi(t, issuer);
  const table = `type = "token-exchange"\ntoken-url = "${issuer.url}/token"\nclient-id = "mcp"
    client-secret = "\${SECRET}"\naudience = "${API}"\n${more}`;
  const args = underOAuth(port, issuer, resource);
  const options = { ...withCredentials(t, api.url, table), env: { SECRET, MCP_CODEGEN_LOG: "trace" } };
  return { issuer, api, server: await startServer(t, CLI, args, options) };
}

test("two users' 10,000 calls each reach the API under their own exchanged token", async (t) => {
  const { issuer, api, server } = await exchanging(t);
  const users = [await signIn(t, server.url, "ada"), await signIn(t, server.url, "bob")];
  const started = Date.now();
  let next = 0;
  const caller = async () => {
    while (next < 10_000) {
      const { client, user } = users[next++ % 2];
      assert.deepEqual(await call(client, "me"), { me: user });
    }
  };
  await Promise.all(Array.from({ length: 16 }, caller));
  const seconds = (Date.now() - started) / 1000;
  t.diagnostic(`${issuer.state.exchanges} exchanges and ${api.seen.refused} refusals in ${seconds} s`);
  assert.ok(issuer.state.exchanges > 2 && issuer.state.exchanges <= 2 * (seconds + 1) + api.seen.refused);
  assert.ok(users.every(({ token }) => !api.seen.tokens.has(token)));
  for (const secret of [SECRET, ...users.map(({ token }) => token), ...api.seen.tokens])
    assert.ok(!server.printed.stderr.includes(secret));
});

test("a failed exchange fails the call, and neither the server's token nor the caller's is sent", async (t) => {
  const { issuer, api, server } = await exchanging(t, '[headers]\nAuthorization = "Bearer the-servers-own"');
  issuer.state.barred.add("eve");
  const { client } = await signIn(t, server.url, "eve");
  await assert.rejects(call(client, "me"), /gave no token.*invalid_grant.*Nothing was sent/);
  assert.equal(api.seen.tokens.size, 0);
  const place = withCredentials(t, api.url, `type = "token-exchange"\ntoken-url = "${issuer.url}"\nclient-id = "mcp"`);
  assert.match((await cli(["serve"], { ...place, code: 1 })).stderr, /nothing signs callers in/);
  assert.match((await cli(["call", "me"], { ...place, code: 1 })).stderr, /no signed-in caller/);
});

test("client credentials work with the real issuer, and each of two issuers signs only for itself", async (t) => {
  const port = await freePort();
  const resource = `http://127.0.0.1:${port}/mcp`;
  const [one, two, stranger] = await Promise.all([1, 2, 3].map(() => startIssuer(t, resource, 60)));
  const table = `type = "client-credentials"\ntoken-url = "${one.url}/token"\nclient-id = "mcp"
    client-secret = "${SECRET}"\nresource = "${API}"\nscopes = "read"`;
  const oauth = ["--oauth-issuer", one.url, "--oauth-issuer", two.url, "--oauth-resource", resource];
  const place = withCredentials(t, (await startApi(t, one)).url, table);
  const server = await startServer(t, CLI, ["serve", "--transport", "http", "--port", `${port}`, ...oauth], place);
  const send = async (token) => {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "me" } });
    const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
    return (await fetch(server.url, { method: "POST", headers, body })).text();
  };
  const tokenOf = async ({ url }) => {
    const body = new URLSearchParams({ grant_type: "client_credentials", resource, scope: "read" });
    const headers = { authorization: `Basic ${btoa(`mcp:${encodeURIComponent(SECRET)}`)}` };
    return (await (await fetch(`${url}/token`, { method: "POST", headers, body })).json()).access_token;
  };
  const tokens = await Promise.all([one, two, stranger].map(tokenOf));
  for (const token of tokens.slice(0, 2)) assert.match(await send(token), /me\\":\\"mcp/);
  assert.match(await send(tokens[2]), /another issuer/);
  const forged = await new SignJWT({ iss: one.url, aud: resource, sub: "x" })
    .setProtectedHeader({ alg: "ES256" })
    .setExpirationTime("1m")
    .sign(two.privateKey);
  assert.match(await send(forged), /matches no key/);
  assert.match(server.printed.stderr, new RegExp(`caller="sub:mcp"[^]*caller="iss:${two.url} sub:mcp"`));
});

/** A token endpoint that numbers its tokens, for what a real one will not do on demand. */
async function countingIssuer(t, answer = (turn) => ({ access_token: `token-number-${turn}`, expires_in: "600" })) {
  const forms = [];
  const server = http.createServer(async (request, response) => {
    const form = new URLSearchParams(await text(request));
    const fields = [...form.keys()].map((key) => [key, form.getAll(key).join(" and ")]);
    const { status, headers, ...body } = answer(forms.push(Object.fromEntries(fields)));
    setTimeout(() => response.writeHead(status ?? (body.error ? 400 : 200), headers).end(JSON.stringify(body)), 200);
  });
  const table = `token-url = "http://127.0.0.1:${await listen(t, server)}"\nclient-id = "mcp"\nclient-secret = "shh"`;
  return { forms, table };
}

test("a token is fetched once however many wait, and once more after a 401, for a mutation too", async (t) => {
  const { forms, table } = await countingIssuer(t);
  let accepted = "token-number-1";
  const api = await mock(t, ({ headers }) =>
    headers.authorization === `Bearer ${accepted}` ? OK : { status: 401, body: `no: ${headers.authorization}` },
  );
  const client = await serve(t, [], withCredentials(t, api.url, `type = "client-credentials"\n${table}`));
  const many = (tool) => Promise.all(Array.from({ length: 20 }, () => call(client, tool)));
  await many("me");
  accepted = "token-number-2";
  await many("pay");
  assert.equal(forms.length, 2);
  accepted = "none";
  const before = api.requests.length;
  await assert.rejects(call(client, "me"), (error) => /401/.test(error.message) && !/token-number/.test(error.message));
  assert.deepEqual([forms.length, api.requests.length - before], [3, 2]);
});

test("on-behalf-of sends Entra's form, and an issuer's own words are not repeated", async (t) => {
  const port = await freePort();
  const resource = `http://127.0.0.1:${port}/mcp`;
  const issuer = await startIssuer(t, resource, 60);
  const { forms, table } = await countingIssuer(t, (turn) =>
    turn === 1 ? { error: "hunter2", error_description: "hunter2" } : { access_token: "for-the-api" },
  );
  const api = await mock(t, () => OK);
  const place = withCredentials(t, api.url, `type = "on-behalf-of"\nscopes = ["api://x/.default"]\n${table}`);
  const args = underOAuth(port, issuer, resource);
  const { client, token } = await signIn(t, (await startServer(t, CLI, args, place)).url, "ada");
  await assert.rejects(call(client, "me"), (error) => /HTTP 400/.test(error.message) && !/hunter/.test(error.message));
  await call(client, "me");
  assert.deepEqual(forms[1], {
    grant_type: "urn:ietf:params:oauth:grant-type:jwt-bearer",
    assertion: token,
    requested_token_use: "on_behalf_of",
    scope: "api://x/.default",
    client_id: "mcp",
    client_secret: "shh",
  });
  assert.equal(api.requests[0].headers.authorization, "Bearer for-the-api");
});

test("an exchange that only a new sign-in can mend gets a 401 with the issuer's claims, and is logged", async (t) => {
  const port = await freePort();
  const resource = `http://127.0.0.1:${port}/mcp`;
  const issuer = await startIssuer(t, resource, 60);
  const claims = { access_token: { acrs: { essential: true, value: "c1" } } };
  const answers = [
    { error: "interaction_required", claims: JSON.stringify(claims, null, 2) },
    { error: "invalid_request" },
  ];
  const { table } = await countingIssuer(t, (turn) => answers[turn - 1] ?? { error: "invalid_client" });
  const api = await mock(t, () => OK);
  const place = withCredentials(t, api.url, `type = "token-exchange"\n${table}`);
  const server = await startServer(t, CLI, underOAuth(port, issuer, resource), place);
  const { token } = await signIn(t, server.url, "ada");
  const send = () => post(server.url, "tools/call", { name: "me" }, { authorization: `Bearer ${token}` });
  const [first, second, third] = [await send(), await send(), await send()];
  assert.deepEqual([first.status, second.status, third.status, api.requests.length], [401, 401, 200, 0]);
  assert.ok(first.challenge.includes(`error="insufficient_claims", claims="${btoa(JSON.stringify(claims))}"`));
  assert.match(second.challenge, /error="invalid_token".*resource_metadata=/);
  assert.match(third.result.content[0].text, /An operator must check/);
  assert.match(server.printed.stderr, /interaction_required[^]*invalid_request[^]*invalid_client/);
});

test("an exchange names its token types and each audience as the settings say", async (t) => {
  const port = await freePort();
  const resource = `http://127.0.0.1:${port}/mcp`;
  const [issuer, { forms, table }] = [await startIssuer(t, resource, 60), await countingIssuer(t)];
  const keys = 'subject-token-type = "jwt"\nrequested-token-type = "urn:x:own"\naudience = ["one", "two"]';
  const place = withCredentials(t, (await mock(t, () => OK)).url, `type = "token-exchange"\n${table}\n${keys}`);
  const { url } = await startServer(t, CLI, underOAuth(port, issuer, resource), place);
  await call((await signIn(t, url, "ada")).client, "me");
  const { subject_token_type: subject, requested_token_type: requested, audience } = forms[0];
  assert.deepEqual(
    [subject, requested, audience],
    ["urn:ietf:params:oauth:token-type:jwt", "urn:x:own", "one and two"],
  );
});

test("a token refused with HTTP 200 is replaced, and a mutation that may have run is not repeated", async (t) => {
  const { forms, table } = await countingIssuer(t);
  const state = { accepted: 1, refusal: {} };
  const api = await mock(t, ({ headers }) =>
    headers.authorization === `Bearer token-number-${state.accepted}` ? OK : { body: state.refusal },
  );
  const client = await serve(t, [], withCredentials(t, api.url, `type = "client-credentials"\n${table}`));
  const refusing = (code, more) => {
    Object.assign(state, {
      accepted: state.accepted + 1,
      refusal: { errors: [{ message: "No.", extensions: { code }, ...more }] },
    });
    api.requests.length = 0;
  };
  await call(client, "me");
  for (const [code, tool] of [
    ["invalid-jwt", "pay"],
    ["UNAUTHENTICATED", "me"],
  ]) {
    refusing(code);
    await call(client, tool);
    assert.deepEqual([forms.length, api.requests.length], [state.accepted, 2]);
  }
  refusing("UNAUTHENTICATED", { path: ["pay"] });
  await assert.rejects(call(client, "pay"), /not sent again, since it changes data/);
  assert.equal(api.requests.length, 1);
  await call(client, "pay");
  refusing("BAD_USER_INPUT");
  await assert.rejects(call(client, "me"));
  assert.equal(forms.length, state.accepted - 1);
});

test("a lifetime with a fraction counts", async (t) => {
  const { forms, table } = await countingIssuer(t, () => ({ access_token: "a-short-one", expires_in: 0.25 }));
  const client = await serve(
    t,
    [],
    withCredentials(t, (await mock(t, () => OK)).url, `type = "client-credentials"\n${table}`),
  );
  for (const tool of ["me", "me"]) await call(client, tool);
  assert.equal(forms.length, 2);
});

test("neither an API that refuses every token nor an issuer's rate limit makes each call ask the issuer", async (t) => {
  const limited = () => ({ status: 429, headers: { "retry-after": "300" }, error: "temporarily_unavailable" });
  const api = await mock(t, () => ({ status: 401, body: "No." }));
  for (const [answer, most] of [
    [undefined, 8],
    [limited, 1],
  ]) {
    const { forms, table } = await countingIssuer(t, answer);
    const client = await serve(t, [], withCredentials(t, api.url, `type = "client-credentials"\n${table}`));
    for (let turn = 0; turn < 30; turn++) await assert.rejects(call(client, "me"), /HTTP 4(01|29)/);
    assert.ok(forms.length >= 1 && forms.length <= most, `${forms.length} tokens`);
  }
});

test("a token file is read as it rotates, and a missing one sends nothing", async (t) => {
  const api = await mock(t, () => OK);
  const place = withCredentials(t, api.url, 'type = "token-file"\npath = "token"\nheader = "X-Key"');
  const client = await serve(t, [], place);
  await assert.rejects(call(client, "me"), /cannot be read from token.*Nothing was sent/);
  for (const token of ["one", "two"]) {
    fs.writeFileSync(path.join(place.cwd, "token"), `${token}\n`);
    await call(client, "me");
  }
  assert.deepEqual(
    api.requests.map(({ headers }) => headers["x-key"]),
    ["one", "two"],
  );
  const stray = withCredentials(t, api.url, 'type = "token-file"\npath = "token"\nregion = "x"');
  assert.match((await cli(["call", "me"], { ...stray, code: 1 })).stderr, /does not read `region`/);
});

test("a client certificate is shown to an API that asks for one", async (t) => {
  const place = project(t, SCHEMA, OPERATIONS);
  const openssl = (line) =>
    execFileSync("openssl", `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 ${line}`.split(" "), {
      ...place,
      stdio: "pipe",
    });
  const leaf = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:false -addext subjectAltName=IP:127.0.0.1";
  openssl("-keyout ca.key -out ca.pem -subj /CN=test-ca");
  for (const name of ["api", "mcp"]) openssl(`-keyout ${name}.key -out ${name}.pem -subj /CN=${name} ${leaf}`);
  const [key, cert, ca] = ["api.key", "api.pem", "ca.pem"].map((name) => fs.readFileSync(path.join(place.cwd, name)));
  const server = https.createServer({ key, cert, ca, requestCert: true }, (request, response) =>
    response.end(JSON.stringify({ data: { me: request.socket.getPeerCertificate().subject.CN } })),
  );
  const args = ["call", "me", "--endpoint", `https://127.0.0.1:${await listen(t, server)}`, "--ca-file", "ca.pem"];
  const shown = [...args, "--client-certificate", "mcp.pem"];
  assert.equal((await cli([...shown, "--client-key", "mcp.key"], place)).stdout, '{"me":"mcp"}\n');
  await cli(args, { ...place, code: 1 });
  assert.match((await cli(shown, { ...place, code: 1 })).stderr, /certificate and its unencrypted key/);
});
