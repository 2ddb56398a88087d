// Our manifest, unedited, on gateways that we did not write.

import assert from "node:assert/strict";
import path from "node:path";
import test from "node:test";

import { ApolloServer } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";
import { usePersistedOperations } from "@graphql-yoga/plugin-persisted-operations";

import { OPERATIONS, TYPE_DEFS, library, startYoga } from "../servers/library.js";
import { call, serve } from "../support/clients.js";
import { ROOT, cli, folder, freePort, launch, until } from "../support/processes.js";
import { generate } from "../support/projects.js";

const UNREGISTERED = `
  query Unregistered @mcpTool { again: loans }
  mutation UnregisteredLend @mcpTool { again: lend }`;

async function releases(t) {
  const root = folder(t, { "schema.graphql": TYPE_DEFS, "now.graphql": OPERATIONS, "next.graphql": OPERATIONS + UNREGISTERED });
  const args = (name) => ["--schema", path.join(root, "schema.graphql"), "--operations", path.join(root, `${name}.graphql`)];
  return { now: await generate(t, args("now")), next: await generate(t, args("next")), args: args("next") };
}

async function startHive(t, manifestFolder) {
  const upstream = await startYoga(t);
  const config = `
    import fs from "node:fs";
    const documents = new Map(Object.entries(JSON.parse(fs.readFileSync(${JSON.stringify(path.join(manifestFolder, "persisted-documents.json"))}))));
    export const gatewayConfig = { persistedDocuments: { getPersistedOperation: (id) => documents.get(id) ?? null } };`;
  const [cwd, port] = [folder(t, { "gateway.config.mjs": config }), await freePort()];
  const bin = path.join(ROOT, "interop/node_modules/.bin/hive-gateway");
  const gateway = launch(process.execPath, [bin, "proxy", upstream.url, "--host", "127.0.0.1", "--port", `${port}`, "--fork", "1"], { cwd });
  t.after(() => (gateway.child.kill("SIGKILL"), gateway.ended));
  await until(() => JSON.stringify(gateway.printed), () => fetch(`http://127.0.0.1:${port}/healthcheck`).catch(() => false));
  return { state: upstream.state, url: `http://127.0.0.1:${port}/graphql` };
}

const GATEWAYS = {
  "GraphQL Yoga": [["extension"], (t, now) => startYoga(t, [usePersistedOperations({ getPersistedOperation: (id) => now.documents[id] ?? null })])],
  "Hive Gateway": [["extension", "document-id"], (t, now) => startHive(t, now.out)],
};

for (const [name, [modes, start]] of Object.entries(GATEWAYS)) {
  test(`${name} runs what is registered and nothing else`, async (t) => {
    const { now, next, args } = await releases(t);
    const { url, state } = await start(t, now);

    for (const mode of modes) {
      const verify = ["verify", "--endpoint", url, "--send", mode];
      assert.match((await cli([...verify, now.out])).stdout, /5 registered, 0 not registered, 0 unknown\nfree-form queries: refused/);
      const { stdout } = await cli([...verify, next.out], { code: 1 });
      assert.match(stdout, /not registered +query Unregistered .*not registered +mutation UnregisteredLend .*5 registered, 2 not registered, 0 unknown/s);
    }
    assert.equal(state.readers.length, 0, "verify ran no mutation");

    for (const [round, mode] of modes.entries()) {
      const client = await serve(t, [...args, "--endpoint", url, "--send", mode]);
      assert.deepEqual(await call(client, "lend"), { lend: round + 1 });
      assert.deepEqual(await call(client, "loans"), { loans: round + 1 });
      await assert.rejects(call(client, "unregistered_lend"), /not registered.*id [0-9a-f]{64}/);
    }
    await assert.rejects(call(await serve(t, [...args, "--endpoint", url, "--send", "query"]), "lend"), /not registered.*PersistedQueryOnly/);
    assert.equal(state.readers.length, modes.length);
  });
}

test("verify tells that a gateway which also takes free-form queries enforces nothing", async (t) => {
  const { now } = await releases(t);
  const getPersistedOperation = (id) => now.documents[id] ?? null;
  const { url, state } = await startYoga(t, [usePersistedOperations({ getPersistedOperation, allowArbitraryOperations: true })]);
  for (const mode of ["extension", "query"]) {
    assert.match((await cli(["verify", "--endpoint", url, "--send", mode, now.out], { code: 1 })).stdout, /5 registered.*\nfree-form queries: ACCEPTED/);
  }
  assert.match((await cli(["verify", "--endpoint", url, "--send", "document-id", now.out], { code: 1 })).stdout, /0 registered, 0 not registered, 5 unknown/);
  assert.equal(state.readers.length, 0);
});

test("Apollo Server learns each document by APQ, and runs a mutation once", async (t) => {
  const { args, now } = await releases(t);
  const { state, resolvers } = library();
  const withText = [];
  const server = new ApolloServer({ typeDefs: TYPE_DEFS, resolvers, stopOnTerminationSignals: false });
  const context = async ({ req }) => (withText.push("query" in (req.body ?? {})), {});
  const { url } = await startStandaloneServer(server, { listen: { host: "127.0.0.1", port: 0 }, context });
  t.after(() => server.stop());
  const client = await serve(t, [...args, "--endpoint", url, "--send", "apq"]);
  assert.deepEqual([await call(client, "lend"), await call(client, "lend"), await call(client, "loans")], [{ lend: 1 }, { lend: 2 }, { loans: 2 }]);
  assert.deepEqual(withText, [false, true, false, false, true]);
  assert.match((await cli(["verify", "--endpoint", url, "--send", "apq", now.out], { code: 1 })).stdout, /2 registered, 3 not registered.*\n.*ACCEPTED/);
  assert.equal(state.readers.length, 2);
});
