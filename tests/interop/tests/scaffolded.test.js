// What `scaffold` makes of real schemas: valid, bounded, free of credentials, and holding what people ask for.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { TypeInfo, getNullableType, isListType, parse, validate, visit, visitWithTypeInfo } from "graphql";

import { ROOT, cli, folder } from "../support/processes.js";
import { CORPUS, generate, loadSchema, readJson, scaffolded } from "../support/projects.js";

const PUBLIC = ["hasura", "postgraphile", "storefront", "wordpress", "appsync", "spotify", "relay"].map(scaffolded);
const skip = PUBLIC[0].skip;

/** The paths to a selection's leaves, without Relay's steps. */
function leaves({ selectionSet }, start = []) {
  if (!selectionSet) return [start.join(".")];
  return selectionSet.selections.flatMap((inner) => {
    const isStep = inner.kind === "Field" && !["edges", "node", "nodes"].includes(inner.name.value);
    return leaves(inner, isStep ? [...start, inner.name.value] : start);
  });
}

/** How many fields lie on the longest path. */
function depthOf({ kind, selectionSet }) {
  return Number(kind === "Field") + Math.max(0, ...(selectionSet?.selections.map(depthOf) ?? []));
}

const written = new Map();

/** By root query field, what its tool selects. */
async function selections(name) {
  if (!written.has(name)) {
    const { definitions } = parse((await cli(["scaffold", "--schema", scaffolded(name).schema])).stdout);
    const roots = definitions.map((operation) => operation.selectionSet.selections[0]);
    written.set(name, Object.fromEntries(roots.map((root) => [root.name.value, leaves(root)])));
  }
  return written.get(name);
}

for (const { name, schema, skip } of [...Object.values(CORPUS), ...PUBLIC]) {
  test(
    `${name}: each scaffolded operation is valid, has content, and passes lint where it can`,
    { skip },
    async (t) => {
      const file = path.join(folder(t), "api.graphql");
      await cli(["scaffold", "--schema", schema, "--out", file, "--nested", "--mutations", "all"]);
      const args = ["--schema", schema, "--operations", file];
      const { tools, documents } = await generate(t, args);
      assert.equal(tools.length, parse(fs.readFileSync(file, "utf8")).definitions.length);
      const built = loadSchema(schema);
      const all = Object.values(documents);
      for (const [index, text] of all.entries()) {
        const [document, types] = [parse(text, { maxTokens: 8000 }), new TypeInfo(built)];
        assert.ok(depthOf(document.definitions[0]) <= 10, text);
        // graphql-js takes minutes to validate all of the largest schemas' operations, so `.ci/deep` does that.
        if (process.env.MCP_CODEGEN_DEEP || index % Math.ceil(all.length / 150) === 0)
          assert.deepEqual(validate(built, document).map(String), [], text);
        const Field = (field) => {
          const inside = field.selectionSet?.selections.map((inner) => inner.name?.value);
          const isEmpty = inside?.every((inner) => ["__typename", "cursor", "pageInfo"].includes(inner));
          assert.ok(!isEmpty || types.getParentType() === built.getMutationType(), text);
          const takesLimit = types.getFieldDef().args.some((argument) => argument.name === "limit");
          const isList = isListType(getNullableType(types.getType()));
          assert.ok(!takesLimit || !isList || field.arguments.some((passed) => passed.name.value === "limit"), text);
        };
        visit(document, visitWithTypeInfo(types, { Field }));
      }
      const { stdout } = await cli(["lint", ...args, "--message-format", "json"]);
      const findings = stdout.split("\n").filter(Boolean).map(JSON.parse);
      // These are about the API's own arguments, which a tool keeps.
      const isForced = ({ kind, message }) =>
        ["open-filter", "chosen-identity"].includes(kind) || message.includes("the schema offers no page size");
      assert.deepEqual(
        findings.filter((finding) => !isForced(finding)).map(({ excerpt, message }) => message + excerpt),
        [],
      );
      t.diagnostic(`${name}: ${tools.length} operations, ${findings.length} findings that the schema forces`);
    },
  );
}

test("with 30 optional parts, documents keep to GraphQL Armor's tokens and directives", { skip }, async (t) => {
  for (const { schema } of PUBLIC) {
    const args = ["--schema", schema, "--operations", "api.graphql"];
    const cwd = folder(t);
    await cli(["scaffold", "--schema", schema, "--out", "api.graphql", "--lean=false", "--max-optional", "30"], {
      cwd,
    });
    await cli(["generate", ...args, "--out", "out"], { cwd });
    for (const text of Object.values(readJson(cwd, "out/persisted-documents.json"))) {
      parse(text, { maxTokens: 1000 });
      assert.ok(text.split("@").length <= 50, text);
    }
  }
});

test("a shop has prices and a cart its lines, a search has names, and a count has no rows", { skip }, async () => {
  const { product, products, cart } = await selections("storefront");
  for (const part of ["amount", "currencyCode"]) {
    for (const paths of [product, products]) assert.ok(paths.includes(`priceRange.minVariantPrice.${part}`));
    assert.ok(cart.includes(`cost.totalAmount.${part}`) && cart.includes(`lines.cost.totalAmount.${part}`));
  }
  assert.ok(cart.includes("lines.quantity") && cart.includes("lines.merchandise.product.title"));
  const { search } = await selections("spotify");
  for (const kind of ["albums", "artists", "episodes", "playlists", "shows", "tracks"])
    assert.ok(search.includes(`${kind}.name`), kind);
  const hasura = await selections("hasura");
  assert.ok(hasura.account_aggregate.every((leaf) => leaf.startsWith("aggregate.")));
  assert.ok(hasura.account_aggregate.includes("aggregate.count"));
  assert.doesNotMatch(Object.values(hasura).join(), /accessKey,/);
});

for (const [set, least] of [
  ["everyday", 27],
  ["everyday-held-out", 24],
]) {
  test(`the results hold the answers to ${least} of the 30 ${set} questions`, { skip }, async (t) => {
    const missed = [];
    for (const { project, question, field, needs } of readJson(ROOT, "tests/interop/fixtures", `${set}.json`)) {
      const selected = (await selections(project))[field] ?? [];
      const lacking = needs.filter((ways) => !ways.some((way) => selected.includes(way)));
      if (lacking.length > 0) missed.push(`${question} ${field}: ${lacking.map((ways) => ways[0])}`);
    }
    t.diagnostic([`${30 - missed.length} of 30`, ...missed].join("\n"));
    assert.ok(30 - missed.length >= least, missed.join("\n"));
  });
}
