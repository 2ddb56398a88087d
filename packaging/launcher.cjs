#!/usr/bin/env node
// Runs this system's program with the same arguments and streams, and ends as it does.

const { spawn } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

/** @type {NodeJS.Signals[]} */
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR2"];

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}

const [folder, system] = [path.join(__dirname, "bin"), `${process.platform}-${process.arch}`];
const program = path.join(folder, system, process.platform === "win32" ? "mcp-codegen.exe" : "mcp-codegen");
if (!fs.existsSync(program)) {
  fail(`this package has programs for ${fs.readdirSync(folder).join(", ")}, not ${system}; install with cargo instead`);
}

const child = spawn(program, process.argv.slice(2), { stdio: "inherit" });
// On Windows the console signals both processes, and `kill` would end the program at once.
for (const signal of SIGNALS) process.on(signal, () => process.platform === "win32" || child.kill(signal));
child.on("error", (error) => fail(`cannot run ${program}: ${error.message}`));
child.on("exit", (code, signal) => {
  process.exitCode = code ?? 1;
  if (!signal) return;
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
});
