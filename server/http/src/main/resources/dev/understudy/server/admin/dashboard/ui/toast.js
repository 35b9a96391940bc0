import { fill, h } from "./dom.js";

export const toasts = h("div", { className: "toasts", role: "status" });
let timer = 0;

/**
 * Shows a passing note, in place of the one before.
 * @param {string} text
 * @param {{failed?: boolean, action?: HTMLElement}} [options]
 */
export function toast(text, { failed = false, action } = {}) {
  fill(toasts, h("div", failed ? "toast failed" : "toast", text, action));
  clearTimeout(timer);
  timer = setTimeout(() => fill(toasts), failed || action ? 12_000 : 2500);
}
