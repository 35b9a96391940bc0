import { h } from "./dom.js";

const SECRET_NAME =
  /authorization|cookie|secret|passw(or)?d|credential|(api|access|private)[-_.]?key|(?<!page[-_.]?)token(?!s)|jwt|signature|session|(^|[-_.])auth($|[-_.])/i;

/** @type {(metadataName: string) => boolean} */
export const isSecret = (metadataName) => SECRET_NAME.test(metadataName);

/**
 * A value that is not in the page at all until it is asked for.
 * @param {string} name
 * @param {string} value
 */
export function masked(name, value) {
  const text = h("span");
  const toggle = h("button", { type: "button", className: "reveal" });
  /** @param {boolean} shown */
  function show(shown) {
    text.textContent = shown ? value : "••••••••••••";
    toggle.textContent = shown ? "Hide" : "Show";
    toggle.ariaLabel = `${toggle.textContent} ${name}`;
    toggle.onclick = () => show(!shown);
  }
  show(false);
  return h("span", "", text, toggle);
}
