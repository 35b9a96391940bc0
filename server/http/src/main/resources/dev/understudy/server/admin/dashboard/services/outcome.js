import { messageOf } from "../remote/client.js";
import { invoke } from "../remote/rpc.js";
import { fill, h, setText } from "../ui/dom.js";
import { endingNotice } from "../ui/ending.js";
import { count, duration } from "../ui/format.js";
import { metadataSection } from "../ui/metadata.js";
import { section, statusBadge } from "../ui/parts.js";
import { Timeline } from "../ui/timeline.js";
import { throttled } from "../ui/timing.js";

/** @import {Ending} from "../remote/rpc.js" */
/** @import {Method} from "../remote/types.js" */
/** @import {Entry} from "../ui/timeline.js" */

const MAX_REPLIES = 1000;

/**
 * Makes a call, and shows its replies as they come and then its status.
 * @param {Method} method
 * @param {string[]} requests
 * @param {[string, string][]} metadata
 * @param {HTMLElement} place
 * @param {AbortSignal} signal
 * @returns {Promise<string>} the status's message
 */
export async function runCall(method, requests, metadata, place, signal) {
  /** @type {Entry[]} */
  const entries = [];
  let replies = 0;
  /** @type {number | undefined} */
  let took;
  const start = performance.now();
  const timeline = new Timeline();
  const badge = h("span", { role: "status" }, statusBadge({ status: null }));
  const tally = h("span", "muted");
  const end = h("div", "stack");
  fill(place, section("Result", h("div", "actions", badge, tally), timeline.element), end);

  function draw() {
    const millis = took ?? performance.now() - start;
    const kept = replies > MAX_REPLIES ? `; the first ${count(MAX_REPLIES, "is", "are")} kept` : "";
    timeline.show(entries);
    setText(tally, `${count(replies, "reply", "replies")} in ${duration(millis)}${kept}`);
  }
  const drawSoon = throttled(draw, 100);

  /** @param {unknown} message */
  function receive(message) {
    const millis = performance.now() - start;
    if (++replies <= MAX_REPLIES) entries.push({ kind: "reply", message, millis });
    drawSoon();
  }

  draw();
  /** @type {Ending} */
  const ending = await invoke(method, requests, metadata, receive, signal).catch((error) => ({
    status: signal.aborted
      ? "CANCELLED"
      : error instanceof SyntaxError
        ? "INTERNAL"
        : "UNAVAILABLE",
    message: signal.aborted ? "" : messageOf(error),
    details: [],
    headers: {},
    trailers: {},
  }));
  took = performance.now() - start;
  draw();
  fill(badge, statusBadge(ending));
  fill(
    end,
    endingNotice(ending),
    metadataSection("Response headers", ending.headers),
    metadataSection("Trailers", ending.trailers),
  );
  return ending.message;
}
