// Confirmation: the person is asked, and only their own fresh answer runs the call.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import * as v2 from "@modelcontextprotocol/client";
import * as v2Stdio from "@modelcontextprotocol/client/stdio";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { ElicitRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { SignJWT, exportJWK, generateKeyPair } from "jose";

import { generated, mock, project } from "../support/apis.js";
import { call, connect, serve } from "../support/clients.js";
import { CLI, cli, serveHttp, until } from "../support/processes.js";

const SCHEMA = "type Query { read: Int } type Mutation { drop(id: ID!, note: String, hard: Boolean): Int, add: Int }";
const OPERATIONS = `
  mutation Drop($id: ID!, $note: String, $hard: Boolean = true) @mcpTool(description: "D.", confirm: true) {
    drop(id: $id, note: $note, hard: $hard) }
  mutation Wipe @mcpTool(description: "W.") { drop(id: 0) }
  mutation Add @mcpTool(description: "A.", destructive: false) { add }
  query Read @mcpTool(description: "R.") { read }`;
const YES = { action: "accept", content: { confirm: true } };
const env = { MCP_CODEGEN_CONFIRM_KEY: "k".repeat(32) };
const info = { name: "interop", version: "1" };
const asks = { capabilities: { elicitation: {} } };

async function setUp(t) {
  const api = await mock(t, () => ({ body: { data: { done: 1 } } }));
  return { api, ...project(t, SCHEMA, OPERATIONS, `endpoint = "${api.url}"`) };
}

/** A client whose person answers as `person.answer` says. */
async function asking(t, kind, { cwd }, args = []) {
  const person = { answer: YES, shown: [] };
  const answer = ({ params }) => (person.shown.push(params.message), person.answer);
  const command = { command: CLI, args: ["serve", ...args], cwd, stderr: "ignore" };
  let [client, transport, replicas] = [new Client(info, asks), new StdioClientTransport(command), []];
  if (kind === "2025-11-25 on stdio") client.setRequestHandler(ElicitRequestSchema, answer);
  else {
    client = new v2.Client(info, { ...asks, versionNegotiation: { mode: { pin: "2026-07-28" } } });
    client.setRequestHandler("elicitation/create", answer);
    transport = new v2Stdio.StdioClientTransport(command);
  }
  if (kind.includes("replicas")) {
    replicas = await Promise.all([1, 2].map(() => serveHttp(t, args, { cwd, env })));
    const fetchFromEither = (_, init) => fetch(replicas[Number(/requestState/.test(init.body))].url, init);
    transport = new v2.StreamableHTTPClientTransport(new URL(replicas[0].url), { fetch: fetchFromEither });
  }
  t.after(() => client.close());
  await client.connect(transport);
  return { client, person, replicas };
}

for (const kind of ["2025-11-25 on stdio", "2026-07-28 on stdio", "2026-07-28 on two replicas"]) {
  test(`the official client accepts and declines: ${kind}`, async (t) => {
    const place = await setUp(t);
    const { client, person, replicas } = await asking(t, kind, place);
    assert.deepEqual(await call(client, "drop", { id: 7, note: "a\nid: 8\u202e" }), { done: 1 });
    const shown = 'The assistant wants to run drop with:\n\nid: "7"\nnote: "a\\nid: 8\\u{202e}"\nhard: true (default)';
    assert.deepEqual(person.shown, [shown]);
    for (const answer of [
      { action: "decline" },
      { action: "cancel" },
      { action: "accept", content: { confirm: false } },
    ]) {
      person.answer = answer;
      await assert.rejects(call(client, "drop", { id: 7 }), /(declined|no answer).*nothing was sent/);
    }
    await assert.rejects(call(client, "drop", { id: 7, confirm: true }), /unknown argument/);
    assert.deepEqual([place.api.requests.length, person.shown.length], [1, 4]);
    if (replicas.length === 0) return;
    assert.match(replicas[0].printed.stderr, /outcome="input_required".*confirmation="asked"/);
    assert.match(replicas[1].printed.stderr, /confirmation="accepted"[^]*confirmation="declined"/);
  });
}

test("--confirm picks tools by their hints or their kind, and holds through run_write_tool", async (t) => {
  for (const [which, expected] of [
    ["destructive", ["wipe"]],
    ["mutations", ["wipe", "add"]],
  ]) {
    const place = await setUp(t);
    const { client, person } = await asking(t, "2026-07-28 on stdio", place, ["--confirm", which, "--tool-search"]);
    for (const name of ["wipe", "add"]) await call(client, "run_write_tool", { name });
    await call(client, "run_read_tool", { name: "read" });
    assert.deepEqual(
      person.shown,
      expected.map((name) => `The assistant wants to run ${name}.`),
    );
    person.answer = { action: "decline" };
    await assert.rejects(call(client, "run_write_tool", { name: "drop", arguments: { id: 1 } }), /declined/);
    assert.equal(place.api.requests.length, 3);
  }
});

test("a client that cannot ask is told so, and nothing runs", async (t) => {
  const { api, cwd } = await setUp(t);
  await assert.rejects(call(await serve(t, [], { cwd }), "drop", { id: 1 }), /cannot ask.*form elicitation/);
  const server = await serveHttp(t, [], { cwd });
  assert.match(server.printed.stderr, /MCP_CODEGEN_CONFIRM_KEY is not set/);
  const old = await connect(t, new StreamableHTTPClientTransport(new URL(server.url)));
  await assert.rejects(call(old, "drop", { id: 1 }), /2026-07-28/);
  assert.match((await cli(["call", "drop", '{"id":1}'], { cwd, code: 1 })).stderr, /--yes/);
  assert.equal(api.requests.length, 0);
  await cli(["call", "drop", '{"id":1}', "--yes"], { cwd });
  assert.match((await cli(["serve"], { cwd, env: { MCP_CODEGEN_CONFIRM_KEY: "short" }, code: 1 })).stderr, /32 bytes/);
});

test("an altered, expired, replayed or other caller's state runs nothing", async (t) => {
  const { api, cwd } = await setUp(t);
  const { privateKey, publicKey } = await generateKeyPair("ES256");
  const keys = [await exportJWK(publicKey)];
  const issuer = await mock(t, () => ({ body: { keys } }));
  const aud = "https://mcp.example.com/mcp";
  const oauth = [
    "--oauth-issuer",
    issuer.url,
    "--oauth-jwks-url",
    issuer.url,
    "--oauth-resource",
    aud,
    "--confirm",
    "mutations",
  ];
  const [one, brief, otherKey] = await Promise.all([
    serveHttp(t, oauth, { cwd, env }),
    serveHttp(t, [...oauth, "--confirm-ttl", "1"], { cwd, env }),
    serveHttp(t, oauth, { cwd }),
  ]);
  const send = async ({ url }, sub, params) => {
    const token = await new SignJWT({ iss: issuer.url, aud, sub })
      .setProtectedHeader({ alg: "ES256" })
      .setExpirationTime("1m")
      .sign(privateKey);
    const _meta = {
      "io.modelcontextprotocol/protocolVersion": "2026-07-28",
      "io.modelcontextprotocol/clientInfo": info,
      "io.modelcontextprotocol/clientCapabilities": asks.capabilities,
    };
    const headers = {
      authorization: `Bearer ${token}`,
      "content-type": "application/json",
      "mcp-protocol-version": "2026-07-28",
      "mcp-method": "tools/call",
      "mcp-name": params.name,
    };
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { ...params, _meta } });
    return (await (await fetch(url, { method: "POST", headers, body })).json()).result;
  };
  const answered = async (server, first = { name: "drop", arguments: { id: 1 } }) => {
    const { requestState, inputRequests } = await send(server, "ada", first);
    return { ...first, requestState, inputResponses: { [Object.keys(inputRequests)[0]]: YES } };
  };
  const [good, late] = [await answered(one), await answered(brief)];
  await sleep(1200);
  const flipped = good.requestState.replace(/\.(.)/, (_, first) => (first === "A" ? ".B" : ".A"));
  for (const [server, sub, params, why] of [
    [one, "bob", good, /not for this caller/],
    [one, "ada", { ...good, arguments: { id: 2 } }, /not for this caller/],
    [one, "ada", { ...(await answered(one, { name: "add" })), name: "wipe" }, /not for this caller/],
    [one, "ada", { ...good, requestState: flipped }, /not for this caller/],
    [otherKey, "ada", good, /another key/],
    [one, "ada", late, /expired/],
  ])
    assert.match((await send(server, sub, params)).content[0].text, why);
  for (const half of [{ requestState: undefined }, { inputResponses: undefined }])
    assert.equal((await send(one, "ada", { ...good, ...half })).resultType, "input_required");
  assert.equal(api.requests.length, 0);
  const results = await Promise.all([1, 2, 3].map(() => send(one, "ada", good)));
  assert.deepEqual(
    [results.filter(({ content }) => /has been used/.test(content[0].text)).length, api.requests.length],
    [2, 1],
  );
});

