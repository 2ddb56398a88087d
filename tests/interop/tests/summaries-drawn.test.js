// `summarize_rows` beside PostgreSQL, on the same rows through a real PostGraphile, for drawn questions.

import assert from "node:assert/strict";
import test from "node:test";

import { project } from "../support/apis.js";
import { callText, serve } from "../support/clients.js";
import { startPostGraphile } from "../support/postgres.js";
import { cli } from "../support/processes.js";
import { seeded } from "../support/random.js";

const CASES = 150;
const TABLE = `set time zone 'UTC'; select setseed(0.5);
  create table sales (id serial primary key, shop text, paid boolean, units int,
    amount numeric(30, 4), big bigint, at timestamptz);
  insert into sales (shop, paid, units, amount, big, at) select
    (array['north', 'South', 'é "x"', '', null])[1 + floor(random() * 5)],
    (array[true, false, null])[1 + floor(random() * 3)],
    nullif(floor(random() * 9) - 3, 5),
    case when random() < 0.9 then (random() - 0.4)::numeric * 1e21 + random()::numeric end,
    case when random() < 0.9 then 9223372036854775807 - floor(random() * 6)::int end,
    case when random() < 0.9 then timestamptz '2025-12-01' + random() * interval '130 days' end
  from generate_series(1, 230)`;
const ROW = "{ id shop paid units amount big @mcpOptional at }";
const OPERATIONS = `query ByCursor($first: Int = 7 @mcpToolVariable(max: 60), $after: Cursor) @mcpTool {
    allSales(first: $first, after: $after) { edges { node ${ROW} } pageInfo { hasNextPage endCursor } } }
  query ByOffset($first: Int = 7 @mcpToolVariable(max: 46), $offset: Int) @mcpTool {
    allSales(first: $first, offset: $offset) { nodes ${ROW} } }`;

/** Operands for each column. */
const OPERANDS = {
  shop: ["north", "South", 'é "x"', "", "none"],
  paid: [true, false],
  units: [-3, 0, 1, 2.5, 4],
  amount: [0, "-100000000000000000000.5", "300000000000000000000.0001"],
  big: ["9223372036854775805", "9223372036854775803"],
  at: ["2026-01-01", "2026-02-15T12:00:00+05:30", "2026-03-01T00:00:00Z"],
};
const ORDERS = { gt: ">", gte: ">=", lt: "<", lte: "<=" };
const KEYS = {
  shop: 'shop collate "C"',
  paid: "paid",
  units: "units",
  big: "big",
  "year(at)": "extract(year from at)",
  "quarter(at)": `to_char(at, 'YYYY-"Q"Q')`,
  "month(at)": "to_char(at, 'YYYY-MM')",
  "week(at)": "to_char(date_trunc('week', at), 'YYYY-MM-DD')",
  "day(at, Pacific/Auckland)": "to_char(at at time zone 'Pacific/Auckland', 'YYYY-MM-DD')",
};
const MEASURES = {
  count: "count(*)",
  "count(shop)": "count(shop)",
  "distinct(shop)": "count(distinct shop)",
  "distinct(big)": "count(distinct big)",
  "min(shop)": 'min(shop collate "C")',
  ...Object.fromEntries(
    ["sum", "min", "max", "avg"].flatMap((name) =>
      ["units", "amount", "big"].map((column) => Array(2).fill(`${name}(${column})`)),
    ),
  ),
};

const literal = (value) => (typeof value === "string" ? `'${value}'` : `${value}`);

/** A filter, and the same in SQL. */
function drawFilter(random, depth) {
  const pick = (all) => all[random(all.length)];
  if (depth > 0 && random(2) === 0) {
    const [[one, a], [other, b]] = [drawFilter(random, depth - 1), drawFilter(random, depth - 1)];
    return pick([
      [{ and: [one, other] }, `(${a} and ${b})`],
      [{ or: [one, other] }, `(${a} or ${b})`],
      [{ not: one }, `(not ${a})`],
    ]);
  }
  const column = pick(Object.keys(OPERANDS));
  const [value, second, order] = [pick(OPERANDS[column]), pick(OPERANDS[column]), pick(Object.keys(ORDERS))];
  const [test, sql] = pick([
    [value, `= ${literal(value)}`],
    [{ ne: value }, `<> ${literal(value)}`],
    [null, "is null"],
    [{ ne: null }, "is not null"],
    [{ in: [value, second] }, `in (${literal(value)}, ${literal(second)})`],
    ...Array(3).fill(
      column === "shop"
        ? [{ contains: "OUT" }, "ilike '%out%'"]
        : [{ [order]: value }, `${ORDERS[order]} ${literal(value)}`],
    ),
  ]);
  return [{ [column]: test }, `(${column} ${sql})`];
}

