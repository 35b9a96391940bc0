import { canSend } from "../remote/rpc.js";
import { h } from "../ui/dom.js";
import { button } from "../ui/parts.js";
import { isSecret } from "../ui/secrets.js";

/**
 * Rows in which to type a call's metadata.
 * @param {[string, string][]} initial
 */
export function metadataFields(initial) {
  /** @type {Set<[HTMLInputElement, HTMLInputElement]>} */
  const pairs = new Set();
  const element = h("div", "stack tight");

  /** @param {[string, string]} pair */
  function add([givenName, givenValue]) {
    const name = box("Metadata name", givenName);
    const value = box("Metadata value", givenValue);
    /** @type {[HTMLInputElement, HTMLInputElement]} */
    const pair = [name, value];
    // One that was copied from a call is masked until it is edited.
    value.classList.toggle("masked", isSecret(givenName));
    const remove = () => {
      pairs.delete(pair);
      row.remove();
    };
    const removal = button("Remove this metadata", remove, { icon: "close", look: "bare" });
    const row = h("div", "removable", name, value, removal);
    row.oninput = () => name.setCustomValidity("");
    pairs.add(pair);
    element.append(row);
    return name;
  }

  /** @returns {[string, string][] | null} null, having said why, if one cannot be sent */
  function read() {
    const filled = [...pairs].filter(([name, value]) => name.value || value.value);
    for (const [name, value] of filled) {
      if (!canSend(name.value.trim(), value.value)) {
        name.setCustomValidity("A browser cannot send this header; use `understudy call`.");
        name.reportValidity();
        return null;
      }
    }
    return filled.map(([name, value]) => [name.value.trim(), value.value]);
  }

  initial.forEach(add);
  return { element, read, add: () => add(["", ""]).focus() };
}

/** @type {(label: string, value: string) => HTMLInputElement} */
const box = (label, value) =>
  h("input", {
    ariaLabel: label,
    placeholder: label,
    value,
    spellcheck: false,
    autocomplete: "off",
  });
