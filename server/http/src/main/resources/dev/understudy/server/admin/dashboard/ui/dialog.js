import { h } from "./dom.js";
import { button } from "./parts.js";

/** @import {Child} from "./dom.js" */

/**
 * Shows a dialog until it is closed.
 * @param {string} title
 * @param {Child} content
 * @param {string} [verb] of a button that agrees to something that cannot be undone
 * @returns {Promise<boolean>} whether that was pressed
 */
export function showDialog(title, content, verb) {
  const dialog = h("dialog", { ariaLabel: title });
  const actions = h(
    "div",
    "actions",
    h("span", "spacer"),
    button(verb ? "Cancel" : "Close", () => dialog.close()),
    verb && button(verb, () => dialog.close(verb), { look: "danger" }),
  );
  dialog.append(h("div", "stack", h("h2", "", title), content, actions));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === verb);
    };
  });
}
