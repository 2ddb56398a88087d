// Runs the benchmarks that the arguments of tests/bench/run name.

import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";

import { build, check, checkPeer, crates, generate, scaling } from "./build-time.js";
import { cut } from "./cut.js";
import { load } from "./load.js";
import { calls, peak, search, start, stdio, toolSearch } from "./run-time.js";
import { sources } from "./sources.js";
import { summarize } from "./summarize.js";
import { synthetic } from "./synthetic.js";

/** @type {Record<string, (setting: import("./build-time.js").Setting) => unknown>} */
const BENCHMARKS = {
  generate,
  scaling,
  sources,
  build,
  check,
  "check-peer": checkPeer,
  start,
  calls,
  peak,
  stdio,
  cut,
  summarize,
  search,
  "tool-search": toolSearch,
  crates,
  load,
};

const { values, positionals } = parseArgs({ options: { corpus: { type: "string" } }, allowPositionals: true });
const names = positionals.length > 0 ? positionals : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) throw new Error(`no benchmark is named ${unknown}; there are ${Object.keys(BENCHMARKS).join(", ")}`);

console.log(`${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}`);
for (const name of names) {
  /** @type {(() => unknown)[]} */
  const cleanUps = [];
  const scope = { after: (/** @type {() => unknown} */ cleanUp) => void cleanUps.unshift(cleanUp) };
  const { corpus } = values;
  const [medium, large] = corpus
    ? ["github", "linear"].map((name) => ({
        name,
        schema: path.resolve(corpus, name, "schema.graphql"),
        operations: path.resolve(corpus, name, "operations"),
      }))
    : Array(2).fill(synthetic(scope, 300, 600));
  console.log(name);
  try {
    await BENCHMARKS[name]({ scope, medium, large, hasCorpus: Boolean(corpus) });
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}
