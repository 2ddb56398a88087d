// Draws rows as bars, or as lines where they run over time.

/** @typedef {ReturnType<typeof flattened>[number]} Column */

const MOST_LINES = 6;
/** With more points than this, a line has no dots but on hover. */
const MOST_DOTS = 60;
const PERIOD = /^(\d{4})(?:-(\d\d)|-Q([1-4]))$/;

/**
 * The milliseconds at which a date or a period starts, or NaN.
 * @param {Column} column
 * @param {any} value
 * @returns {number}
 */
function momentOf(column, value) {
  const [, year, month, quarter] = String(value).match(PERIOD) ?? [];
  if (year) return Date.UTC(Number(year), month ? Number(month) - 1 : 3 * (Number(quarter) - 1));
  if (/^year\b/i.test(column.key) && /^\d{4}$/.test(value)) return Date.UTC(Number(value), 0);
  return DATE.test(value) ? Date.parse(value) : NaN;
}

/**
 * @param {Column} column
 * @param {any} item
 * @returns {number}
 */
function amountOf(column, item) {
  const [value, amount] = [at(item, column.path), moneyParts(column)?.[0]];
  return Number((amount ? value?.[amount.key] : value) ?? NaN);
}

/**
 * @param {Column[]} columns
 * @param {any} item
 * @returns {string}
 */
const nameOf = (columns, item) =>
  columns.map((column) => element("span", {}, shown(column, at(item, column.path))).textContent).join(" · ");

/**
 * @param {Column[]} names
 * @param {Column} measure
 * @param {any[]} items
 * @returns {Node}
 */
function bars(names, measure, items) {
  const amounts = items.map((item) => amountOf(measure, item) || 0);
  const [least, most] = [Math.min(0, ...amounts), Math.max(0, ...amounts)];
  const share = (/** @type {number} */ amount) => `${(100 * amount) / (most - least || 1)}%`;
  const cells = items.flatMap((item, index) => {
    const [amount, name] = [amounts[index], nameOf(names, item)];
    const bar = element("div", { className: amount < 0 ? "bar below" : "bar" });
    Object.assign(bar.style, { insetInlineStart: share(Math.min(0, amount) - least), width: share(Math.abs(amount)) });
    return [
      element("div", { className: "name", title: name }, name),
      element("div", { className: "track" }, bar),
      element("div", { className: "number" }, nameOf([measure], item)),
    ];
  });
  const box = element("div", { className: "bars", tabIndex: 0, role: "group", ariaLabel: measure.label }, ...cells);
  box.style.setProperty("--zero", share(-least));
  return box;
}

/**
 * Round numbers at even steps, from below the least amount or from zero, to above the greatest.
 * @param {number[]} amounts
 * @returns {number[]}
 */
function ticksFor(amounts) {
  const [least, most] = [Math.min(0, ...amounts), Math.max(0, ...amounts)];
  const rough = (most - least || 4) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  return Array.from({ length: Math.max(2, Math.ceil(most / step) - first + 1) }, (_, index) => (first + index) * step);
}

/**
 * @param {string} tag
 * @param {Record<string, unknown>} attributes
 * @param {(Node | string)[]} children
 * @returns {Element}
 */
function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/**
 * @param {Column} time
 * @param {Column} measure
 * @param {[string, any[]][]} series Each with its name and its rows, in the order of time.
 * @returns {Node}
 */
