// Small elements that every view uses.
import { messageOf } from "../remote/client.js";
import { h } from "./dom.js";
import { shortName } from "./format.js";
import { icon } from "./icons.js";
import { toast } from "./toast.js";

/** @import {Child} from "./dom.js" */
/** @import {IconName} from "./icons.js" */

/**
 * A button that ignores presses while its action runs, and reports the action's failure.
 * @param {string} label
 * @param {() => unknown} action
 * @param {{icon?: IconName, look?: "primary" | "quiet" | "danger" | "bare"}} [options] a bare one
 *     shows only its icon
 */
export function button(label, action, { icon: name, look } = {}) {
  const element = h(
    "button",
    { type: "button", className: `button ${look ?? ""}` },
    name && icon(name),
    look !== "bare" && label,
  );
  if (look === "bare") element.title = element.ariaLabel = label;
  element.onclick = async () => {
    // Disabling it would lose the focus.
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    try {
      await action();
    } catch (error) {
      toast(messageOf(error), { failed: true });
    } finally {
      element.ariaBusy = null;
    }
  };
  return element;
}

/** @type {(label: string, href: string, name: IconName) => HTMLElement} */
export const linkButton = (label, href, name) =>
  h("a", { className: "button", href }, icon(name), label);

/** @param {() => string} text */
export function copyButton(text) {
  const copy = () => navigator.clipboard.writeText(text()).then(() => toast("Copied"));
  // Browsers give the clipboard only to localhost and HTTPS.
  return isSecureContext && button("Copy", copy, { icon: "copy", look: "bare" });
}

/** @param {{status: string | null, unmatched?: boolean}} call */
export function statusBadge({ status, unmatched }) {
  if (status === null) return h("span", "badge open", "OPEN");
  if (unmatched) return h("span", "badge miss", "NO MATCH");
  const tone = status === "OK" ? "ok" : status === "CANCELLED" ? "" : "error";
  return h("span", `badge ${tone}`, status);
}

/** @type {(text: string, tone?: string) => HTMLElement} */
export const chip = (text, tone = "") => h("span", `chip ${tone}`, text);

/**
 * A method's name, with the service in a quieter tone.
 * @param {string} method as `pkg.Service/Method`
 * @param {boolean} [full] whether to keep the package
 */
export function methodName(method, full = false) {
  const cut = method.lastIndexOf("/") + 1;
  const service = method.slice(0, cut);
  return h(
    "span",
    { className: "method", title: method },
    h("span", "service", full ? service : shortName(service)),
    h("span", "name", method.slice(cut)),
  );
}

/** @type {(title: string, ...children: (Child | Child[])[]) => HTMLElement} */
export const section = (title, ...children) => h("section", "", h("h3", "", title), ...children);

/** @type {(name: IconName, title: string, ...text: Child[]) => HTMLElement} */
export const emptyState = (name, title, ...text) =>
  h("div", "empty", icon(name), h("strong", "", title), h("p", "", ...text));

/** @type {(label: string, onInput: () => void) => HTMLInputElement} */
export const searchBox = (label, onInput) =>
  h("input", {
    type: "search",
    className: "search",
    placeholder: label,
    ariaLabel: label,
    spellcheck: false,
    oninput: onInput,
  });

/** @param {[term: string, value: Child | Child[]][]} pairs those without a value are left out */
export function facts(pairs) {
  const given = pairs.filter(([, value]) => (Array.isArray(value) ? value.length > 0 : value));
  return h(
    "dl",
    "facts",
    given.map(([term, value]) => h("div", "", h("dt", "", term), h("dd", "", value))),
  );
}