/** Every value as text, and a number without zeros at its end. */
const plain = (value) => (value === null ? null : String(value).replace(/^(-?\d+)(?:\.0*|(\.\d*[1-9])0*)$/, "$1$2"));
const withExactNumbers = (text) =>
  JSON.parse(text.replace(/"(?:\\.|[^"\\])*"|(-?\d[\d.]*)/g, (all, number) => (number ? `"${number}"` : all)));

test("drawn filters, groups and measures give what PostgreSQL gives, by cursor and by offset", async (t) => {
  const { db, url } = await startPostGraphile(t, TABLE);
  const place = project(t, (await cli(["introspect", "--endpoint", url])).stdout, OPERATIONS);
  const client = await serve(t, ["--endpoint", url, "--summarize"], place);
  const rowsOf = async (sql) => (await db.query(sql, [], { rowMode: "array" })).rows.map((row) => row.map(plain));
  let cells = 0;
  for (let seed = 0; seed < CASES; seed++) {
    const random = seeded(seed * 7919);
    const some = (all, count) => [...new Set(Array.from({ length: count }, () => all[random(all.length)]))];
    const [where, condition] = random(5) === 0 ? [{}, "true"] : drawFilter(random, 2);
    const [tool, limit, way] = [seed % 2 ? "by_cursor" : "by_offset", [3, 1000][random(2)], random(2) ? "desc" : "asc"];
    const ask = async (question) => {
      const answer = withExactNumbers(await callText(client, "summarize_rows", { tool, where, limit, ...question }));
      const [[matched]] = await rowsOf(`select count(*)::text from sales where ${condition}`);
      assert.deepEqual([answer.complete, answer.rowsRead, answer.rowsMatched], [true, "230", matched], condition);
      return answer.rows;
    };
    if (seed % 5 === 4) {
      const [column] = some(["units", "amount", "big", "at"], 1);
      const sql = `select id::text from sales where ${condition}
        order by ${column} ${way} nulls last, sales.id limit ${limit}`;
      const ids = (await ask({ orderBy: [`${column} ${way}`] })).map((row) => [(row.node ?? row).id]);
      assert.deepEqual(ids, await rowsOf(sql), sql);
      continue;
    }
    const [groupBy, measures] = [some(Object.keys(KEYS), random(3)), some(Object.keys(MEASURES), 1 + random(4))];
    const sorted = measures.filter((own) => !own.startsWith("avg")).slice(0, random(2));
    const keys = groupBy.map((own) => KEYS[own]);
    const order = [...sorted.map((own) => `${MEASURES[own]} ${way} nulls last`), ...keys, "1"];
    const columns = [...keys, ...measures.map((own) => MEASURES[own])].map((own) => `(${own})::text as c`);
    const sql = `select ${columns} from sales where ${condition}
      group by ${keys.length ? keys : "()"} order by ${order} limit ${limit}`;
    const [ours, theirs] = [
      await ask({ groupBy, measures, orderBy: sorted.map((own) => `${own} ${way}`) }),
      await rowsOf(sql),
    ];
    const settled = ours.map((row, index) =>
      [...groupBy, ...measures].map((label, column) => {
        const [own, other] = [plain(row[label]), theirs[index]?.[column]];
        // Each rounds an average in a place of its own.
        return label.startsWith("avg") && own && Math.abs(own - other) <= 1e-15 * Math.abs(other) ? other : own;
      }),
    );
    assert.deepEqual(settled, theirs, sql);
    cells += theirs.flat().length;
  }
  assert.ok(cells > 3000, `only ${cells} values were compared`);
});
