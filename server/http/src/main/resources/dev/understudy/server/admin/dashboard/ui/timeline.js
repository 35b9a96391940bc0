// The messages of a call in the order that they passed, below a strip that shows when.
import { pretty } from "../remote/json.js";
import { codeBlock } from "./code.js";
import { fill, h, setText } from "./dom.js";
import { count, duration } from "./format.js";
import { icon } from "./icons.js";
import { button } from "./parts.js";

/** @typedef {{kind: "request" | "reply", millis: number, message: unknown}} Entry */

const PAGE = 50;
const STRIP_PLACES = 200;

export class Timeline {
  /** @type {Entry[]} */
  #entries = [];
  #limit = PAGE;
  #marks = h("div", "marks");
  #end = h("span");
  #strip = h("div", { className: "strip", ariaHidden: "true" }, "0", this.#marks, this.#end);
  #items = h("ol", "timeline");
  #more = button("", () => this.#extend(), { look: "quiet" });
  element = h("div", "", this.#strip, this.#items, this.#more);

  /** @param {Entry[]} entries those given before, and any that have followed */
  show(entries) {
    const totalMillis = entries.at(-1)?.millis ?? 0;
    this.#entries = entries;
    this.#strip.hidden = entries.length <= 2;
    setText(this.#end, duration(totalMillis));
    /** @type {Map<string, HTMLElement>} */
    const marks = new Map();
    for (const { kind, millis } of entries) {
      const place = Math.round(Math.min(1, millis / (totalMillis || 1)) * STRIP_PLACES);
      if (marks.has(kind + place)) continue;
      const mark = h("i", kind);
      mark.style.left = `${(100 * place) / STRIP_PLACES}%`;
      marks.set(kind + place, mark);
    }
    fill(this.#marks, [...marks.values()]);
    this.#append();
  }

  #extend() {
    this.#limit += 4 * PAGE;
    this.#append();
  }

  #append() {
    this.#items.append(...this.#entries.slice(this.#items.children.length, this.#limit).map(item));
    const left = this.#entries.length - this.#limit;
    this.#more.hidden = left <= 0;
    setText(this.#more, `Show more of ${count(left, "later message")}`);
  }
}

/** @param {Entry} entry */
function item({ kind, millis, message }) {
  return h(
    "li",
    kind,
    h("span", "dot", icon(kind)),
    h("div", "when", h("b", "", kind === "reply" ? "Reply" : "Request"), `+${duration(millis)}`),
    codeBlock(pretty(message)),
  );
}
