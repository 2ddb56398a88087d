// Values as real clients send them, and scalars as real servers take them.

import assert from "node:assert/strict";
import test from "node:test";

import { generated, project, reflecting } from "../support/apis.js";
import { call, serve } from "../support/clients.js";
import { startPostGraphile } from "../support/postgres.js";

/** A project whose one tool, `q`, takes these variables. */
function taking(t, types, declarations = "", config = "") {
  const each = (write) => Object.entries(types).map(write).join(" ");
  const schema = `type Query { f(${each(([name, type]) => `${name}: ${type}`)}): Int } ${declarations}`;
  const variables = each(([name, type]) => `$${name}: ${type.split("=")[0]}`);
  return project(
    t,
    schema,
    `query Q(${variables}) @mcpTool(description: "Q.") { f(${each(([name]) => `${name}: $${name}`)}) }`,
    config,
  );
}

/** What is advertised for each scalar, given by its declaration. */
async function advertised(t, declarations) {
  const names = declarations.map((text) => text.match(/scalar (\w+)/)[1]);
  const { tools } = await generated(
    taking(t, Object.fromEntries(names.map((name) => [name, name])), declarations.join("\n")),
  );
  return names.map((name) => tools[0].inputSchema.properties[name]);
}

test("a list that arrives as JSON text is that list, and other text is one item", async (t) => {
  const client = await reflecting(
    t,
    taking(t, { ids: "[ID!]", tags: "[String!]", keys: "[UUID!]", grid: "[[String]]" }, "scalar UUID"),
  );
  for (const [name, given, sent] of [
    ["ids", '["1",2]', ["1", "2"]],
    ["tags", ' ["a", "b"]', ["a", "b"]],
    ["tags", "[]", []],
    ["keys", '["a"]', ["a"]],
    ["grid", '[["a"],[null]]', [["a"], [null]]],
    ...["[1,2]", "[bug]", '["a",null]', '{"a":1}', "a,b"].map((text) => ["tags", text, [text]]),
  ]) {
    assert.deepEqual(await call(client, "q", { [name]: given }), { [name]: sent }, given);
  }
});

test("JSON text for a scalar that is advertised as an object is that object", async (t) => {
  const client = await reflecting(
    t,
    taking(t, { a: "JSON", b: "jsonb", c: "AppConfig", d: "[JSON]" }, "scalar JSON scalar jsonb scalar AppConfig"),
  );
  const given = { a: '{"a":1}', b: "[1]", c: "{}", d: ['{"a":1}', "plain", "5"] };
  assert.deepEqual(await call(client, "q", given), { a: { a: 1 }, b: [1], c: {}, d: [{ a: 1 }, "plain", "5"] });
});

test("a scalar that carries JSON as text takes either form and sends text", async (t) => {
  const declarations = "scalar AWSJSON scalar JSONString scalar Blob scalar JSON";
  const types = { a: "AWSJSON", b: "JSONString", c: "Blob", d: "JSON" };
  const object = { n: [1] };
  const byName = await reflecting(t, taking(t, types, declarations));
  assert.deepEqual(await call(byName, "q", { a: object, b: '{"n": 1.10}', d: object }), {
    a: '{"n":[1]}',
    b: '{"n": 1.10}',
    d: object,
  });
  const config = "scalars = { Blob.json-text = true, JSONString.json-text = false }";
  const byConfig = await reflecting(t, taking(t, types, declarations, config));
  assert.deepEqual(await call(byConfig, "q", { b: '{"n":[1]}', c: object }), { b: object, c: '{"n":[1]}' });
});

