// Every guard on every way in, judged by what reached a real GraphQL server. A new guard or way is one more entry.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { Stage, overHttp, overStdio } from "../support/guarded.js";
import { WITH_APPS, startHost } from "../support/host.js";
import { TARGET, cli, folder, launch, CLI, serveHttp, startServer, until } from "../support/processes.js";

/**
 * The tools are those of `tests/checks/fixtures/guards`, whose config has their tables. `serve` is what `[serve]` adds.
 * `refused` is a call that must not reach the API, and `allowed` one that must, with `sent` among its arguments.
 */
const GUARDS = {
  scopes: { refused: { tool: "scoped" }, allowed: { tool: "scoped", scope: "admin" } },
  "alternative scopes": {
    refused: { tool: "either", scope: "read" },
    allowed: { tool: "either", scope: "write read" },
  },
  "a guest": { refused: { tool: "plain", token: "" }, allowed: { tool: "open", token: "" } },
  "a bad token for a public tool": { refused: { tool: "open", token: "bad" } },
  confirm: { refused: { tool: "confirmed" }, allowed: { tool: "confirmed", agrees: true } },
  "confirm for all mutations": {
    serve: { confirm: "mutations" },
    refused: { tool: "purge" },
    allowed: { tool: "purge", agrees: true },
  },
  "read-only": { serve: { "read-only": true }, refused: { tool: "purge" }, allowed: { tool: "plain" } },
  include: { serve: { include: "h*" }, refused: { tool: "plain" }, allowed: { tool: "hidden" } },
  exclude: { serve: { exclude: "plain" }, refused: { tool: "plain" }, allowed: { tool: "hidden" } },
  bounds: { refused: { tool: "bounded", args: { first: 6 } }, allowed: { tool: "bounded", args: { first: 5 } } },
  only: { refused: { tool: "narrowed", args: { state: "SECRET" } }, allowed: { tool: "narrowed" } },
  "a hidden variable": {
    refused: { tool: "hidden", args: { tenant: "other" } },
    allowed: { tool: "hidden", sent: { tenant: "own" } },
  },
  "a bound variable": {
    refused: { tool: "bound", args: { tenant: "other" } },
    allowed: { tool: "bound", sent: { tenant: "from-env" } },
  },
  "an optional part is off": {
    refused: { tool: "optional", args: { with_id: true } },
    allowed: { tool: "optional", longest: '{"rows":[{}]}\n'.length + 1 },
  },
  "the argument `include`": {
    refused: { tool: "optional", args: { include: ["rows.secret"] } },
    allowed: { tool: "optional", args: { include: ["rows.id"] }, shows: "row-0" },
  },
  "app-only visibility": { refused: { tool: "app_only" } },
  "a tool's result budget": { allowed: { tool: "budgeted", args: { first: 900 }, longest: 2500 } },
  "the server's result budget": {
    serve: { "result-budget": 500 },
    allowed: { tool: "plain", args: { first: 900 }, longest: 2500 },
  },
};
const OF_OAUTH = ["scopes", "alternative scopes", "a guest", "a bad token for a public tool"];
const MUTATIONS = ["purge", "confirmed"];

const direct = (client, { tool, args }) => client.callTool({ name: tool, arguments: args });
const served = async (t, stage, serve, args = [], layout = {}) =>
  (await serveHttp(t, args, stage.project(t, serve, layout))).url;

/**
 * Each starts a server with these `[serve]` keys, and gives a function that makes a call and gives its result.
 * `open` names the guards that by design do not hold on that way, and `closed` the calls that it cannot make at all.
 */
