// A text area over a coloured copy of its text, so that typing, undo and screen readers are native.
import { coloured, MAX_COLOURED } from "./code.js";
import { fill, h } from "./dom.js";

/** @import {Problem} from "../remote/types.js" */

const MAX_DRAFTS = 50;

/** @type {Map<string, string>} Edits outlive their editors, so that looking away loses nothing. */
const drafts = new Map();

export class Editor {
  #lines = h("div", { className: "lines", ariaHidden: "true" });
  #problems = h("ul", { className: "problems", role: "alert" });
  #area;
  #draftKey;

  /**
   * @param {string} label
   * @param {string} text
   * @param {{submit: () => void, draftKey?: string}} options
   */
  constructor(label, text, { submit, draftKey }) {
    this.#draftKey = draftKey;
    this.#area = h("textarea", {
      ariaLabel: label,
      value: drafts.get(draftKey ?? "") ?? text,
      spellcheck: false,
      autocapitalize: "off",
      oninput: () => this.#edited(),
      onkeydown: (event) => {
        if (event.key !== "Enter" || event.isComposing) return;
        event.preventDefault();
        if (event.ctrlKey || event.metaKey) submit();
        else this.#breakLine();
      },
    });
    this.element = h("div", "editor", h("div", "sheet", this.#lines, this.#area), this.#problems);
    this.#draw([]);
  }

  get value() {
    return this.#area.value;
  }

  /** @param {string} text replaces what is there, and any edit that was kept */
  reset(text) {
    this.#area.value = text;
    this.forget();
    this.#draw([]);
  }

  /** Drops the kept edit, once it is saved or given up. */
  forget() {
    drafts.delete(this.#draftKey ?? "");
  }

  focus() {
    this.#area.focus();
  }

  /** @param {Problem[]} problems shown below the text, and marked on their lines */
  report(problems) {
    this.#draw(problems);
    if (problems.length > 0) this.#problems.scrollIntoView({ block: "nearest" });
    if (problems[0]?.line > 0) this.#goTo(problems[0]);
  }

  #edited() {
    if (this.#draftKey) {
      this.forget();
      drafts.set(this.#draftKey, this.value);
      if (drafts.size > MAX_DRAFTS) drafts.delete([...drafts.keys()][0]);
    }
    this.#draw([]);
  }

  #breakLine() {
    const before = this.value.slice(0, this.#area.selectionStart);
    const line = before.slice(before.lastIndexOf("\n") + 1);
    const indent = (/^ *(- )?/.exec(line)?.[0].length ?? 0) + (/[:{[]$/.test(line) ? 2 : 0);
    // Alone among the ways to insert text, this one can be undone.
    document.execCommand("insertText", false, `\n${" ".repeat(indent)}`);
  }

  /** @param {Problem} problem */
  #goTo({ line, column }) {
    const above = this.value.split("\n", line - 1);
    const offset = above.reduce((sum, text) => sum + text.length + 1, Math.max(0, column - 1));
    this.#area.setSelectionRange(offset, offset);
    this.focus();
  }

  /** @param {Problem[]} problems */
  #draw(problems) {
    const faulty = new Set(problems.map((problem) => problem.line));
    const lines = this.value.length > MAX_COLOURED ? [] : this.value.split("\n");
    this.element.classList.toggle("plain", lines.length === 0);
    this.#area.ariaInvalid = String(problems.length > 0);
    fill(
      this.#lines,
      lines.map((line, i) => h("div", faulty.has(i + 1) ? "faulty" : "", coloured(line))),
    );
    fill(
      this.#problems,
      problems.map((problem) => {
        const onclick = () => this.#goTo(problem);
        const place = h("button", { type: "button", onclick }, `Line ${problem.line}`);
        return h("li", "", problem.line > 0 && place, h("span", "", problem.message));
      }),
    );
  }
}
