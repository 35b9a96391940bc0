import { listServices } from "../remote/admin.js";
import { fill, h } from "../ui/dom.js";
import { searchFor, shortName } from "../ui/format.js";
import { searchBox } from "../ui/parts.js";
import { callText } from "./row.js";

/** @import {Summary} from "../remote/types.js" */
/** @import {Feed} from "./feed.js" */

/** @type {Record<string, (call: Summary) => boolean>} */
const KINDS = {
  All: () => true,
  Unmatched: (call) => call.unmatched,
  Failed: (call) => call.status !== null && call.status !== "OK",
  Open: (call) => call.status === null,
};

/**
 * The controls that choose which calls are listed.
 * @param {Feed} feed
 * @param {() => void} changed
 */
export function callFilters(feed, changed) {
  let kind = "All";
  const search = searchBox("Filter calls", changed);
  const methods = h("select", { ariaLabel: "Method", onchange: refollow }, allMethods());
  const kinds = Object.keys(KINDS).map((name) => {
    const onchange = () => {
      const askServer = kind === "Unmatched" || name === "Unmatched";
      kind = name;
      if (askServer) refollow();
      else changed();
    };
    const checked = name === kind;
    return h("label", "", h("input", { type: "radio", name: "kind", checked, onchange }), name);
  });

  function refollow() {
    feed.follow({ method: methods.value, unmatched: kind === "Unmatched" || undefined });
    changed();
  }

  let listed = "";
  async function listMethods() {
    const { services } = await listServices();
    const names = services.flatMap((service) => service.methods.map(({ method }) => method));
    if (names.join() === listed) return;
    listed = names.join();
    const chosen = methods.value;
    const options = names.map((value) => h("option", { value }, shortName(value)));
    fill(methods, allMethods(), options);
    methods.value = names.includes(chosen) ? chosen : "";
    if (methods.value !== chosen) refollow();
  }
  // The header already says when the server is away.
  const relist = () => listMethods().catch(() => {});
  methods.onfocus = methods.onpointerenter = relist;
  feed.addEventListener("reload", relist);
  // A method that has left the schema would have every new connection refused.
  feed.addEventListener("change", () => feed.state === "offline" && methods.value && relist());

  return {
    search,
    choices: [
      h("div", { className: "segments", role: "radiogroup", ariaLabel: "Show" }, kinds),
      methods,
    ],
    isSet: () => kind !== "All" || methods.value !== "" || search.value !== "",
    /** @param {Summary[]} calls */
    apply(calls) {
      const found = searchFor(search.value);
      return calls.filter((call) => KINDS[kind](call) && found(() => callText(call)));
    },
  };
}

const allMethods = () => h("option", { value: "" }, "All methods");
