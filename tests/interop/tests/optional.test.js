// Optional parts: off by default, asked for by path, and all under one id.

import assert from "node:assert/strict";
import http from "node:http";
import test from "node:test";

import { usePersistedOperations } from "@graphql-yoga/plugin-persisted-operations";
import { createSchema, createYoga } from "graphql-yoga";

import { generated, project } from "../support/apis.js";
import { answer, call, callText, serve } from "../support/clients.js";
import { cli, listen } from "../support/processes.js";
import { readJson } from "../support/projects.js";
import { tokensOf } from "../support/tokens.js";

const WIDE = Array.from({ length: 300 }, (_, index) => `detail${index}`);
const SCHEMA = `
  type Person { name: String, mail: String, passwordHash: String, ${WIDE.map((name) => `${name}: Int`).join(" ")} }
  type Row { id: ID!, note: String!, rank: Int, owner: Person }
  type Rows { nodes: [Row!]! } type Query { rows: Rows! }`;
const ROW = { id: "1", note: "A note.", rank: 3, owner: { name: "Ada", mail: "ada@example.com", detail299: 7 } };
const OPERATIONS = `
  query Rows($ranked: Boolean = true) @mcpTool(description: "Rows.", selectable: true) {
    rows { nodes { id note @mcpOptional rank @include(if: $ranked) @mcpOptional ...Owner @mcpOptional } } }
  fragment Owner on Row { owner { name mail @mcpOptional } }`;

/** A client whose server sends only ids, to a Yoga that runs nothing but the manifest's documents. */
async function start(t, place, ...args) {
  await generated(place);
  const manifest = readJson(place.cwd, "out/persisted-documents.json");
  const plugins = [usePersistedOperations({ getPersistedOperation: (id) => manifest[id] })];
  const schema = createSchema({ typeDefs: SCHEMA, resolvers: { Query: { rows: () => ({ nodes: [ROW] }) } } });
  const port = await listen(t, http.createServer(createYoga({ schema, plugins, logging: false })));
  const client = await serve(
    t,
    ["--endpoint", `http://127.0.0.1:${port}/graphql`, "--send", "extension", ...args],
    place,
  );
  return Object.assign(client, { manifest });
}

const row = async (client, args, tool = "rows") => (await call(client, tool, args)).rows.nodes[0];

test("each subset of the parts runs under one id, where persisted documents are enforced", async (t) => {
  const client = await start(t, project(t, SCHEMA, OPERATIONS), "--output-schemas");
  assert.equal(Object.keys(client.manifest).length, 1);
  // The client now checks each result against the output schema.
  await client.listTools();
  const parts = { note: { note: ROW.note }, rank: { rank: 3 }, owner: { owner: { name: "Ada" } } };
  parts["owner.mail"] = { owner: { name: "Ada", mail: ROW.owner.mail } };
  for (let subset = 0; subset < 16; subset++) {
    const asked = Object.keys(parts).filter((_, index) => subset & (1 << index));
    const expected = Object.assign({ id: "1" }, ...asked.map((path) => parts[path]));
    assert.deepEqual(await row(client, { include: asked.map((path) => `rows.nodes.${path}`) }), expected);
  }
  assert.deepEqual(await row(client, { include: ["rank"], ranked: false }), { id: "1" });
});

test("selecting an optional part includes it, and an included part is not trimmed away", async (t) => {
  const client = await start(t, project(t, SCHEMA, OPERATIONS));
  assert.deepEqual(await row(client, { select: ["rows.nodes.owner.mail"] }), { owner: { mail: ROW.owner.mail } });
  assert.deepEqual(await row(client, { select: ["rows.nodes.id"], include: ["note"] }), { id: "1", note: ROW.note });
  assert.deepEqual(await row(client, { select: ["owner.mail"] }), { owner: { mail: ROW.owner.mail } });
  const { include, select } = (await client.listTools()).tools[0].inputSchema.properties;
  assert.match(include.description, /\nrows.nodes\{note rank owner\{mail\}\}$/);
  assert.match(select.description, /\nrows.nodes\{id note rank owner\{name mail\}\}$/);
  assert.deepEqual(select.items, { type: "string" });
});

