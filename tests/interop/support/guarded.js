// The set-up for crossing guards with ways in: a real API that notes what reaches it, an issuer, and clients.

import fs from "node:fs";
import http from "node:http";
import path from "node:path";

import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { createSchema, createYoga } from "graphql-yoga";
import { SignJWT, exportJWK, generateKeyPair } from "jose";

import { mock } from "./apis.js";
import { CLI, ROOT, folder, listen } from "./processes.js";

/**
 * @typedef {import("./processes.js").Scope} Scope
 * @typedef {{ tool: string, args: object, scope?: string, agrees?: boolean, token?: string }} Call
 *   An empty token is a guest's.
 * @typedef {(client: Client, call: Call) => Promise<any>} Send
 * @typedef {{ tables?: boolean, api?: "own" | "top" }} Layout Whether the config has the guards' tables, and where.
 */

const FIXTURE = path.join(ROOT, "tests/checks/fixtures/guards");
const read = (/** @type {string} */ name) => fs.readFileSync(path.join(FIXTURE, name), "utf8");

export class Stage {
  /** @type {object[]} The arguments of each field that the API resolved. */
  reached = [];
  env = { TENANT: "from-env" };
  mcpb = path.join(ROOT, "tests/interop/node_modules/.bin/mcpb");
  endpoint = "";
  /** @type {Record<string, string>} */
  oauth = {};
  /** @type {object} What each client can do, beside asking its person. */
  capabilities = {};
  /** Whether clients speak MCP 2025-11-25, and so need a session to be asked. */
  isOlder = false;
  /** @type {any} */
  key;

  /**
   * @param {Scope} scope
   * @param {{ capabilities?: object, isOlder?: boolean }} [options]
   * @returns {Promise<Stage>}
   */
  static async start(scope, { capabilities = {}, isOlder = false } = {}) {
    const [stage, keys] = [new Stage(), await generateKeyPair("ES256")];
    const rows = (/** @type {unknown} */ _, /** @type {{ first: number }} */ args) => {
      stage.reached.push({ ...args });
      return Array.from({ length: args.first }, (_, id) => ({ id: `row-${id}` }));
    };
    const resolvers = { Query: { rows }, Mutation: { purge: rows } };
    const yoga = createYoga({ schema: createSchema({ typeDefs: read("schema.graphql"), resolvers }) });
    const jwks = { keys: [await exportJWK(keys.publicKey)] };
    const { url } = await mock(scope, () => ({ body: jwks }));
    stage.endpoint = `http://127.0.0.1:${await listen(scope, http.createServer(yoga))}/graphql`;
    stage.oauth = { issuer: url, resource: "https://mcp.example.com/mcp", "jwks-url": url };
    return Object.assign(stage, { capabilities, isOlder, key: keys.privateKey });
  }

  /**
   * @param {Record<string, unknown>} serve
   * @param {Layout} [layout]
   * @returns {string}
   */
  config(serve, { tables = true, api } = {}) {
    const lines = (/** @type {object} */ keys) =>
      Object.entries(keys).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
    const [sources, guards] = read("mcp-codegen.toml").split("[tools]");
    return [
      api ? '[apis.a]\nname-prefix = ""' : "",
      `endpoint = "${this.endpoint}"\n${sources}`,
      tables ? `[${api === "own" ? "apis.a." : ""}tools]${guards}` : "",
      ...["[serve]", ...lines(serve), "[serve.oauth]", ...lines(this.oauth)],
    ].join("\n");
  }

  /**
   * @param {Scope} scope
   * @param {Record<string, unknown>} serve
   * @param {Layout} [layout]
   * @returns {{ cwd: string, env: Record<string, string> }}
   */
  project(scope, serve, layout) {
    const files = Object.fromEntries(fs.readdirSync(FIXTURE).map((name) => [name, read(name)]));
    return { cwd: folder(scope, { ...files, "mcp-codegen.toml": this.config(serve, layout) }), env: this.env };
  }

  /**
   * A client whose person answers as the call says, over HTTP with the call's scope, or else on a transport.
   * @param {Scope} scope
   * @param {string | StdioClientTransport} way
   * @param {Partial<Call>} call
   * @returns {Promise<Client>}
   */
  async client(scope, way, call) {
    const capabilities = { ...this.capabilities, elicitation: {} };
    const versionNegotiation = this.isOlder ? undefined : { mode: { pin: "2026-07-28" } };
    const client = new Client({ name: "guards", version: "1" }, { capabilities, versionNegotiation });
    client.setRequestHandler("elicitation/create", async () =>
      call.agrees ? { action: "accept", content: { confirm: true } } : { action: "decline" },
    );
    const claims = { iss: this.oauth.issuer, aud: this.oauth.resource, sub: "ada", scope: call.scope ?? "" };
    const token = await new SignJWT(claims).setProtectedHeader({ alg: "ES256" }).setExpirationTime("1h").sign(this.key);
    /** @type {RequestInit} */
    const requestInit = call.token === "" ? {} : { headers: { authorization: `Bearer ${call.token ?? token}` } };
    scope.after(() => client.close());
    await client.connect(
      typeof way === "string" ? new StreamableHTTPClientTransport(new URL(way), { requestInit }) : way,
    );
    return client;
  }
}

/**
 * A refusal by the protocol or by HTTP becomes a tool error, so that all refusals look alike.
 * @param {Promise<any>} result
 * @returns {Promise<any>}
 */
function settled(result) {
  return result.catch((error) => {
    if (error.code === "ERR_ASSERTION") throw error;
    return { isError: true, content: [{ text: error.message }] };
  });
}

/**
 * @param {Scope} scope
 * @param {Stage} stage
 * @param {string} url
 * @param {Send} send
 * @returns {(call: Call) => Promise<any>}
 */
export function overHttp(scope, stage, url, send) {
  return async (call) => settled(stage.client(scope, url, call).then((client) => send(client, call)));
}

/**
 * @param {Scope} scope
 * @param {Stage} stage
 * @param {string[]} args
 * @param {Send} send
 * @returns {(call: Call) => Promise<any>}
 */
export function overStdio(scope, stage, args, send) {
  const transport = () => new StdioClientTransport({ command: CLI, args, env: stage.env, stderr: "ignore" });
  return async (call) => settled(send(await stage.client(scope, transport(), call), call));
}