test("diff shows a confirmation that was removed", async (t) => {
  const place = await setUp(t);
  await generated({ cwd: place.cwd });
  fs.writeFileSync(path.join(place.cwd, "operations.graphql"), OPERATIONS.replace("confirm: true", ""));
  await cli(["generate", "--out", "new"], { cwd: place.cwd });
  assert.match((await cli(["diff", "out", "new"], { cwd: place.cwd })).stdout, /no longer asks for confirmation/);
});

async function olderClient(t, transport, answer) {
  const client = new Client(info, asks);
  client.setRequestHandler(ElicitRequestSchema, answer);
  t.after(() => client.close());
  await client.connect(transport);
  return client;
}

for (const way of ["stdio", "a session"]) {
  const start = async (t, place, answer) => {
    const command = { command: CLI, args: ["serve"], cwd: place.cwd, stderr: "ignore" };
    const url = way === "stdio" ? undefined : new URL((await serveHttp(t, ["--sessions"], place)).url);
    return olderClient(t, url ? new StreamableHTTPClientTransport(url) : new StdioClientTransport(command), answer);
  };

  test(`on ${way}, an older client is asked, and an accepted form without an answer runs nothing`, async (t) => {
    const [place, answers] = [await setUp(t), [{ action: "accept" }, YES]];
    const client = await start(t, place, () => answers.shift());
    await assert.rejects(call(client, "drop", { id: 1 }), /accepted the form for `drop` without the user's answer/);
    assert.equal(place.api.requests.length, 0);
    assert.deepEqual(await call(client, "drop", { id: 1 }), { done: 1 });
  });

  test(`on ${way}, the form of a cancelled call is withdrawn`, async (t) => {
    const [place, cancel, forms] = [await setUp(t), new AbortController(), []];
    // The official client overlooks the cancellation of a request whose id is 0, so that one is declined.
    const client = await start(t, place, (_, { signal }) => {
      if (forms.push(signal) === 1) return { action: "decline" };
      cancel.abort();
      return new Promise(() => {});
    });
    await assert.rejects(call(client, "drop", { id: 1 }), /declined/);
    await assert.rejects(client.callTool({ name: "drop", arguments: { id: 1 } }, undefined, { signal: cancel.signal }));
    await until(
      () => "the form to be withdrawn",
      () => forms[1].aborted,
    );
    assert.equal(place.api.requests.length, 0);
  });
}
