import { h } from "./dom.js";
import { section } from "./parts.js";
import { isSecret, masked } from "./secrets.js";

/** @import {Metadata} from "../remote/types.js" */

/**
 * A titled table, or nothing if there is no metadata.
 * @param {string} title
 * @param {Metadata} metadata
 */
export function metadataSection(title, metadata) {
  const rows = Object.entries(metadata).flatMap(([name, values]) =>
    values.map((value) =>
      h(
        "tr",
        "",
        h("th", { scope: "row" }, name),
        h("td", "", isSecret(name) ? masked(name, value) : value),
      ),
    ),
  );
  return rows.length > 0 && section(title, h("div", "card", h("table", "pairs", rows)));
}
