// The list of calls, live, beside the one that is chosen.
import { clearCalls } from "../remote/admin.js";
import { addressOf, currentRoute, go } from "../shell/router.js";
import { showDialog } from "../ui/dialog.js";
import { fill, h, setText } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { List } from "../ui/list.js";
import { Panes } from "../ui/panes.js";
import { button, emptyState } from "../ui/parts.js";
import { callDetail } from "./detail.js";
import { MAX_CALLS } from "./feed.js";
import { callFilters } from "./filters.js";
import { callRow } from "./row.js";

/** @import {Summary} from "../remote/types.js" */
/** @import {View} from "../shell/router.js" */
/** @import {Feed} from "./feed.js" */

/** Calls a second, above which rows move too fast to be aimed at. */
const BUSY = 5;

/**
 * @param {Feed} feed
 * @returns {View}
 */
export function callsView(feed) {
  /** @type {Summary[]} */
  let listed = [];
  let arrivedWhenListed = 0;
  let paused = false;
  let rate = 0;

  /** @type {List<Summary>} */
  const list = new List({
    label: "Calls",
    height: 3.625,
    key: (call) => String(call.id),
    draw: callRow,
    choose: (call, how) => panes.choose(addressOf("calls", call.id), how),
  });
  const filters = callFilters(feed, draw);
  const empty = h("div", "placeholder");
  const tally = h("span");
  const speed = h("span");
  const newer = button("", catchUp, { look: "primary" });
  const pause = button("Pause the list", togglePause, { icon: "pause", look: "bare" });
  const clear = button("Clear the journal", clearJournal, { icon: "trash", look: "bare" });
  const panes = new Panes("calls", list.element, [
    h("div", "toolbar", filters.search, pause, clear),
    h("div", "toolbar", filters.choices),
    h("div", "list-frame", list.element, empty, h("div", "newer", newer)),
    h("footer", "", tally, speed),
  ]);

  /** The rows stay where they are for someone who is reading or choosing among them. */
  function isHeld() {
    const aiming = rate > BUSY && list.element.matches(":hover, :focus-visible");
    return paused || list.element.scrollTop > 0 || aiming;
  }

  function update() {
    if (isHeld()) listed = listed.map((call) => feed.find(call.id) ?? call);
    else relist();
    draw();
  }

  function relist() {
    listed = feed.calls();
    arrivedWhenListed = feed.arrived;
  }

  function draw() {
    const shown = filters.apply(listed);
    const waiting = feed.arrived - arrivedWhenListed;
    list.show(shown);
    newer.hidden = waiting === 0;
    setText(newer, `↑ ${count(waiting, "new call")}`);
    const newest = listed.length >= MAX_CALLS ? "newest " : "";
    const part = shown.length < listed.length ? `${shown.length} of ` : "";
    setText(tally, part + newest + count(listed.length, "call"));
    setText(speed, paused ? "Paused" : rate > BUSY ? `${count(rate, "call")} a second` : "");
    const hint = shown.length > 0 || feed.state === "connecting" ? "" : String(filters.isSet());
    if (empty.dataset.hint !== hint) fill(empty, hint && noCalls(filters.isSet()));
    empty.dataset.hint = hint;
  }

  function catchUp() {
    list.element.scrollTop = 0;
    list.element.focus();
    relist();
    draw();
  }

  function togglePause() {
    paused = !paused;
    pause.ariaPressed = String(paused);
    fill(pause, icon(paused ? "play" : "pause"));
    update();
  }

  async function clearJournal() {
    const warning = "This drops the calls of every scope, which tests may be about to verify.";
    if (!(await showDialog("Clear the journal?", h("p", "muted", warning), "Clear"))) return;
    await clearCalls();
    if (currentRoute().view === "calls") go("#/calls");
    feed.follow();
  }

  let arrivedBefore = 0;
  setInterval(() => {
    rate = feed.arrived - arrivedBefore;
    arrivedBefore = feed.arrived;
    update();
  }, 1000);
  feed.addEventListener("change", update);
  feed.addEventListener("reload", relist);

  return {
    element: panes.element,
    show({ item }) {
      list.select(item);
      const seen = () => listed.find((call) => String(call.id) === item);
      const hint = "See its messages and who answered, or why nobody did.";
      if (item) panes.show((signal) => callDetail(item, seen(), feed, signal));
      else panes.showNothing(emptyState("calls", "Choose a call", hint));
    },
  };
}

/** @param {boolean} filtered */
function noCalls(filtered) {
  const link = h("a", { href: "#/services" }, "try a method");
  return filtered
    ? emptyState("calls", "No call fits", "Calls that fit the filter will appear as they arrive.")
    : emptyState("calls", "Waiting for calls", "Point a client at this server, or ", link, ".");
}
