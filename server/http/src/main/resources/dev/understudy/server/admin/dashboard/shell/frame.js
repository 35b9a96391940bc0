// The header, and the view that the address names.
import { h, setText } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { button } from "../ui/parts.js";
import { toasts } from "../ui/toast.js";
import { currentRoute } from "./router.js";
import { showShortcuts } from "./shortcuts.js";
import { themeButton } from "./theme.js";

/** @import {Feed} from "../calls/feed.js" */
/** @import {View} from "./router.js" */

const NAMES = /** @type {const} */ (["calls", "stubs", "services"]);
const TITLES = { calls: "Calls", stubs: "Stubs", services: "Services" };
const STATES = { connecting: "Connecting", live: "Live", offline: "Offline" };

/**
 * @param {Record<typeof NAMES[number], View>} views
 * @param {Feed} feed
 */
export function frame(views, feed) {
  const tabs = NAMES.map((name) => ({
    name,
    view: views[name],
    link: h("a", { href: `#/${name}` }, icon(name), TITLES[name]),
    /** @type {string | undefined} */ address: undefined,
  }));
  const state = h("span", { role: "status" });
  const banner = h("div", { className: "banner", role: "alert" });
  document.body.append(
    h(
      "header",
      "top",
      h("h1", "", h("img", { src: "icon.svg", alt: "" }), h("span", "", "Understudy")),
      h("nav", { ariaLabel: "Views" }, ...tabs.map((tab) => tab.link)),
      state,
      button("Keyboard shortcuts", showShortcuts, { icon: "keys", look: "bare" }),
      themeButton(),
    ),
    banner,
    h("main", "", ...tabs.map((tab) => tab.view.element)),
    toasts,
  );

  let inSight = new AbortController();
  function route() {
    const now = currentRoute();
    const chosen = tabs.find((tab) => tab.name === now.view) ?? tabs[0];
    const entering = !chosen.link.ariaCurrent;
    for (const tab of tabs) {
      tab.view.element.hidden = tab !== chosen;
      tab.link.ariaCurrent = tab === chosen ? "page" : null;
    }
    document.title = `${TITLES[chosen.name]} · Understudy`;
    if (entering) {
      inSight.abort();
      inSight = new AbortController();
      chosen.view.enter?.(inSight.signal);
    }
    // A view that is returned to is left as it was, with its forms and any call under way.
    if (chosen.address !== location.hash) {
      chosen.address = location.hash;
      if (now.view === chosen.name) chosen.link.href = location.hash;
      chosen.view.show(now);
    }
  }

  function showState() {
    state.className = `connection ${feed.state}`;
    setText(state, STATES[feed.state]);
    setText(banner, feed.state === "offline" ? `Not connected: ${feed.fault}. Trying again…` : "");
  }

  addEventListener("hashchange", route);
  feed.addEventListener("change", showState);
  route();
  showState();
}