const WAYS = {
  "a direct call": { start: async (t, stage, serve) => overHttp(t, stage, await served(t, stage, serve), direct) },
  "a session": {
    options: { isOlder: true },
    start: async (t, stage, serve) => overHttp(t, stage, await served(t, stage, serve, ["--sessions"]), direct),
  },
  "step-up": {
    start: async (t, stage, serve) => overHttp(t, stage, await served(t, stage, serve, ["--oauth-step-up"]), direct),
  },
  "tool search": {
    start: async (t, stage, serve) =>
      overHttp(t, stage, await served(t, stage, serve, ["--tool-search"]), async (client, { tool, args }) => {
        const runner = MUTATIONS.includes(tool) ? "run_write_tool" : "run_read_tool";
        const result = await client.callTool({ name: runner, arguments: { name: tool, arguments: args } });
        const found = await client.callTool({ name: "search_tools", arguments: { question: tool } });
        const isUnknown = /no tool named|OAuth scopes/.test(result.content[0].text);
        assert.equal(found.content[0].text.includes(`"name":"${tool}"`), !isUnknown);
        return result;
      }),
    // Even a client that has views cannot keep the model from a runner.
    options: WITH_APPS,
  },
  "a toolset's route": {
    start: async (t, stage, serve) => overHttp(t, stage, `${await served(t, stage, serve)}/all`, direct),
  },
  "a summary": {
    closed: ({ tool }) => MUTATIONS.includes(tool),
    start: async (t, stage, serve) =>
      overHttp(t, stage, await served(t, stage, serve, ["--summarize"]), async (client, { tool, args }) => {
        const question = { tool, arguments: { first: 1, ...args }, limit: 1000 };
        const { isError, content } = await client.callTool({ name: "summarize_rows", arguments: question });
        // These tools cannot page on, so a summary of them is never whole.
        const { partialRows: rows } = isError && content[0].text.startsWith("{") ? JSON.parse(content[0].text) : {};
        return rows ? { content: [{ text: JSON.stringify({ rows }) }] } : { isError, content };
      }),
    options: WITH_APPS,
  },
  "a resource": {
    closed: ({ tool, args }) => MUTATIONS.includes(tool) || args?.include,
    start: async (t, stage, serve) =>
      overHttp(t, stage, await served(t, stage, serve), async (client, { tool, args }) => {
        const { first = 1, state = "OPEN", ...others } = args;
        const query = Object.keys(others).length ? `?${new URLSearchParams(others)}` : "";
        return { content: (await client.readResource({ uri: `guards://${tool}/${first}/${state}${query}` })).contents };
      }),
  },
  "a view's call": {
    open: ["app-only visibility"],
    options: WITH_APPS,
    async start(t, stage, serve) {
      const url = await served(t, stage, serve);
      let current = await stage.client(t, url, {});
      const host = { listTools: () => current.listTools(), readResource: (uri) => current.readResource(uri) };
      const { page } = await (await startHost(t, { ...host, callTool: (call) => current.callTool(call) }))("home");
      const inFrame = (params) =>
        new Promise((resolve) => {
          globalThis.addEventListener("message", ({ data }) => data.id === "ours" && resolve(data));
          globalThis.parent.postMessage({ jsonrpc: "2.0", id: "ours", method: "tools/call", params }, "*");
        });
      return overHttp(t, stage, url, async (client, { tool, args }) => {
        current = client;
        const { result, error } = await page.frames()[1].evaluate(inFrame, { name: tool, arguments: args });
        return result ?? { isError: true, content: [{ text: error.message }] };
      });
    },
  },
  "the command `call`": {
    // Whoever runs it has the config and the credentials, and is no model.
    open: [...OF_OAUTH, "app-only visibility"],
    start:
      (t, stage, serve) =>
      async ({ tool, args, agrees }) => {
        const line = ["call", tool, JSON.stringify(args), ...(agrees ? ["--yes"] : [])];
        const { code, stdout, stderr } = await launch(CLI, line, stage.project(t, serve)).ended;
        return { isError: code !== 0, content: [{ text: stdout || stderr }] };
      },
  },
  "--generated": {
    async start(t, stage, serve) {
      const place = stage.project(t, serve);
      await cli(["generate", "--out", "out"], place);
      fs.rmSync(path.join(place.cwd, "operations.graphql"));
      return overHttp(t, stage, (await serveHttp(t, ["--generated", "out"], place)).url, direct);
    },
  },
  "a reload": {
    async start(t, stage, serve) {
      const place = stage.project(t, {}, { tables: false });
      const { url, printed } = await serveHttp(t, ["--watch"], place);
      fs.writeFileSync(path.join(place.cwd, "mcp-codegen.toml"), stage.config(serve));
      await until(
        () => printed.stderr,
        () => printed.stderr.includes("Reloaded"),
      );
      assert.doesNotMatch(printed.stderr, /restart/);
      return overHttp(t, stage, url, direct);
    },
  },
  "[apis], with the tables in the API": {
    start: async (t, stage, serve) => overHttp(t, stage, await served(t, stage, serve, [], { api: "own" }), direct),
  },
  "[apis], with the tables at the top": {
    start: async (t, stage, serve) => overHttp(t, stage, await served(t, stage, serve, [], { api: "top" }), direct),
  },
  "a bundle": {
    // It has no OAuth, and `bundle` says so.
    open: OF_OAUTH,
    async start(t, stage, serve) {
      const [place, unpacked] = [stage.project(t, serve), folder(t)];
      const { stderr } = await cli(["bundle", "--binary", "schema.graphql", "--out", "b.mcpb"], place);
      assert.match(stderr, /no effect in a bundle: .*`scopes`/);
      await launch(stage.mcpb, ["unpack", "b.mcpb", unpacked], place).ended;
      return overStdio(t, stage, ["serve", "--config", path.join(unpacked, "mcp-codegen.toml")], direct);
    },
  },
  "compiled in": {
    async start(t, stage, serve) {
      const settings = JSON.stringify({ endpoint: stage.endpoint, serve: { ...serve, oauth: stage.oauth } });
      const { url } = await startServer(t, path.join(TARGET, "debug/guarded"), [settings], { env: stage.env });
      return overHttp(t, stage, url, direct);
    },
  },
};

