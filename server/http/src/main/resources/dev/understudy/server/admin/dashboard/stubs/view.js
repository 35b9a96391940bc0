// Every stub, in the order that they are tried, beside the one that is chosen.
import { listStubs } from "../remote/admin.js";
import { compact } from "../remote/json.js";
import { addressOf, go } from "../shell/router.js";
import { fill, h, setText } from "../ui/dom.js";
import { count, searchFor, shortPlace } from "../ui/format.js";
import { List } from "../ui/list.js";
import { Panes } from "../ui/panes.js";
import { button, chip, emptyState, methodName, searchBox } from "../ui/parts.js";
import { repeat } from "../ui/timing.js";
import { origin, stubDetail } from "./detail.js";
import { newStub } from "./new.js";

/** @import {Stub} from "../remote/types.js" */
/** @import {View} from "../shell/router.js" */

const CONDITIONS = [
  ...["priority", "when", "whenAny", "whenMetadata", "whenSequence", "if", "scenario", "times"],
  ...["chance", "onOpen", "early", "onClose", "pass"],
];

/** @returns {View} */
export function stubsView() {
  /** @type {Stub[]} */
  let stubs = [];
  let loaded = "";
  let chosen = { id: "", scope: "" };

  /** @type {List<Stub>} */
  const list = new List({
    label: "Stubs",
    height: 3.625,
    key: address,
    draw: stubRow,
    choose: (stub, how) => panes.choose(address(stub), how),
  });
  const search = searchBox("Filter stubs", draw);
  const empty = h("div", "placeholder");
  const tally = h("span");
  const warnings = h("div", "stub-warnings");
  const create = button("New stub", () => go("#/stubs?new"), { icon: "plus", look: "primary" });
  const panes = new Panes("stubs", list.element, [
    h("div", "toolbar", search, create),
    warnings,
    h("div", "list-frame", list.element, empty),
    h("footer", "", tally),
  ]);

  async function reload() {
    // The header already says when the server is away.
    const now = await listStubs().catch(() => null);
    if (!now || compact(now) === loaded) return;
    loaded = compact(now);
    const marked = find();
    stubs = now.stubs;
    fill(warnings, (now.warnings ?? []).map((text) => h("p", "notice miss", text)));
    draw();
    if (!marked && chosen.id) mark();
  }

  function draw() {
    const found = searchFor(search.value);
    const shown = stubs.filter((stub) => found(() => `${stub.id} ${stub.scope} ${stub.yaml}`));
    const added = stubs.filter((stub) => stub.added).length;
    list.show(shown);
    setText(tally, `${count(stubs.length, "stub")}, ${added} added at run time`);
    const hint = stubs.length > 0 ? "None has those words." : "Write one, or make one from a call.";
    fill(empty, shown.length === 0 && emptyState("stubs", "No stubs", hint));
  }

  /** A scoped call links to a shared stub with its own scope. */
  function find() {
    const named = stubs.filter((stub) => stub.id === chosen.id);
    return named.find((stub) => stub.scope === chosen.scope) ?? named.find((stub) => !stub.scope);
  }

  function mark() {
    const stub = find();
    list.select(stub ? address(stub) : "");
  }

  return {
    element: panes.element,
    enter: (signal) => repeat(reload, 2000, signal),
    show({ item, parameters }) {
      chosen = { id: item, scope: parameters.get("scope") ?? "" };
      mark();
      if (item) {
        panes.show(() => stubDetail(item, chosen.scope, reload));
      } else if (parameters.has("new") || parameters.has("copy")) {
        panes.show(() => newStub(parameters, reload));
      } else {
        const text = "The first stub that matches a call answers it. They are listed in that order.";
        panes.showNothing(emptyState("stubs", "Choose a stub", text));
      }
    },
  };
}

/** @param {Stub} stub */
function address({ id, scope }) {
  return addressOf("stubs", id, { scope });
}

/** @param {Stub} stub */
function stubRow(stub) {
  // Metadata conditions may hold credentials, so only their presence is shown.
  const conditions = CONDITIONS.filter((key) => key in stub.stub).map((key) =>
    key === "whenMetadata" ? key : `${key} ${compact(stub.stub[key]).slice(0, 200)}`,
  );
  return [
    h("div", "line", methodName(stub.method), stub.scope && chip(stub.scope), origin(stub)),
    h(
      "div",
      "line minor",
      h("span", "preview", conditions.join(", ") || "any call"),
      h("span", "place", shortPlace(stub.id)),
    ),
  ];
}
