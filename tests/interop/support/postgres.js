// A real PostGraphile, on PostgreSQL in this process.

import http from "node:http";
import { createRequire } from "node:module";

import { PGlite } from "@electric-sql/pglite";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";

import { freePort, listen } from "./processes.js";

const { postgraphile } = createRequire(new URL("../servers/postgraphile/", import.meta.url))("postgraphile");

/**
 * @param {import("./processes.js").Scope} scope
 * @param {string} sql Makes the tables.
 * @param {object} [options] PostGraphile's.
 * @returns {Promise<{ db: PGlite, url: string }>}
 */
export async function startPostGraphile(scope, sql, options = {}) {
  const [db, port] = [await PGlite.create(), await freePort()];
  await db.exec(sql);
  const socket = new PGLiteSocketServer({ db, port, host: "127.0.0.1" });
  await socket.start();
  const pool = { host: "127.0.0.1", port, user: "postgres", database: "postgres", max: 1 };
  const handler = postgraphile(pool, "public", { disableQueryLog: true, ...options });
  scope.after(async () => (await handler.release(), await socket.stop(), await db.close()));
  return { db, url: `http://127.0.0.1:${await listen(scope, http.createServer(handler))}/graphql` };
}
