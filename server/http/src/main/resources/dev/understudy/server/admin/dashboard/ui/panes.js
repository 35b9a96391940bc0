// A list beside the details of one item. A narrow window shows one or the other.
import { messageOf } from "../remote/client.js";
import { go } from "../shell/router.js";
import { fill, h } from "./dom.js";
import { icon } from "./icons.js";
import { emptyState } from "./parts.js";

/** @import {Child} from "./dom.js" */

/** As in layout.css. */
const NARROW = matchMedia("(max-width: 52rem)");

export class Panes {
  #content = h("div", "content");
  #shown = new AbortController();
  #reload = () => {};
  #list;
  #detail;

  /**
   * @param {string} name of the view, as in its address
   * @param {HTMLElement} list
   * @param {Child[]} side the list, and what stands around it
   */
  constructor(name, list, side) {
    this.#list = list;
    const back = h("a", { className: "back", href: `#/${name}` }, icon("back"), `All ${name}`);
    const properties = { className: "detail", role: "region", ariaLabel: "Details", tabIndex: -1 };
    this.#detail = h("div", properties, back, this.#content);
    this.element = h("div", "panes", h("div", "side", side), this.#detail);
  }

  /**
   * Goes to an item that was chosen in the list.
   * @param {string} address
   * @param {"arrow" | "click" | "enter"} how
   */
  choose(address, how) {
    if (how === "arrow" && NARROW.matches) return;
    // What is shown may be out of date, or from before a restart that gave its number to another.
    if (how === "click" && address === location.hash) this.#reload();
    else go(address, { replace: how === "arrow" });
    if (how === "enter" || NARROW.matches) this.#detail.focus();
  }

  /** @param {HTMLElement} hint stands in for the details */
  showNothing(hint) {
    const wasInside = this.#detail.contains(document.activeElement);
    this.#shown.abort();
    this.#content.ariaBusy = null;
    this.element.classList.remove("has-detail");
    fill(this.#content, hint);
    if (wasInside) this.#list.focus();
  }

  /** @param {(signal: AbortSignal) => Promise<Child[]>} load its signal aborts when it is replaced */
  async show(load) {
    this.#reload = () => this.show(load);
    this.#shown.abort();
    const { signal } = (this.#shown = new AbortController());
    if (!this.element.classList.contains("has-detail")) fill(this.#content);
    this.element.classList.add("has-detail");
    this.#content.ariaBusy = "true";
    const content = await load(signal).catch((error) => [
      emptyState("close", "Nothing to show", messageOf(error)),
    ]);
    if (signal.aborted) return;
    const wasInside = this.#detail.contains(document.activeElement);
    this.#content.ariaBusy = null;
    fill(this.#content, content);
    this.#detail.scrollTop = 0;
    const eager = this.#content.querySelector(".takes-focus textarea");
    if (eager instanceof HTMLElement) eager.focus();
    else if (wasInside) this.#detail.focus();
  }
}
