// The services and their methods, beside the one that is chosen.
import { listServices } from "../remote/admin.js";
import { addressOf } from "../shell/router.js";
import { fill, h, setText } from "../ui/dom.js";
import { count, searchFor, shortName } from "../ui/format.js";
import { List } from "../ui/list.js";
import { Panes } from "../ui/panes.js";
import { emptyState, searchBox } from "../ui/parts.js";
import { repeat } from "../ui/timing.js";
import { answerers, kindMark, methodDetail, overview } from "./detail.js";

/** @import {Method, Service} from "../remote/types.js" */
/** @import {View} from "../shell/router.js" */

/** @returns {View} */
export function servicesView() {
  /** @type {Service[]} */
  let services = [];
  let loaded = "";
  let chosen = "";

  /** @type {List<Service | Method>} */
  const list = new List({
    label: "Services and methods",
    height: 2.125,
    key: nameOf,
    draw: row,
    choose: (item, how) => panes.choose(addressOf("services", nameOf(item)), how),
  });
  const search = searchBox("Filter methods", draw);
  const empty = h("div", "placeholder");
  const tally = h("span");
  const panes = new Panes("services", list.element, [
    h("div", "toolbar", search),
    h("div", "list-frame", list.element, empty),
    h("footer", "", tally),
  ]);
  list.element.classList.add("tree");

  async function reload() {
    // The header already says when the server is away.
    const now = await listServices().catch(() => null);
    if (!now || JSON.stringify(now) === loaded) return;
    const first = !loaded;
    loaded = JSON.stringify(now);
    services = now.services;
    draw();
    if (first) list.select(chosen);
    if (!chosen.includes("/")) showOverview();
    dispatchEvent(new CustomEvent("services", { detail: services }));
  }

  function draw() {
    const found = searchFor(search.value);
    const shown = services.flatMap((service) => {
      const methods = service.methods.filter((m) => found(() => `${m.method} ${m.comment}`));
      return methods.length > 0 ? [service, ...methods] : [];
    });
    const total = services.reduce((sum, service) => sum + service.methods.length, 0);
    list.show(shown);
    setText(tally, `${count(services.length, "service")}, ${count(total, "method")}`);
    const hint = total > 0 ? "None has those words." : "The schema has no service.";
    fill(empty, shown.length === 0 && emptyState("services", "No methods", hint));
  }

  function showOverview() {
    const service = services.find(({ name }) => name === chosen);
    const hint = "Read its messages, and call it from here.";
    if (service) panes.show(async () => overview(service));
    else panes.showNothing(emptyState("services", "Choose a method", hint));
  }

  return {
    element: panes.element,
    enter: (signal) => repeat(reload, 2000, signal),
    show({ item, parameters }) {
      chosen = item;
      list.select(item);
      if (!item.includes("/")) showOverview();
      else panes.show((signal) => methodDetail(item, parameters.get("call"), signal));
    },
  };
}

/** @param {Service | Method} item */
function nameOf(item) {
  return "method" in item ? item.method : item.name;
}

/** @param {Service | Method} item */
function row(item) {
  if ("method" in item) {
    return [
      h("div", "line leaf", kindMark(item), h("span", "method", item.name), answerers(item, true)),
    ];
  }
  const inPackage = item.name.slice(0, Math.max(0, item.name.lastIndexOf(".")));
  return [h("div", "line branch", h("b", "", shortName(item.name)), h("span", "place", inPackage))];
}