function lines(time, measure, series) {
  const when = (/** @type {any} */ item) => momentOf(time, at(item, time.path));
  const all = series.flatMap(([, items]) => items).sort((a, b) => when(a) - when(b));
  const [ticks, first, last] = [ticksFor(all.map((item) => amountOf(measure, item))), all[0], all[all.length - 1]];
  const x = (/** @type {any} */ item) => `${(100 * (when(item) - when(first))) / (when(last) - when(first) || 1)}%`;
  const y = (/** @type {number} */ amount) =>
    `${100 - (100 * (amount - ticks[0])) / (ticks[ticks.length - 1] - ticks[0])}%`;
  const height = (/** @type {any} */ item) => y(amountOf(measure, item));
  const grid = ticks.map((tick) =>
    shape("line", { x1: 0, x2: "100%", y1: y(tick), y2: y(tick), class: tick ? "" : "zero" }),
  );
  const drawn = series.map(([name, items], index) => {
    const strokes = items.slice(1).map((item, before) =>
      shape("line", {
        class: "stroke",
        x1: x(items[before]),
        y1: height(items[before]),
        x2: x(item),
        y2: height(item),
      }),
    );
    const dots = items.map((item) => {
      const tip = shape("title", {}, [name, nameOf([time, measure], item)].filter(Boolean).join(" · "));
      return shape("circle", { cx: x(item), cy: height(item), r: 3.5, opacity: items.length > MOST_DOTS ? 0 : 1 }, tip);
    });
    return shape("g", { style: `--own: var(--s${index})` }, ...strokes, ...dots);
  });
  const short = format(Intl.NumberFormat, { notation: "compact", maximumSignificantDigits: 4 });
  const keys = series.map(([name], index) => element("span", { style: `--own: var(--s${index})` }, name));
  const plot = element(
    "div",
    { className: "plot" },
    element("div", { className: "y" }, ...ticks.map((tick) => element("span", {}, short.format(tick)))),
    shape("svg", { role: "img", "aria-label": `${measure.label}, by ${time.label}` }, ...grid, ...drawn),
    element("div", { className: "x" }, ...[first, last].map((item) => element("span", {}, nameOf([time], item)))),
  );
  return element("div", {}, series.length > 1 && element("div", { className: "legend" }, ...keys), plot);
}

/**
 * Lines, if each row has its own time within one of a few series. Otherwise bars.
 * @param {Column[]} names
 * @param {Column} measure
 * @param {any[]} items
 * @returns {Node}
 */
function drawing(names, measure, items) {
  const isTime = (/** @type {Column} */ column) =>
    items.every((item) => at(item, column.path) === null || !Number.isNaN(momentOf(column, at(item, column.path))));
  const time = names.find(isTime);
  if (!time) return bars(names, measure, items);
  const [when, others] = [
    (/** @type {any} */ item) => momentOf(time, at(item, time.path)),
    names.filter((own) => own !== time),
  ];
  /** @type {Map<string, any[]>} */
  const series = new Map();
  const points = items.filter((item) => Number.isFinite(when(item) + amountOf(measure, item)));
  for (const item of points.sort((a, b) => when(a) - when(b)))
    series.set(nameOf(others, item), [...(series.get(nameOf(others, item)) ?? []), item]);
  const runsOverTime = series.size <= MOST_LINES && [...series.values()].some((own) => new Set(own.map(when)).size > 1);
  return runsOverTime ? lines(time, measure, [...series]) : bars(names, measure, items);
}

/**
 * Gives a figure and a function that adds rows to it, or nothing if the rows have no amount or no name.
 * @param {Field} list
 * @param {any[]} first
 * @returns {{ node: Node, add(items: any[]): void } | undefined}
 */
function chart(list, first) {
  const columns = columnsOf(list, first).filter((column) => !column.list);
  const measures = columns.filter((column) => column.kind === "number" || moneyParts(column));
  const others = columns.filter((column) => !measures.includes(column) && column.kind !== "measure");
  const best = others.find(({ key }) => NAMES.includes(key)) ?? others.find(({ kind }) => kind !== "code") ?? others[0];
  const grouped = others.filter((column) => column.isKey);
  const names = grouped.length > 0 ? grouped : [best];
  if (!best || measures.length === 0) return undefined;
  const [items, body] = [first.filter(Boolean), element("div", {})];
  let picked = measures[0];
  const draw = () => {
    buttons.forEach((button, index) => (button.ariaPressed = String(measures[index] === picked)));
    body.replaceChildren(drawing(names, picked, items));
  };
  const buttons = measures.map((own) =>
    element("button", { type: "button", onclick: () => ((picked = own), draw()) }, own.label),
  );
  draw();
  const caption = element("figcaption", {}, ...(measures.length > 1 ? buttons : [picked.label]));
  return { node: element("figure", {}, caption, body), add: (more) => (items.push(...more.filter(Boolean)), draw()) };
}