for (const [way, { start, open = [], closed = () => false, options }] of Object.entries(WAYS)) {
  test(`every guard holds for ${way}`, async (t) => {
    const [stage, started, faults] = [await Stage.start(t, options), new Map(), []];
    for (const [guard, { serve = {}, refused, allowed }] of Object.entries(GUARDS)) {
      const key = JSON.stringify(serve);
      if (!started.has(key)) started.set(key, await start(t, stage, serve));
      for (const call of [refused, allowed].filter(Boolean)) {
        const { args = {}, sent = {}, longest = Infinity, shows = "" } = call;
        stage.reached.length = 0;
        const { isError = false, content } = await started.get(key)({ ...call, args });
        const runs = (call === allowed || open.includes(guard)) && !closed(call);
        const variables = Object.fromEntries(Object.entries(args).filter(([name]) => name !== "include"));
        const expected = runs ? [{ first: 1, state: "OPEN", tenant: "own", ...variables, ...sent }] : [];
        const seen = {
          reached: stage.reached.slice(0, 1),
          isError,
          fits: !runs || (content[0].text.length < longest && content[0].text.includes(shows)),
        };
        try {
          assert.deepEqual(seen, { reached: expected, isError: !runs, fits: true });
        } catch {
          faults.push(
            `${guard}, ${runs ? "allowed" : "refused"}: ${JSON.stringify(seen)} ${content[0].text.slice(0, 80)}`,
          );
        }
      }
    }
    assert.deepEqual(faults, []);
  });
}

test("a reload names the changed settings that need a restart", async (t) => {
  const stage = await Stage.start(t);
  const place = stage.project(t, { "result-budget": 500 });
  const { printed } = await serveHttp(t, ["--watch"], place);
  fs.writeFileSync(path.join(place.cwd, "mcp-codegen.toml"), stage.config({ "rate-limit": 1, confirm: "mutations" }));
  await until(
    () => printed.stderr,
    () => printed.stderr.includes("Reloaded"),
  );
  assert.match(printed.stderr, /a restart is needed for the change to `rate-limit`, `result-budget`\n/);
});