test("a wrong path is refused with the keys that exist, and a switch cannot be passed", async (t) => {
  const client = await start(t, project(t, SCHEMA, OPERATIONS));
  const refusal = async (args) => (await answer(client, "rows", args)).text;
  assert.match(
    await refusal({ include: ["rows.nodes.owner.mial"] }),
    /include\[0\]: `rows.nodes.owner` has no "mial". Did you mean `mail`/,
  );
  assert.match(await refusal({ with_note: true }), /with_note: unknown argument/);
});

test("the config marks a path through a fragment, and leaves others that spread it alone", async (t) => {
  const operations = `fragment R on Row { id note }
    query Rows @mcpTool(description: "R.") { rows { nodes { ...R } } }
    query Other @mcpTool(description: "O.") { rows { nodes { ...R } } }`;
  const [plain, marked] = ["", '[tools.Rows]\noptional = ["rows.nodes.note"]'].map((config) =>
    project(t, SCHEMA, operations, config),
  );
  const client = await start(t, marked);
  assert.deepEqual(
    [await row(client, {}), await row(client, { include: ["note"] })],
    [{ id: "1" }, { id: "1", note: ROW.note }],
  );
  assert.ok(client.manifest[(await generated(plain)).tools.find((tool) => tool.name === "other").documentId]);
  const { stdout } = await cli(["diff", `${plain.cwd}/out`, `${marked.cwd}/out`], { code: 1 });
  assert.match(stdout, /rows: result field `rows.nodes.note` now comes only if it is included/);
  const back = await cli(["diff", `${marked.cwd}/out`, `${plain.cwd}/out`], { code: 1 });
  assert.match(back.stdout, /rows: result field `rows.nodes.note` now comes without being included/);
});

test("a large tree keeps to the budget, describe_input gives the rest, and lint sees what is optional", async (t) => {
  const fields = ["passwordHash", ...WIDE].map((name) => `${name} @mcpOptional`).join(" ");
  const place = project(
    t,
    SCHEMA,
    `query Rows @mcpTool(description: "R.") { rows { nodes { owner @mcpOptional { name ${fields} } } } }`,
  );
  const client = await start(t, place);
  const tool = (await client.listTools()).tools.find(({ name }) => name === "rows");
  assert.ok(tokensOf(tool) <= 1000 && tool.inputSchema.properties.include.description.includes("owner{…}"));
  assert.match(
    await callText(client, "describe_input", { type: "rows.include.owner" }),
    /gives name, and on request: passwordHash detail0 /,
  );
  const path = await callText(client, "describe_input", { type: "rows.include", filter: "299" });
  assert.deepEqual(await row(client, { include: [path] }), { owner: { name: "Ada", detail299: 7 } });
  assert.match((await cli(["lint", "--message-format", "json"], place)).stdout, /secret-field/);
});

test("describe_input opens a cut tree of select, for a tool with no optional part too", async (t) => {
  const operation = `query Rows @mcpTool(description: "R.", selectable: true)
    { rows { nodes { id owner { ${WIDE.join(" ")} } } } }`;
  const client = await start(t, project(t, SCHEMA, operation));
  const { select } = (await client.listTools()).tools.find(({ name }) => name === "rows").inputSchema.properties;
  assert.match(select.description, /describe_input opens a …, as rows.select.PATH/);
  const described = (args) => callText(client, "describe_input", args);
  assert.match(await described({ type: "rows.select.owner" }), /^rows.nodes.owner has: detail0 detail1 /);
  assert.equal(await described({ type: "rows.select", filter: "299" }), "rows.nodes.owner.detail299");
  assert.deepEqual(await row(client, { select: ["owner.detail299"] }), { owner: { detail299: 7 } });
});
