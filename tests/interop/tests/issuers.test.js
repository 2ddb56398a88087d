// Tokens and keys as real issuers shape them.

import assert from "node:assert/strict";
import crypto from "node:crypto";
import test from "node:test";

import { mock, project } from "../support/apis.js";
import { serveHttp } from "../support/processes.js";

const RESOURCE = "https://mcp.example.com/mcp";
const { privateKey, publicKey } = crypto.generateKeyPairSync("rsa", { modulusLength: 2048 });
const KEY = { ...publicKey.export({ format: "jwk" }), kid: "one" };
const encoded = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");

/** A server with one tool, which needs the scope `mcp.read`. */
async function guarded(t, args, keys = () => ({ body: { keys: [KEY] } })) {
  const issuer = await mock(t, ({ url }) =>
    url.pathname.startsWith("/keys") ? keys(url) : { body: { data: { f: 1 } } },
  );
  const place = project(t, "type Query { f: Int }", 'query Q @mcpTool(scopes: "mcp.read") { f }');
  const oauth = ["--oauth-issuer", issuer.url, "--oauth-resource", RESOURCE, "--oauth-jwks-url", `${issuer.url}/keys`];
  const { url } = await serveHttp(t, ["--endpoint", issuer.url, ...oauth, ...args], place);
  const send = (claims, header) => {
    const all = { iss: issuer.url, aud: RESOURCE, sub: "ada", exp: Math.floor(Date.now() / 1000) + 600, ...claims };
    const signed = `${encoded({ alg: "RS256", kid: "one", ...header })}.${encoded(all)}`;
    const token = `${signed}.${crypto.sign("sha256", Buffer.from(signed), privateKey).toString("base64url")}`;
    const headers = { "content-type": "application/json", accept: "application/json, text/event-stream" };
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "q" } });
    return fetch(url, {
      method: "POST",
      headers: claims ? { ...headers, authorization: `Bearer ${token}` } : headers,
      body,
    });
  };
  return { url, issuer: issuer.url, send, status: async (claims, header) => (await send(claims, header)).status };
}

test("the scopes to ask for are a setting, as Entra needs, and each challenge names them", async (t) => {
  const { url, send, status } = await guarded(t, [
    "--oauth-scope",
    "api://app/mcp.read",
    "--oauth-scope",
    "offline_access",
  ]);
  const metadata = await (await fetch(new URL("/.well-known/oauth-protected-resource/mcp", url))).json();
  assert.deepEqual(metadata.scopes_supported, ["api://app/mcp.read", "offline_access"]);
  assert.match((await send()).headers.get("www-authenticate"), /scope="api:\/\/app\/mcp.read offline_access"/);
  assert.match(
    (await send({ scp: "other" })).headers.get("www-authenticate"),
    /insufficient_scope", scope="api:\/\/app\/mcp.read"/,
  );
  assert.equal(await status({ scp: "mcp.read" }), 200);
});

test("the claims that hold scopes are a setting", async (t) => {
  const { status } = await guarded(t, ["--oauth-scope-claim", "roles,permissions,realm_access.roles"]);
  const granted = ["mcp.read"];
  for (const claims of [{ roles: granted }, { permissions: granted }, { realm_access: { roles: granted } }])
    assert.equal(await status(claims), 200);
  assert.deepEqual(
    [await status({ scope: "mcp.read" }), await (await guarded(t, [])).status({ roles: granted })],
    [403, 403],
  );
});

test("Cognito's access token is let in by its client, and an ID token never is", async (t) => {
  const access = { aud: undefined, client_id: "app", token_use: "access", scope: "mcp.read" };
  const byAudience = await guarded(t, ["--oauth-audience", "app"]);
  for (const [claims, header] of [
    [{ token_use: "id" }],
    [{ typ: "ID" }],
    [{ typ: "Refresh" }],
    [{}, { typ: "id_token+jwt" }],
  ]) {
    assert.equal(
      await byAudience.status({ aud: "app", scope: "mcp.read", ...claims }, header),
      401,
      JSON.stringify(claims),
    );
  }
  assert.deepEqual(
    [await byAudience.status(access), await byAudience.status({ aud: "app", scope: "mcp.read", typ: "Bearer" })],
    [200, 200],
  );
  const { status } = await guarded(t, ["--oauth-client-id", "app"]);
  assert.equal(await status(access), 200);
  for (const change of [{ client_id: "other" }, { aud: "elsewhere" }, { aud: ["elsewhere", 7] }, { token_use: "id" }]) {
    assert.equal(await status({ ...access, ...change }), 401, JSON.stringify(change));
  }
});

test("keys are read as issuers write them, and an algorithm that we lack is named", async (t) => {
  const signed = Buffer.concat([Buffer.of(0), Buffer.from(KEY.n, "base64url")]);
  const moved = (status, location) => (url) =>
    url.pathname === "/keys" ? { status, headers: { location }, body: "" } : { body: { keys: [KEY] } };
  const elsewhere = await mock(t, () => ({ body: { keys: [KEY] } }));
  for (const [keys, status] of [
    ...["base64url", "base64"].map((encoding) => [
      () => ({ body: { keys: [{ ...KEY, n: signed.toString(encoding) }] } }),
      200,
    ]),
    [moved(301, "/keys/new"), 200],
    [moved(302, "/keys/new"), 200],
    [moved(302, elsewhere.url), 503],
  ]) {
    assert.equal(await (await guarded(t, [], keys)).status({ scope: "mcp.read" }), status);
  }
  assert.match(
    await (await (await guarded(t, [])).send({}, { alg: "ES512" })).text(),
    /"ES512", which is not supported/,
  );
});

test("a final slash on a bare host or on the issuer changes nothing, and several audiences may be named", async (t) => {
  const { status, issuer } = await guarded(t, ["--oauth-audience", "https://mcp.example.com"]);
  const scope = "mcp.read";
  assert.equal(await status({ scope, aud: "https://mcp.example.com/" }), 200);
  assert.equal(await status({ scope, aud: "https://mcp.example.com", iss: `${issuer}/` }), 200);
  assert.equal(await status({ scope, aud: "https://mcp.example.com", iss: `${issuer}/x` }), 401);
  const two = await guarded(t, ["--oauth-audience", RESOURCE, "--oauth-audience", "app"]);
  for (const [aud, expected] of [
    [RESOURCE, 200],
    [["x", "app"], 200],
    [`${RESOURCE}/`, 401],
    ["app/", 401],
  ])
    assert.equal(await two.status({ scope, aud }), expected, `${aud}`);
});
