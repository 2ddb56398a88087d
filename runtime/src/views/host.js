// Speaks MCP Apps' JSON-RPC with the host that frames the page.

/** @type {Map<number, { resolve(result: any): void, reject(error: Error): void }>} */
const waiting = new Map();
let lastId = 0;

/** @param {object} message */
function post(message) {
  window.parent.postMessage({ jsonrpc: "2.0", ...message }, "*");
}

/**
 * @param {string} method
 * @param {object} params
 * @returns {Promise<any>}
 */
function request(method, params) {
  post({ id: ++lastId, method, params });
  return new Promise((resolve, reject) => waiting.set(lastId, { resolve, reject }));
}

/** @type {{ locale?: string, timeZone?: string }} */
const reader = {};

/** @param {any} context Whole at first, and then what changed. */
function applyContext({ theme, styles, locale, timeZone } = {}) {
  const root = document.documentElement;
  if (theme === "light" || theme === "dark") root.style.colorScheme = theme;
  for (const [name, value] of Object.entries(styles?.variables ?? {})) root.style.setProperty(name, value);
  Object.assign(reader, locale && { locale }, timeZone && { timeZone });
}

/** @param {Record<string, (params: any) => void>} handlers By the notification's method. */
async function connect(handlers) {
  window.addEventListener("message", ({ source, data }) => {
    if (source !== window.parent || data?.jsonrpc !== "2.0") return;
    const { id, method, params, result, error } = data;
    if (method === undefined) {
      if (error) waiting.get(id)?.reject(new Error(error.message));
      else waiting.get(id)?.resolve(result);
      waiting.delete(id);
    } else if (method === "ui/notifications/host-context-changed") applyContext(params);
    else if (id === undefined) handlers[method]?.(params ?? {});
    else if (method === "ping" || method === "ui/resource-teardown") post({ id, result: {} });
    else post({ id, error: { code: -32601, message: "Method not found" } });
  });
  const appInfo = { name: "mcp-codegen", version: "1" };
  const { hostContext } = await request("ui/initialize", {
    appInfo,
    appCapabilities: {},
    protocolVersion: "2026-01-26",
  });
  applyContext(hostContext);
  post({ method: "ui/notifications/initialized" });
  new ResizeObserver(() => {
    const height = Math.ceil(document.body.getBoundingClientRect().height);
    post({ method: "ui/notifications/size-changed", params: { height } });
  }).observe(document.body);
}
