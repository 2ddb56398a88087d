// Shows the answer of `summarize_rows`, whose columns are known only from its rows.

/**
 * @param {any[]} objects
 * @param {string[]} keys Those that the rows are grouped by.
 * @returns {Field[]}
 */
function fieldsIn(objects, keys) {
  return [...new Set(objects.flatMap((object) => Object.keys(object ?? {})))].map((key) => {
    const all = objects.map((object) => object?.[key]);
    const [list, values] = [all.some(Array.isArray), all.flat().filter((own) => own !== null && own !== undefined)];
    if (values.some((own) => typeof own === "object")) return { key, label: key, list, fields: fieldsIn(values, []) };
    const [isKey, isMeasure] = [keys.includes(key), /^(count|sum|avg|min|max|distinct)\b/i.test(key)];
    const isAmount =
      !isKey && !/(^id|Id|ID|_id)$/.test(key) && values.length > 0 && values.every((own) => DECIMAL.test(own));
    return { key, label: key, list, isKey, kind: isAmount ? "number" : isMeasure && !isKey ? "measure" : "text" };
  });
}

/**
 * @param {any} answer
 * @param {Record<string, any>} question
 * @returns {Node[]}
 */
function summary(answer, question) {
  const items = answer.rows ?? answer.partialRows;
  const keys = [question.groupBy ?? []].flat().map((own) => String(own).trim());
  const list = { key: "rows", label: "Summary", list: true, fields: fieldsIn(items, keys) };
  const count = (/** @type {number} */ number) => format(Intl.NumberFormat, {}).format(number);
  const said = [
    `${count(answer.rowsRead)} rows read`,
    answer.rowsMatched !== answer.rowsRead && `${count(answer.rowsMatched)} matched`,
    answer.groups > items.length && `the first ${count(items.length)} of ${count(answer.groups)} groups`,
  ];
  const facts = element("span", { className: "none" }, said.filter(Boolean).join(", "));
  const head = element("header", {}, element("h1", {}, `Summary of ${question.tool ?? "the rows"}`), facts);
  const warning = answer.complete ? [] : [notice("error partial", `This is not the whole. ${answer.stopped}`)];
  if (items.length === 0) return [head, ...warning, notice("empty", "There is nothing to show.")];
  const figure = chart(list, items);
  return [
    head,
    ...warning,
    element("div", { className: figure ? "charted" : "" }, figure?.node, table(list, items).node),
  ];
}
