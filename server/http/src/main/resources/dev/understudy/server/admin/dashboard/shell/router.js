// The address after the # says what is shown, so that links, reloads and the back button work.

/** @typedef {{view: string, item: string, parameters: URLSearchParams}} Route */

/**
 * @typedef {object} View
 * @property {HTMLElement} element
 * @property {(route: Route) => void} show runs when the view's address changes
 * @property {(signal: AbortSignal) => void} [enter] runs when it comes into sight, until it leaves
 */

/**
 * @param {string} view
 * @param {string | number | bigint} [item]
 * @param {Record<string, string>} [parameters] empty ones are left out
 */
export function addressOf(view, item = "", parameters = {}) {
  const path = encodeURIComponent(String(item)).replaceAll("%2F", "/");
  const query = String(new URLSearchParams(Object.entries(parameters).filter(([, v]) => v)));
  return `#/${view}${path && `/${path}`}${query && `?${query}`}`;
}

/** @returns {Route} */
export function currentRoute() {
  const [, view = "", path = "", query] = /^#\/(\w+)\/?([^?]*)\??(.*)/.exec(location.hash) ?? [];
  const parameters = new URLSearchParams(query);
  try {
    return { view, item: decodeURIComponent(path), parameters };
  } catch {
    return { view, item: path, parameters };
  }
}

/**
 * Shows an address before it returns, which following a link does not.
 * @param {string} address
 */
export function go(address, { replace = false } = {}) {
  if (replace || address === location.hash) history.replaceState(null, "", address);
  else history.pushState(null, "", address);
  dispatchEvent(new HashChangeEvent("hashchange"));
}
