import { getMethod, getStub, listServices } from "../remote/admin.js";
import { compact } from "../remote/json.js";
import { addressOf, go } from "../shell/router.js";
import { h } from "../ui/dom.js";
import { toast } from "../ui/toast.js";
import { newStubForm } from "./form.js";

const KEYS = [
  ["when", "{id: 7, name: {$regex: ^A}}"],
  ["whenMetadata", "{x-tenant: acme}"],
  ["if", "request.id > 1000"],
  ["reply", '{note: "for ${request.name}"}'],
  ["stream", "[{reply: {}}, {delay: 1s, repeat: 3, reply: {}}]"],
  ["error", "{code: NOT_FOUND, message: no such order}"],
  ["sequence", "[{error: UNAVAILABLE}, {reply: {}}]"],
  ["delay", "50ms..200ms, or {median: 20ms, p99: 400ms}"],
  ["times", "2"],
  ["chance", "0.05"],
  ["priority", "10"],
  ["pass", "true"],
  ["hold", "true"],
];

/**
 * The page for a new stub, which starts as a copy of another or from a method's sample reply.
 * @param {URLSearchParams} parameters
 * @param {() => Promise<void>} changed
 */
export async function newStub(parameters, changed) {
  const { services } = await listServices();
  const names = services.flatMap((s) => [...s.methods.map((m) => m.method), `${s.name}/*`]);
  if (names.length > 0) names.push("*");
  const copied = parameters.has("copy") && (await getStub(parameters.get("copy") ?? "", ""));
  const method = copied
    ? copied.method
    : (names.find((n) => n === parameters.get("new")) ?? names[0]);
  if (!method) throw new Error("the schema has no method to write a stub for");
  const form = newStubForm({
    // Two stubs cannot have one id.
    text: copied ? withoutId(copied.yaml) : await starter(method),
    scope: "",
    draftKey: `new ${copied ? copied.id : method}`,
    async added(id, scope) {
      toast("Added");
      await changed();
      go(addressOf("stubs", id, { scope }), { replace: true });
    },
    cancelled: () => go("#/stubs"),
  });
  form.element.classList.add("takes-focus");
  const options = names.map((name) => h("option", { selected: name === method }, name));
  const picker = h("select", "", options);
  picker.onchange = () => go(addressOf("stubs", "", { new: picker.value }), { replace: true });
  const rows = KEYS.map(([key, example]) => h("tr", "", h("th", "", key), h("td", "", example)));
  return [
    h("div", "title", h("h2", "", "New stub"), h("label", "field inline", "Method", picker)),
    form.element,
    h("section", "", h("h3", "", "Common keys"), h("div", "card", h("table", "pairs", rows))),
  ];
}

/** @param {string} name */
async function starter(name) {
  if (name.endsWith("*")) return `"${name}":\n  chance: 0.05\n  error: UNAVAILABLE\n`;
  const { sampleResponse } = await getMethod(name);
  return `${name}:\n  when: {}\n  reply:${block(sampleResponse, "    ")}\n`;
}

/**
 * What follows a key in YAML. A sample has only field names for keys, so none needs quotes but an
 * extension's.
 * @param {unknown} value
 * @param {string} indent
 * @returns {string}
 */
function block(value, indent) {
  const fields = value && typeof value === "object" && !Array.isArray(value) ? value : {};
  const lines = Object.entries(fields).map(
    ([key, item]) =>
      `\n${indent}${/^\w+$/.test(key) ? key : compact(key)}:${block(item, `${indent}  `)}`,
  );
  return lines.join("") || ` ${compact(value)}`;
}

/** @type {(yaml: string) => string} */
const withoutId = (yaml) => yaml.replace(/^ {2}id: .*\n/m, "");
