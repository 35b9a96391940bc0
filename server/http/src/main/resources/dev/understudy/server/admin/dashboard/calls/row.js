import { h } from "../ui/dom.js";
import { clock, count, duration, shortPlace } from "../ui/format.js";
import { chip, methodName, statusBadge } from "../ui/parts.js";

/** @import {Summary} from "../remote/types.js" */

/** @param {Summary} call */
export function callRow(call) {
  const messages = call.requestCount + call.responseCount;
  const streamed = call.status === null || call.requestCount > 1 || call.responseCount > 1;
  return [
    h("div", "line", methodName(call.method), call.scope && chip(call.scope), statusBadge(call)),
    h(
      "div",
      "line minor",
      h("span", "preview", call.preview),
      streamed && messages > 0 && h("span", "", count(messages, "msg")),
      call.status !== null && h("span", "", duration(call.durationMs)),
      call.startTime && h("time", { dateTime: call.startTime }, clock(call.startTime)),
    ),
  ];
}

/**
 * What a search looks through.
 * @param {Summary} call
 */
export function callText(call) {
  const who = call.answeredBy.map(({ kind, name }) => `${kind} ${shortPlace(name)}`);
  return [`#${call.id}`, call.method, call.status, call.scope, call.preview, ...who].join(" ");
}
