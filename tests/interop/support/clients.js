// Connects the official TypeScript MCP client.

import os from "node:os";

import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { encode } from "gpt-tokenizer/encoding/o200k_base";

import { CLI } from "./processes.js";

/**
 * @param {import("./processes.js").Scope} scope
 * @param {Parameters<Client["connect"]>[0]} transport
 * @returns {Promise<Client>}
 */
export async function connect(scope, transport) {
  const client = new Client({ name: "interop", version: "1" });
  scope.after(() => client.close());
  await client.connect(transport);
  return client;
}

/**
 * `mcp-codegen serve` on stdio, with what it has logged.
 * @param {import("./processes.js").Scope} scope
 * @param {string[]} args
 * @param {import("./processes.js").Options} [options]
 */
export async function serve(scope, args, { cwd = os.tmpdir(), env = {} } = {}) {
  const transport = new StdioClientTransport({ command: CLI, args: ["serve", ...args], cwd, env, stderr: "pipe" });
  let log = "";
  transport.stderr?.on("data", (text) => (log += text));
  const client = await connect(scope, transport).catch((cause) => {
    throw new Error(`serve did not start:\n${log}`, { cause });
  });
  return Object.assign(client, { log: () => log });
}

/**
 * Gives a result's text, or throws an error's.
 * @param {Pick<Client, "callTool">} client
 * @param {string} name
 * @param {Record<string, unknown>} [args]
 * @returns {Promise<string>}
 */
export async function callText(client, name, args = {}) {
  const result = await client.callTool({ name, arguments: args });
  const [{ text }] = /** @type {{ text: string }[]} */ (result.content);
  if (result.isError) throw new Error(text);
  return text;
}

/**
 * A result with its text, its note and their o200k tokens. `data` is that of a success, and `partial` that of an error.
 * @param {Parameters<typeof callText>} call
 * @returns {Promise<Record<string, any>>}
 */
export async function answer(...[client, name, args = {}]) {
  const result = await client.callTool({ name, arguments: args });
  const [text, note] = /** @type {{ text: string }[]} */ (result.content).map((block) => block.text);
  const tokens = encode(text).length + encode(note ?? "").length;
  const partial = result.isError && text.startsWith("{") ? JSON.parse(text.split("\n")[0]) : undefined;
  return { ...result, text, note, tokens, partial, data: result.isError ? undefined : JSON.parse(text) };
}

/**
 * Gives a result's data, or throws an error's text.
 * @param {Parameters<typeof callText>} call
 * @returns {Promise<any>}
 */
export async function call(...call) {
  return JSON.parse(await callText(...call));
}

/**
 * @param {Pick<Client, "listTools">} client
 * @returns {Promise<string[]>}
 */
export async function toolNames(client) {
  return (await client.listTools()).tools.map((tool) => tool.name);
}

/**
 * One JSON-RPC request by plain HTTP, for a test that must see the status and the headers.
 * @param {string} url
 * @param {string} method
 * @param {object} params
 * @param {Record<string, string>} [more] Further headers.
 * @returns {Promise<{ status: number, challenge: string, session: string, text: string, result: any }>}
 */
export async function post(url, method, params, more = {}) {
  const headers = { "content-type": "application/json", accept: "application/json, text/event-stream", ...more };
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
  const reply = await fetch(url, { method: "POST", headers, body });
  const [text, header] = [await reply.text(), (/** @type {string} */ name) => reply.headers.get(name) ?? ""];
  const result = text.startsWith("{") ? JSON.parse(text).result : undefined;
  return {
    status: reply.status,
    challenge: header("www-authenticate"),
    session: header("mcp-session-id"),
    text,
    result,
  };
}
