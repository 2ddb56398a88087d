// Fills the page with a tool's result from the host, as the layout says.

/** @type {{ tool: string, layout: { kind: string, title: string, fields: Field[], rows: string[], next?: Next,
 *   isSummary?: boolean } }} */
const { tool, layout } = JSON.parse(document.getElementById("layout")?.textContent ?? "");
const main = /** @type {HTMLElement} */ (document.querySelector("main"));
/** @type {Record<string, any>} */
let args = {};

/**
 * @param {string} className
 * @param {string} text
 */
const notice = (className, text) =>
  element("p", { className, role: className.startsWith("error") ? "alert" : "status" }, text);

/**
 * Throws a failure's text.
 * @param {any} result
 * @returns {{ data: any, cut: string | undefined }}
 */
function dataOf({ content = [], structuredContent, isError }) {
  const [text, note] = content.map((/** @type {any} */ block) => block.text);
  // A number with more digits than a double keeps its text.
  /** @type {(key: string, value: any, context?: { source: string }) => any} */
  const exact = (_, value, context) =>
    typeof value === "number" && context && context.source.length > 15 && DECIMAL.test(context.source)
      ? context.source
      : value;
  let parsed = structuredContent;
  try {
    parsed = JSON.parse(text, exact);
  } catch {
    if (!parsed && !isError) throw new Error("The result cannot be shown.");
  }
  if (layout.isSummary && (parsed?.rows ?? parsed?.partialRows)) return { data: parsed, cut: undefined };
  const said = parsed?.errors?.map?.((/** @type {any} */ error) => error.message).join("\n");
  if (isError) throw new Error(said || text || "The call failed.");
  const isOnRows = (/** @type {string} */ line) => line.startsWith(`- ${layout.rows.join(".")}: the `);
  return { data: parsed, cut: (note ?? structuredContent?.mcpNote)?.split("\n").find(isOnRows) };
}

/**
 * The line under the rows: how many there are, and a button if there are more.
 * @param {{ data: any, cut: string | undefined }} first
 * @param {(rows: any[]) => void} add
 * @returns {Node}
 */
function footer(first, add) {
  const [status, failure] = [element("span", { role: "status", tabIndex: -1 }), notice("error", "")];
  const button = element("button", { type: "button" }, "Show more");
  /** @type {Record<string, any> | undefined} */
  let next = args;
  let count = 0;
  const note = (/** @type {typeof first} */ { data, cut }) => {
    const rows = at(data, layout.rows) ?? [];
    count += rows.length;
    next = layout.next && nextArguments(layout.next, next ?? {}, data, rows, cut);
    const rest = cut && !next ? ". The rest did not fit." : "";
    status.textContent = `${format(Intl.NumberFormat, {}).format(count)} ${count === 1 ? "row" : "rows"}${rest}`;
    if (!next && document.activeElement === button) status.focus();
    button.hidden = !next;
    return rows;
  };
  button.onclick = async () => {
    // A disabled button would lose the keyboard's focus.
    if (button.ariaDisabled) return;
    [button.ariaDisabled, failure.textContent] = ["true", ""];
    try {
      add(note(dataOf(await request("tools/call", { name: tool, arguments: next }))));
    } catch (error) {
      failure.textContent = /** @type {Error} */ (error).message;
    }
    button.ariaDisabled = null;
  };
  note(first);
  return element("div", {}, failure, element("footer", {}, status, button));
}

/** @param {{ data: any, cut: string | undefined }} result */
function render(result) {
  if (layout.isSummary) return summary(result.data, args);
  const root = { key: "", label: layout.title, fields: layout.fields };
  const rows = at(result.data, layout.rows);
  /** @type {(list: Field, items: any[]) => Node} */
  const rowsOf = (list, items) => {
    if (items.length === 0) return notice("empty", "There is nothing to show.");
    const { node, add } = table(list, items);
    const figure = items === rows && layout.kind === "chart" ? chart(list, items) : undefined;
    const addToBoth = (/** @type {any[]} */ more) => (add(more), figure?.add(more));
    const both = figure ? element("div", { className: "charted" }, figure.node, node) : node;
    return element(
      "div",
      {},
      both,
      items === rows && (layout.kind !== "card" || layout.next) && footer(result, addToBoth),
    );
  };
  const [subject, value] = unwrapped(root, result.data);
  const list = flattened(layout.fields).find(({ path }) => path.join() === layout.rows.join());
  const isList =
    list &&
    subject.fields?.every(({ list, key }) => list || /count|total/i.test(key)) &&
    (subject === root || WRAPPERS.includes(list.key));
  if (!list || (layout.kind === "card" && !isList)) return [card(root, result.data, rowsOf)];
  const others = apart(subject.fields ?? []).rest.filter(({ key }) => key !== list.key);
  const head = element("header", {}, element("h1", {}, layout.title), facts(others, value, "summary"));
  if (layout.kind !== "card" || !rows?.length) return [head, rowsOf(list, rows ?? [])];
  const cards = element("div", { className: "cards" });
  const add = (/** @type {any[]} */ items) =>
    items.forEach((item) => cards.append(card({ ...list, list: false }, item, rowsOf)));
  add(rows);
  return [head, cards, footer(result, add)];
}

main.append(notice("empty", "Loading…"));
connect({
  "ui/notifications/tool-input": (input) => (args = input.arguments ?? {}),
  "ui/notifications/tool-cancelled": () => main.replaceChildren(notice("empty", "The call was cancelled.")),
  "ui/notifications/tool-result": (result) => {
    try {
      main.replaceChildren(...render(dataOf(result)));
    } catch (error) {
      main.replaceChildren(notice("error", /** @type {Error} */ (error).message));
    }
  },
});
