import { showDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { go } from "./router.js";

const SHORTCUTS = [
  [["1", "2", "3"], "Calls, stubs, services"],
  [["/"], "Filter the list"],
  [["↑", "↓", "j", "k"], "Move in the list"],
  [["Enter"], "Go from the list to the details"],
  [["Esc"], "Go back to the list"],
  [["Ctrl+Enter"], "Save, send or push from an editor"],
  [["?"], "Show these shortcuts"],
];

export function showShortcuts() {
  const rows = SHORTCUTS.map(([keys, meaning]) =>
    h(
      "tr",
      "",
      h(
        "td",
        "",
        [keys].flat().map((key) => h("kbd", "", key)),
      ),
      h("td", "", meaning),
    ),
  );
  showDialog("Keyboard shortcuts", h("table", "", rows));
}

export function listenForShortcuts() {
  addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
    if (!(target instanceof Element) || document.querySelector("dialog")) return;
    const typing = target.matches("input:not([type=radio]), textarea, select");
    const leavesSearch = target.matches(".search") && (key === "ArrowDown" || key === "Enter");
    if (key === "Escape" || leavesSearch) focusInList(".list");
    else if (typing) return;
    else if (key === "/") focusInList(".search");
    else if (key === "?") showShortcuts();
    else if (/^[123]$/.test(key)) showView(Number(key) - 1);
    else if (key === "j" || key === "k") focusInList(".list");
    else return;
    event.preventDefault();
  });
}

/** @param {number} index */
function showView(index) {
  go(document.querySelectorAll("nav a")[index].getAttribute("href") ?? "");
  find(".list")?.focus();
}

/** @param {string} selector */
function focusInList(selector) {
  // In a narrow window the details cover the list.
  const back = find(".back");
  if (back?.checkVisibility()) go(back.getAttribute("href") ?? "");
  find(selector)?.focus();
}

/** @type {(selector: string) => HTMLElement | null} */
const find = (selector) => document.querySelector(`main > :not([hidden]) ${selector}`);
