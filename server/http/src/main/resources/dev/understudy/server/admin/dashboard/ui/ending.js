import { pretty } from "../remote/json.js";
import { codeBlock } from "./code.js";
import { h } from "./dom.js";

/**
 * A status's message and details, or nothing if it has neither.
 * @param {{status: string | null, message: string | null, details: unknown[]}} ending
 */
export function endingNotice({ status, message, details }) {
  if (!message && details.length === 0) return false;
  return h(
    "div",
    status === "OK" || status === "CANCELLED" ? "notice" : "notice error",
    h("p", "status-message", message),
    details.map((detail) => codeBlock(pretty(detail))),
  );
}
