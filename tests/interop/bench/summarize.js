// Measures `summarize_rows` beside a client that only fetches the same pages, from a real GraphQL server.

import { project, yoga } from "../support/apis.js";
import { serveHttp } from "../support/processes.js";
import { median, memory, post, report } from "./measure.js";

const [ROUNDS, PAGE] = [5, 100];
const SCHEMA = `type Sale { id: ID, shop: String, amount: String, at: String, note: String }
  type Query { sales(limit: Int, offset: Int): [Sale] }`;
const SELECTION = "sales(limit: $limit, offset: $offset) { id shop amount at note }";
const QUESTION = { tool: "sales", groupBy: ["shop", "month(at)"], measures: ["count", "sum(amount)", "max(amount)"] };

/**
 * @param {() => Promise<unknown>} work
 * @returns {Promise<number>}
 */
async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** @param {import("./build-time.js").Setting} setting */
export async function summarize({ scope }) {
  for (const count of [10_000, 100_000]) {
    const rows = Array.from({ length: count }, (_, id) => ({
      id,
      shop: `shop ${id % 20}`,
      amount: `${id % 997}.25`,
      at: new Date(Date.UTC(2026, id % 12, 3)).toISOString(),
      note: "word ".repeat(10),
    }));
    const sales = (/** @type {unknown} */ _, /** @type {any} */ { limit, offset = 0 }) =>
      rows.slice(offset, offset + limit);
    const api = await yoga(scope, SCHEMA, { Query: { sales } });
    const place = project(scope, SCHEMA, `query Sales($limit: Int = 10, $offset: Int) @mcpTool { ${SELECTION} }`);
    const { url, child } = await serveHttp(scope, ["--endpoint", api, "--summarize"], place);
    const fetchAll = async () => {
      for (let offset = 0; offset <= count; offset += PAGE) {
        const query = `query Sales($limit: Int, $offset: Int) { ${SELECTION} }`;
        const body = JSON.stringify({ query, variables: { limit: PAGE, offset } });
        await (await fetch(api, { method: "POST", headers: { "content-type": "application/json" }, body })).text();
      }
    };
    const callAll = async () => {
      for (let offset = 0; offset <= count; offset += PAGE) await post(url, "sales", { limit: PAGE, offset });
    };
    const sum = async () => {
      if (!(await post(url, "summarize_rows", QUESTION)).includes(`true,\\"rowsRead\\":${count}`))
        throw new Error("not all was read");
    };
    await sum();
    const peak = memory(child.pid, "VmHWM");
    /** @type {number[][]} */
    const times = [[], [], []];
    for (let round = 0; round < ROUNDS; round++)
      for (const [index, work] of [sum, fetchAll, callAll].entries()) times[index].push(await milliseconds(work));
    const [ours, fetched, called] = times.map(median);
    const ratios = `${(ours / fetched).toFixed(2)} times fetching, ${(ours / called).toFixed(2)} times calling`;
    report(`${count} rows`, `${ours.toFixed(0)} ms (${ratios}), ${peak.toFixed(1)} MiB at the peak`);
  }
}
