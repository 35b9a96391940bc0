import { addressOf } from "../shell/router.js";
import { h } from "../ui/dom.js";
import { count, shortPlace } from "../ui/format.js";
import { isSecret, masked } from "../ui/secrets.js";

/** @import {Difference, Summary} from "../remote/types.js" */

/**
 * Why nothing answered a call. The status message is not repeated beside the differences, as it
 * has the start of any credential among them.
 * @param {Summary} call
 */
export function missNotice({ miss, message, scope }) {
  const title = h("strong", "", "Nothing answered this call");
  if (!miss) return h("div", "notice miss", title, h("p", "status-message", message));
  // The server names a stub by its place, which is then also its id, or as: "id" at place.
  const id = /^"(.*)" at /s.exec(miss.nearest)?.[1] ?? miss.nearest;
  const href = addressOf("stubs", id, { scope });
  const heads = ["Field", "The stub expects", "The call has"];
  return h(
    "div",
    "notice miss",
    title,
    h(
      "p",
      "",
      "The nearest stub is ",
      h("a", { href, title: miss.nearest }, shortPlace(id)),
      `, with ${count(miss.differences.length, "difference")}.`,
    ),
    h(
      "div",
      "card",
      h(
        "table",
        "differences",
        h("tr", "", ...heads.map((text) => h("th", { scope: "col" }, text))),
        miss.differences.map(row),
      ),
    ),
  );
}

/** @param {Difference} difference */
function row({ subject, expected, actual }) {
  const secret = subject.startsWith("metadata ") && isSecret(subject);
  /** @type {(tone: string, text: string) => HTMLElement} */
  const cell = (tone, text) =>
    h("td", "", secret ? masked(`${tone} ${subject}`, text) : h("span", tone, text));
  return h(
    "tr",
    "",
    h("th", { scope: "row" }, subject),
    cell("expected", expected),
    cell("actual", actual),
  );
}
