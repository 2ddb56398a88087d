// Shows a list of objects as a table that can be sorted and added to.

// Laying out a table takes time for every row in it, so rows are hidden until the reader scrolls near them.
const BATCH = 80;
const ID_KEY = /(^|_)(id|uuid|gid)$|[a-z](Id|ID|Uuid)$/;
const OPAQUE = /^(?=.*\d|.*[a-z][A-Z].*[a-z][A-Z])\S{12,}$/;

/**
 * What a cell sorts by: a number, a text, or nothing.
 * @param {Field} column
 * @param {any} value
 * @returns {number | string | undefined}
 */
function sortKey(column, value) {
  if (value === null || value === undefined) return undefined;
  if (column.list) return value.length;
  const amount = moneyParts(column)?.[0];
  if (amount || column.kind === "number") return Number(amount ? value[amount.key] : value);
  const time = DATE.test(value) ? Date.parse(value) : NaN;
  return Number.isNaN(time) ? (typeof value === "object" ? JSON.stringify(value) : String(value)) : time;
}

/**
 * Ids that tell a person nothing come last, where they push no name or amount out of sight.
 * @param {Field} list
 * @param {any[]} items
 * @returns {ReturnType<typeof flattened>}
 */
function columnsOf(list, items) {
  // With `select`, a call may have left columns out.
  const isThere = (/** @type {string[]} */ path) => (/** @type {any} */ item) =>
    path.reduce((inner, key) => (inner === null ? null : inner?.[key]), item) !== undefined;
  const columns = flattened(list.fields ?? []).filter(({ path }) => items.some((item) => item && isThere(path)(item)));
  const isOpaque = (/** @type {(typeof columns)[number]} */ { key, kind, path, isKey }) =>
    !isKey && (kind === "code" || ID_KEY.test(key)) && items.some((item) => OPAQUE.test(at(item, path) ?? ""));
  return [...columns.filter((column) => !isOpaque(column)), ...columns.filter(isOpaque)];
}

/**
 * @param {Field} list
 * @param {any[]} items
 * @returns {{ node: Node, add(items: any[]): void }}
 */
function table(list, items) {
  const columns = columnsOf(list, items);
  const classOf = (/** @type {Field} */ column) =>
    moneyParts(column) ? "number" : column.list ? "" : (column.kind ?? "");
  /** @type {{ item: any, node: HTMLElement }[]} */
  const rows = [];
  const body = element("tbody", {});
  let [sorted, direction] = [-1, 0];

  let revealed = BATCH;

  function reveal() {
    [...body.children].forEach((/** @type {any} */ row, index) => (row.hidden = index >= revealed));
  }

  function arrange() {
    const column = columns[sorted];
    const { compare } = format(Intl.Collator, { numeric: true });
    const keyed = rows.map(({ item, node }) => ({ node, key: direction ? sortKey(column, at(item, column.path)) : 0 }));
    keyed.sort(({ key: a }, { key: b }) => {
      if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
      return direction * (typeof a === "number" && typeof b === "number" ? a - b : compare(a, b));
    });
    body.replaceChildren();
    for (const { node } of keyed) body.append(node);
    reveal();
    heads.forEach(
      (head, index) =>
        (head.ariaSort = index === sorted && direction ? (direction > 0 ? "ascending" : "descending") : null),
    );
  }

  const heads = columns.map((column, index) => {
    // Up, down, and back to the API's own order.
    const onclick = () => {
      [sorted, direction] = [index, index !== sorted || direction === 0 ? 1 : direction === 1 ? -1 : 0];
      [revealed, box.scrollTop] = [BATCH, 0];
      arrange();
    };
    const button = element("button", { type: "button", title: column.about ?? "", onclick }, column.label);
    return element("th", { scope: "col", className: classOf(column) }, button);
  });

  /** @param {any[]} more */
  function add(more) {
    for (const item of more) {
      const cells = columns.map((column) => {
        const cell = element(
          "td",
          { className: classOf(column) },
          element("div", {}, shown(column, at(item, column.path))),
        );
        cell.dataset.label = column.label;
        return cell;
      });
      rows.push({ item, node: element("tr", {}, ...cells) });
    }
    arrange();
  }

  const grid = element("table", {}, element("thead", {}, element("tr", {}, ...heads)), body);
  const box = element("div", { className: "scroll", tabIndex: 0, role: "region", ariaLabel: list.label }, grid);
  box.onscroll = () => {
    if (revealed >= rows.length || box.scrollTop + 3 * box.clientHeight < box.scrollHeight) return;
    revealed += BATCH;
    reveal();
  };
  add(items);
  return {
    node: box,
    add(more) {
      const first = rows.length;
      revealed = Math.max(revealed, first + BATCH);
      add(more);
      // In the API's order the new rows are at the end, out of sight.
      if (!direction && rows[first]) box.scrollTop = rows[first].node.offsetTop - box.clientHeight / 2;
    },
  };
}
