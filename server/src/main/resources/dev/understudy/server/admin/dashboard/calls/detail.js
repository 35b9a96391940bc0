// Everything about one call, kept up to date while it is open.
import { getCall, getSummary } from "../remote/admin.js";
import { Failure } from "../remote/client.js";
import { addressOf } from "../shell/router.js";
import { fill, h, setText } from "../ui/dom.js";
import { endingNotice } from "../ui/ending.js";
import { clock, count, duration, shortPlace } from "../ui/format.js";
import { metadataSection } from "../ui/metadata.js";
import { button, facts, linkButton, methodName, section, statusBadge } from "../ui/parts.js";
import { Timeline } from "../ui/timeline.js";
import { repeat } from "../ui/timing.js";
import { draftPanel } from "./draft.js";
import { missNotice } from "./miss.js";
import { pushPanel } from "./push.js";
import { sendAgain } from "./replay.js";

/** @import {Call} from "../remote/types.js" */
/** @import {Entry} from "../ui/timeline.js" */
/** @import {Feed} from "./feed.js" */

const GONE = "This call is no longer in the journal.";

/**
 * @param {string} id
 * @param {Feed} feed
 * @param {AbortSignal} signal
 */
export async function callDetail(id, feed, signal) {
  let call = await getCall(id);
  const [badge, summary, verdict, outgoing] = [h("span"), h("div"), h("div"), h("div", "stack")];
  const gone = h("p", "notice");
  const unkept = h("p", "muted");
  const timeline = new Timeline();
  const again = () => sendAgain(call);
  const draft = draftPanel(call, again);
  const push = pushPanel(call);
  const messages = section("Messages", timeline.element, unkept);

  function draw() {
    const entries = entriesOf(call);
    const left = call.requestCount + call.responseCount - entries.length;
    timeline.show(entries);
    messages.hidden = entries.length + left === 0;
    setText(unkept, left > 0 ? `The journal had no room for ${count(left, "more message")}.` : "");
    // Drawing them again would take the focus from a link among them.
    if (!summary.contains(document.activeElement)) fill(summary, factsOf(call));
  }

  function drawEnding() {
    fill(badge, statusBadge(call));
    fill(verdict, call.unmatched ? missNotice(call) : endingNotice(call));
    fill(
      outgoing,
      metadataSection("Response headers", call.headers),
      metadataSection("Trailers", call.trailers),
    );
    if (call.status !== null) push.element.remove();
  }

  async function refresh() {
    const before = call;
    const now = await latest(call).catch((error) => {
      if (error instanceof Failure && error.status === 404) setText(gone, GONE);
    });
    if (!now) return;
    // A server that has restarted gives the same numbers to other calls.
    if (now.startTime !== call.startTime) return setText(gone, GONE);
    call = now;
    if (before.status === null) draw();
    const headersCame = Object.keys(now.headers).length !== Object.keys(before.headers).length;
    if (now.status !== before.status || headersCame) drawEnding();
  }

  async function followWhileOpen() {
    if (call.status !== null || gone.textContent) return;
    await Promise.all([refresh(), push.offerIfHeld()]);
  }

  draw();
  drawEnding();
  repeat(followWhileOpen, 400, signal);
  feed.addEventListener("reload", refresh, { signal });
  const look = call.unmatched ? "primary" : undefined;
  return [
    h("div", "title", h("h2", "", methodName(call.method, true)), badge),
    summary,
    gone,
    verdict,
    h(
      "div",
      "actions",
      button("Make a stub from this call", draft.open, { icon: "plus", look }),
      button("Send again", again, { icon: "again" }),
      linkButton("Edit and send", addressOf("services", call.method, { call: id }), "edit"),
    ),
    draft.element,
    messages,
    call.status === null && push.element,
    metadataSection("Request metadata", call.metadata),
    outgoing,
  ];
}

/**
 * Fetches the messages again only if there are more of them to be had.
 * @param {Call} call
 * @returns {Promise<Call>}
 */
async function latest(call) {
  const now = await getSummary(call.id);
  const grown =
    (now.requestCount > call.requestCount && call.requests.length === call.requestCount) ||
    (now.responseCount > call.responseCount && call.responses.length === call.responseCount);
  return grown ? getCall(call.id) : { ...call, ...now };
}

/** @param {Call} call */
function factsOf(call) {
  const who = call.answeredBy.map(({ kind, name }) =>
    kind === "stub" && !name.startsWith("(")
      ? h("a", { href: addressOf("stubs", name, { scope: call.scope }) }, shortPlace(name))
      : h("span", { title: name }, `${kind} ${shortPlace(name)}`),
  );
  return facts([
    ["Call", `#${call.id}`],
    ["Began", clock(call.startTime)],
    [call.status === null ? "Open for" : "Took", duration(call.durationMs)],
    ["Deadline", call.timeoutMs !== null && duration(call.timeoutMs)],
    ["Protocol", call.protocol],
    ["Client", call.peer],
    ["Scope", call.scope],
    ["Answered by", who],
  ]);
}

/**
 * @param {Call} call
 * @returns {Entry[]}
 */
function entriesOf(call) {
  /** @type {(kind: Entry["kind"], messages: unknown[], times: number[]) => Entry[]} */
  const entries = (kind, messages, times) =>
    messages.map((message, i) => ({ kind, message, millis: times[i] }));
  return [
    ...entries("request", call.requests, call.requestTimesMs),
    ...entries("reply", call.responses, call.responseTimesMs),
  ].sort((a, b) => a.millis - b.millis);
}