for (const dynamicJson of [false, true]) {
  test(`a real PostGraphile stores the object that we advertise, with dynamicJson ${dynamicJson}`, async (t) => {
    const { db, url } = await startPostGraphile(
      t,
      "create table notes (id serial primary key, meta json not null, views bigint)",
      { dynamicJson },
    );
    const client = await serve(t, ["--endpoint", url, "--mutations", "createNote"]);
    for (const meta of [{ a: 1 }, '{"a":1}'])
      await call(client, "create_note", { input: { note: { meta, views: "9007199254740993" } } });
    const { rows } = await db.query("select meta->>'a' as a, views::text from notes");
    assert.deepEqual(rows, Array(2).fill({ a: "1", views: "9007199254740993" }));
  });
}

test("numbers are advertised as numbers, by a known name or by the schema's evidence", async (t) => {
  const cases = [
    ...["AWSTimestamp", "smallint", "PositiveInt", "Short", "UnsignedInt", "Int32", "Port"].map((name) => [
      `scalar ${name}`,
      "integer",
    ]),
    ...["float8", "NonNegativeFloat", "Latitude"].map((name) => [`scalar ${name}`, "number"]),
    ['"Milliseconds since the Unix epoch." scalar Timestamp', "integer"],
    ['"A floating point share." scalar Ratio', "number"],
    ['"An integer, encoded as a string." scalar Serial', "string"],
    ["scalar Cents input Price { amount: Cents = 0 }", "integer"],
    ["scalar timestamp", "string"],
  ];
  assert.deepEqual(
    (
      await advertised(
        t,
        cases.map(([text]) => text),
      )
    ).map(({ type }) => type),
    cases.map(([, type]) => type),
  );
  const client = await reflecting(
    t,
    taking(t, { a: "AWSTimestamp", b: "float8" }, "scalar AWSTimestamp scalar float8"),
  );
  assert.deepEqual(await call(client, "q", { a: "17", b: "NaN" }), { a: 17, b: "NaN" });
  await assert.rejects(call(client, "q", { a: "soon" }), /expected a AWSTimestamp/);
});

test("@specifiedBy beats a scalar's name, and no format is claimed where servers disagree", async (t) => {
  const hex = "Binary data encoded as a hex string always prefixed with 0x";
  assert.deepEqual(await advertised(t, ["scalar Time", `"${hex}" scalar Bytes`, '"A date and time." scalar Date']), [
    { type: "string", description: "(Time)" },
    { type: "string", description: hex },
    { type: "string", description: "A date and time." },
  ]);
  const by = (name, url) => `scalar ${name} @specifiedBy(url: "${url}")`;
  const rfc = "https://www.rfc-editor.org/rfc/rfc3339";
  const specified = await advertised(t, [
    by("Time", rfc),
    by("Date", rfc),
    by("Instant", "https://scalars.graphql.org/andimarek/local-date"),
  ]);
  assert.deepEqual(
    specified.map(({ format }) => format),
    ["date-time", "date", "date"],
  );
});

test("a blank for an optional argument is told to be left out", async (t) => {
  const client = await reflecting(
    t,
    taking(t, { n: "Int", b: "Boolean", e: "E", o: "O", s: "String" }, "enum E { A NONE } input O { x: Float }"),
  );
  for (const given of [{ n: "" }, { b: "null" }, { e: "" }, { o: "null" }, { o: { x: "None" } }]) {
    await assert.rejects(call(client, "q", given), /leave it out/, JSON.stringify(given));
  }
  assert.deepEqual(await call(client, "q", { s: "", e: "NONE" }), { s: "", e: "NONE" });
});

test("an argument that a client adds can be dropped, unless the tool takes it", async (t) => {
  const client = await reflecting(t, taking(t, { n: "Int" }), "--drop-argument", "toolCallId,n", "--tool-search");
  assert.deepEqual(await call(client, "q", { n: 1, toolCallId: "x" }), { n: 1 });
  assert.deepEqual(
    await call(client, "run_read_tool", { name: "q", arguments: { toolCallId: "x" }, toolCallId: "x" }),
    {},
  );
  await assert.rejects(call(client, "q", { sessionId: "x" }), /unknown argument/);
});
