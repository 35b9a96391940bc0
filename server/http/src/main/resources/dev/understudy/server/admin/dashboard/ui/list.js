// A list of any length, of which only the rows in sight are in the page.
import { fill, h } from "./dom.js";

/** @import {Child} from "./dom.js" */

const SPARE_ROWS = 4;
let rowsMade = 0;

/**
 * @template T
 * @typedef {object} Rows
 * @property {string} label
 * @property {number} height of each row, in rem
 * @property {(item: T) => string} key
 * @property {(item: T) => Child[]} draw
 * @property {(item: T, how: "arrow" | "click" | "enter") => void} choose
 */

/** @template T */
export class List {
  /** @type {T[]} */
  #items = [];
  /** @type {Map<T, HTMLElement>} */
  #drawn = new Map();
  #canvas = h("div", { className: "rows", role: "presentation" });
  #selected = "";
  #rows;

  /** @param {Rows<T>} rows */
  constructor(rows) {
    this.#rows = rows;
    this.element = h(
      "div",
      { className: "list", role: "listbox", ariaLabel: rows.label, tabIndex: 0 },
      this.#canvas,
    );
    this.element.style.setProperty("--row", `${rows.height}rem`);
    this.element.addEventListener("scroll", () => this.#draw());
    this.element.addEventListener("keydown", (event) => this.#press(event));
    new ResizeObserver(() => this.#draw()).observe(this.element);
  }

  /** @param {T[]} items a row is drawn again only if its item is another object */
  show(items) {
    this.#items = items;
    this.#canvas.style.height = `${items.length * this.#rows.height}rem`;
    this.#draw();
  }

  /** @param {string} key of the row to mark and bring into sight, if there is one */
  select(key) {
    this.#selected = key;
    const top = this.#index() * this.#rowPixels();
    const { scrollTop, clientHeight } = this.element;
    if (top >= 0 && clientHeight > 0) {
      const least = top + this.#rowPixels() - clientHeight;
      this.element.scrollTop = Math.min(top, Math.max(least, scrollTop));
    }
    this.#draw();
  }

  #index() {
    return this.#items.findIndex((item) => this.#rows.key(item) === this.#selected);
  }

  #rowPixels() {
    return this.#rows.height * parseFloat(getComputedStyle(document.documentElement).fontSize);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const page = Math.floor(this.element.clientHeight / this.#rowPixels());
    /** @type {Record<string, number | undefined>} */
    const steps = { ArrowDown: 1, j: 1, ArrowUp: -1, k: -1, PageDown: page, PageUp: -page };
    const step = { ...steps, Home: -Infinity, End: Infinity, Enter: 0 }[event.key];
    if (step === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    const item = this.#items[Math.max(0, Math.min(this.#items.length - 1, this.#index() + step))];
    if (item === undefined) return;
    this.select(this.#rows.key(item));
    this.#rows.choose(item, step === 0 ? "enter" : "arrow");
  }

  #draw() {
    const { scrollTop, clientHeight } = this.element;
    const first = Math.max(0, Math.floor(scrollTop / this.#rowPixels()) - SPARE_ROWS);
    const last = Math.ceil((scrollTop + clientHeight) / this.#rowPixels()) + SPARE_ROWS;
    const items = this.#items.slice(first, last);
    this.#drawn = new Map(items.map((item) => [item, this.#drawn.get(item) ?? this.#row(item)]));
    const rows = [...this.#drawn.values()];
    this.element.removeAttribute("aria-activedescendant");
    rows.forEach((row, i) => {
      const selected = this.#rows.key(items[i]) === this.#selected;
      row.ariaSelected = String(selected);
      row.ariaPosInSet = String(first + i + 1);
      row.ariaSetSize = String(this.#items.length);
      if (selected) this.element.setAttribute("aria-activedescendant", row.id);
    });
    this.#canvas.style.paddingTop = `${first * this.#rows.height}rem`;
    // A row that leaves the page between press and release loses its click.
    const present = this.#canvas.children;
    if (rows.length !== present.length || rows.some((row, i) => row !== present[i])) {
      fill(this.#canvas, rows);
    }
  }

  /** @param {T} item */
  #row(item) {
    const onclick = () => this.#rows.choose(item, "click");
    const properties = { className: "row", role: "option", id: `row-${++rowsMade}`, onclick };
    return h("div", properties, this.#rows.draw(item));
  }
}
