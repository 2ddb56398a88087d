// Our manifest, unedited, on gateways that we did not write.

import assert from "node:assert/strict";
import test from "node:test";

import { ApolloServer } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";
import { usePersistedOperations } from "@graphql-yoga/plugin-persisted-operations";

import { TYPE_DEFS, library, startYoga } from "../servers/library.js";
import { call, serve } from "../support/clients.js";
import { releases, runsOnlyWhatIsRegistered } from "../support/gateways.js";
import { cli } from "../support/processes.js";

test("GraphQL Yoga runs what is registered and nothing else", (t) =>
  runsOnlyWhatIsRegistered(t, ["extension"], (t, now) =>
    startYoga(t, [usePersistedOperations({ getPersistedOperation: (id) => now.documents[id] ?? null })]),
  ));

test("verify tells that a gateway which also takes free-form queries enforces nothing", async (t) => {
  const { now } = await releases(t);
  const getPersistedOperation = (id) => now.documents[id] ?? null;
  const { url, state } = await startYoga(t, [
    usePersistedOperations({ getPersistedOperation, allowArbitraryOperations: true }),
  ]);
  for (const mode of ["extension", "query"]) {
    assert.match(
      (await cli(["verify", "--endpoint", url, "--send", mode, now.out], { code: 1 })).stdout,
      /5 registered.*\nfree-form queries: ACCEPTED/,
    );
  }
  assert.match(
    (await cli(["verify", "--endpoint", url, "--send", "document-id", now.out], { code: 1 })).stdout,
    /0 registered, 0 not registered, 5 unknown/,
  );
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
  assert.deepEqual(
    [await call(client, "lend"), await call(client, "lend"), await call(client, "loans")],
    [{ lend: 1 }, { lend: 2 }, { loans: 2 }],
  );
  assert.deepEqual(withText, [false, true, false, false, true]);
  assert.match(
    (await cli(["verify", "--endpoint", url, "--send", "apq", now.out], { code: 1 })).stdout,
    /2 registered, 3 not registered.*\n.*ACCEPTED/,
  );
  assert.equal(state.readers.length, 2);
});
