// Makes the nodes that show one value of a result. Data only ever becomes text.

/**
 * @typedef {object} Field
 * @property {string} key
 * @property {string} label
 * @property {string} [about]
 * @property {string} [kind]
 * @property {boolean} [list]
 * @property {boolean} [isKey] Whether a summary is grouped by it.
 * @property {Field[]} [fields]
 */

const DATE = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/;
const DECIMAL = /^-?\d+(\.\d+)?$/;
const WRAPPERS = ["node", "nodes", "edges", "items", "data", "attributes"];

/**
 * @param {string} tag
 * @param {Record<string, unknown>} properties
 * @param {(Node | string | false | undefined)[]} children
 * @returns {any}
 */
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
  return node;
}

/**
 * @param {any} value
 * @param {string[]} path
 * @returns {any}
 */
const at = (value, path) => path.reduce((inner, key) => inner?.[key], value);

/** @type {Map<string, any>} */
const formats = new Map();

/**
 * Making a format is slow, and a host may name a locale or a zone that the browser lacks.
 * @param {any} Format
 * @param {object} options
 */
function format(Format, options) {
  const key = JSON.stringify([reader.locale, options]);
  try {
    if (!formats.has(key)) formats.set(key, new Format(reader.locale, options));
  } catch {
    formats.set(key, new Format());
  }
  return formats.get(key);
}

/**
 * A time with no zone is shown as it is written.
 * @param {string} text
 * @returns {Node | undefined}
 */
function date(text) {
  const [, time, , , zone] = text.match(DATE) ?? [];
  const moment = DATE.test(text) ? new Date(time && !zone ? `${text}Z` : text) : new Date(NaN);
  if (Number.isNaN(moment.getTime())) return undefined;
  const options = { dateStyle: "medium", timeStyle: time && "short", timeZone: zone ? reader.timeZone : "UTC" };
  return element("time", { dateTime: text, title: text }, format(Intl.DateTimeFormat, options).format(moment));
}

/**
 * It shows the host that the browser would go to, whatever the text makes it look like.
 * @param {string} text
 * @returns {Node | undefined}
 */
function link(text) {
  if (!/^https?:\/\/\S+$/i.test(text) || !URL.canParse(text)) return undefined;
  const { href, host, pathname } = new URL(text);
  const onclick = (/** @type {Event} */ event) => {
    event.preventDefault();
    request("ui/open-link", { url: href }).catch(() => {});
  };
  return element("a", { href, title: href, rel: "noreferrer", onclick }, host + (pathname === "/" ? "" : pathname));
}

/**
 * An amount with its currency is one value.
 * @param {Field} field
 * @returns {[Field, Field] | undefined}
 */
function moneyParts({ fields = [], list }) {
  const currency = fields.find(({ key, fields }) => /^currency/.test(key) && !fields);
  const amount = fields.find(({ key }) => key === "amount" || key === "value");
  return !list && fields.length === 2 && currency && amount ? [amount, currency] : undefined;
}

/**
 * @param {Field} field
 * @param {any} value
 * @returns {Node | string}
 */
function shown(field, value) {
  if (value === null || value === undefined || value.length === 0) return element("span", { className: "none" }, "–");
  if (Array.isArray(value) && field.list)
    return element(
      "ul",
      {},
      ...value.map((item) => element("li", {}, shown({ ...field, list: Array.isArray(item) }, item))),
    );
  const [amount, currency] = moneyParts(field)?.map(({ key }) => value[key]) ?? [];
  if (DECIMAL.test(amount) && /^[A-Z]{3}$/.test(currency))
    return format(Intl.NumberFormat, { style: "currency", currency, maximumFractionDigits: 8 }).format(amount);
  if (field.fields) {
    const parts = field.fields.filter(({ key }) => value[key] !== undefined && value[key] !== null);
    const nodes = parts.map((inner) => element("span", { title: inner.label }, shown(inner, value[inner.key])));
    return element("span", { className: "parts" }, ...nodes);
  }
  if (typeof value === "object") return element("code", {}, JSON.stringify(value));
  if (typeof value === "boolean") return value ? "Yes" : "No";
  const text = String(value);
  if (field.kind === "enum") return element("span", { className: "tag", title: text }, text.replaceAll("_", " "));
  if (field.kind === "number" && DECIMAL.test(text))
    return format(Intl.NumberFormat, { maximumFractionDigits: 20 }).format(text);
  return date(text) ?? link(text) ?? text;
}

/**
 * The values of an object side by side, with those of the objects inside it.
 * @param {Field[]} fields
 * @param {string[]} [path]
 * @param {string} [prefix]
 * @returns {(Field & { path: string[] })[]}
 */
function flattened(fields, path = [], prefix = "") {
  return fields.flatMap((field) => {
    const word = /^[A-Z][^A-Z]*$/.test(field.label.split(" ")[0])
      ? field.label[0].toLowerCase() + field.label.slice(1)
      : field.label;
    const label = WRAPPERS.includes(field.key) && field.fields ? prefix : prefix ? `${prefix} ${word}` : field.label;
    const isOne = field.list || !field.fields || moneyParts(field);
    const inner = [...path, field.key];
    return isOne
      ? [{ ...field, label: label || field.label, path: inner }]
      : flattened(field.fields ?? [], inner, label);
  });
}

/**
 * Labels with their values. What the call did not select is left out.
 * @param {Field[]} fields
 * @param {any} object
 * @param {string} className
 * @returns {Node | false}
 */
function facts(fields, object, className) {
  const present = flattened(fields).filter(({ path }) => at(object, path) !== undefined);
  const pairs = present.map((field) => {
    const value = element("dd", {}, shown(field, at(object, field.path)));
    const term = element("dt", { title: field.about ?? "" }, field.label);
    return element("div", { className: value.textContent.length > 20 ? "long" : "" }, term, value);
  });
  return pairs.length > 0 && element("dl", { className }, ...pairs);
}
