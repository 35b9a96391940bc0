// Everything about one call, kept up to date while it is open.
import { addressOf } from "../shell/router.js";
import { codeBlock } from "../ui/code.js";
import { fill, h } from "../ui/dom.js";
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
import { firstLook, nextLook } from "./watch.js";

/** @import {Call, Summary} from "../remote/types.js" */
/** @import {Entry} from "../ui/timeline.js" */
/** @import {Feed} from "./feed.js" */
/** @import {Watched} from "./watch.js" */

/**
 * @param {string} id
 * @param {Summary | undefined} listed what the list has of it
 * @param {Feed} feed
 * @param {AbortSignal} signal
 */
export async function callDetail(id, listed, feed, signal) {
  let call = await firstLook(id, listed);
  const [badge, summary, verdict, outgoing] = [h("span"), h("div"), h("div"), h("div", "stack")];
  const gone = h("p", "notice", "This call is no longer in the journal.");
  const unkept = h("div", "stack tight");
  const timeline = new Timeline();
  const again = () => sendAgain(call);
  const draft = draftPanel(call, again);
  const push = pushPanel(call);
  const messages = section("Messages", timeline.element, unkept);
  const look = call.unmatched ? "primary" : undefined;
  const actions = h(
    "div",
    "actions",
    button("Make a stub from this call", draft.open, { icon: "plus", look }),
    button("Send again", again, { icon: "again" }),
    linkButton("Edit and send", addressOf("services", call.method, { call: id }), "edit"),
  );

  function draw() {
    const entries = entriesOf(call);
    const left = call.requestCount + call.responseCount - entries.length;
    gone.hidden = !call.dropped;
    actions.hidden = !gone.hidden;
    timeline.show(entries);
    messages.hidden = entries.length + left === 0;
    fill(
      unkept,
      entries.length === 0 && call.preview && codeBlock(call.preview),
      left > 0 &&
        h("p", "muted", `${count(left, "message is", "messages are")} not in the journal.`),
    );
    // Drawing them again would take the focus from a link among them.
    if (!summary.contains(document.activeElement)) fill(summary, factsOf(call));
  }

  function drawEnding() {
    fill(badge, statusBadge(call));
    fill(verdict, call.unmatched ? missNotice(call) : endingNotice(call));
    fill(
      outgoing,
      metadataSection("Response headers", call.headers),
      metadataSection("Trailers", withoutDetails(call)),
    );
    if (call.status !== null) push.element.remove();
  }

  async function refresh() {
    const before = call;
    call = await nextLook(before, feed.find(id));
    const ended = call.status !== before.status;
    if (ended || !before.dropped) draw();
    if (ended || Object.keys(call.headers).length > Object.keys(before.headers).length)
      drawEnding();
  }

  async function followWhileOpen() {
    if (call.status === null) await Promise.all([refresh(), push.offerIfHeld()]);
  }

  draw();
  drawEnding();
  repeat(followWhileOpen, 400, signal);
  feed.addEventListener("reload", refresh, { signal });
  return [
    h("div", "title", h("h2", "", methodName(call.method, true)), badge),
    summary,
    gone,
    verdict,
    actions,
    draft.element,
    messages,
    call.status === null && push.element,
    metadataSection("Request metadata", call.metadata),
    outgoing,
  ];
}

/** @param {Call} call whose error details are shown decoded, so their trailer need not be */
function withoutDetails({ trailers, details }) {
  const { "grpc-status-details-bin": _, ...others } = trailers;
  return details.length > 0 ? others : trailers;
}

/** @param {Watched} call */
function factsOf(call) {
  const timed = call.status !== null || !call.dropped;
  const who = call.answeredBy.map(({ kind, name }) =>
    kind === "stub" && !name.startsWith("(")
      ? h("a", { href: addressOf("stubs", name, { scope: call.scope }) }, shortPlace(name))
      : h("span", { title: name }, `${kind} ${shortPlace(name)}`),
  );
  return facts([
    ["Call", `#${call.id}`],
    ["Began", call.startTime && clock(call.startTime)],
    [call.status === null ? "Open for" : "Took", timed && duration(call.durationMs)],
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
