import { getCall, getMethod } from "../remote/admin.js";
import { addressOf } from "../shell/router.js";
import { fill, h } from "../ui/dom.js";
import { kindOf, shortName, shortPlace } from "../ui/format.js";
import { chip, facts, linkButton, methodName, section } from "../ui/parts.js";
import { tryForm } from "./try.js";
import { typesSection } from "./types.js";

/** @import {Method, Service} from "../remote/types.js" */

/** @param {Service} service */
export function overview(service) {
  const rows = service.methods.map((method) =>
    h(
      "a",
      { className: "entry", href: addressOf("services", method.method) },
      h("div", "line", kindMark(method), h("b", "method", method.name), answerers(method)),
      h("code", "muted", signature(method)),
      comment(method.comment),
    ),
  );
  return [
    h("div", "title", h("h2", "", service.name), chip(service.file)),
    comment(service.comment),
    section("Methods", h("div", "card", rows)),
  ];
}

/**
 * @param {string} name
 * @param {string | null} callId a call to fill the form from
 * @param {AbortSignal} signal
 */
export async function methodDetail(name, callId, signal) {
  const [method, call] = await Promise.all([getMethod(name), callId ? getCall(callId) : null]);
  const who = h("span", "", answerers(method));
  /** @param {Event} event from the list, which keeps asking the server */
  function follow(event) {
    const services = /** @type {CustomEvent<Service[]>} */ (event).detail;
    const now = services.flatMap((s) => s.methods).find((m) => m.method === method.method);
    fill(who, now ? answerers(now) : chip("no longer in the schema", "warning"));
  }
  addEventListener("services", follow, { signal });
  const addStub = linkButton("Add a stub", addressOf("stubs", "", { new: method.method }), "plus");
  return [
    h("div", "title", h("h2", "", methodName(method.method, true)), addStub),
    comment(method.comment),
    facts([
      ["Kind", kindOf(method)],
      ["Messages", signature(method)],
      ["Answered by", who],
    ]),
    ...tryForm(method, call, signal),
    typesSection(method),
  ];
}

/**
 * @param {Method} method
 * @param {boolean} [brief] whether to give only the kind of each
 */
export function answerers({ answeredBy }, brief = false) {
  const chips = answeredBy.map((who) => {
    const kind = /^\d/.test(who) ? who : who.split(" ")[0];
    const element = chip(brief ? kind : who.replace(/\S+$/, shortPlace));
    element.title = who;
    return element;
  });
  return h("span", "chips", chips.length > 0 ? chips : chip("nobody", "warning"));
}

/** @param {Method} method */
export function kindMark(method) {
  const text = `${method.clientStreaming ? "n" : "1"}:${method.serverStreaming ? "n" : "1"}`;
  const kind = kindOf(method);
  return h("span", { className: "kind", role: "img", title: kind, ariaLabel: kind }, text);
}

/** @param {Method} method */
function signature(method) {
  const request = (method.clientStreaming ? "stream " : "") + shortName(method.requestType);
  const reply = (method.serverStreaming ? "stream " : "") + shortName(method.responseType);
  return `${request} → ${reply}`;
}

/** @type {(text: string) => HTMLElement | false} */
const comment = (text) => Boolean(text) && h("p", "comment", text);
