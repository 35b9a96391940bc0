import { host } from "./host.js";

const MAX_DEPTH = 6;
const MAX_ITEMS = 100;

/** A value on one line, much as Node shows it. */
export function inspect(value, quoted = false, outer = []) {
  if (typeof value === "string") return quoted ? JSON.stringify(value) : value;
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return `[Function ${value.name || "(anonymous)"}]`;
  if (typeof value !== "object" || value === null || value instanceof RegExp) return String(value);
  if (value instanceof Error) return quoted ? `[${value}]` : String(value.stack);
  if (value instanceof Date) return value.toJSON() ?? "Invalid Date";
  if (outer.includes(value)) return "[Circular]";
  if (outer.length > MAX_DEPTH) return "[...]";

  const show = (item) => inspect(item, true, [...outer, value]);
  const list = (open, items, each, close) => {
    const shown = Iterator.from(items).take(MAX_ITEMS + 1).toArray();
    const parts = shown.map((item, i) => (i < MAX_ITEMS ? each(item) : "..."));
    return parts.length ? `${open} ${parts.join(", ")} ${close}` : open + close;
  };
  const name = Object.getPrototypeOf(value)?.constructor?.name;
  const label = !name || name === "Object" || name === "Array" ? "" : `${name} `;
  if (value instanceof Map) return list("Map {", value, ([k, v]) => `${show(k)} => ${show(v)}`, "}");
  if (value instanceof Set || Array.isArray(value) || value instanceof Uint8Array) {
    return list(`${label}[`, value, show, "]");
  }
  const key = (text) => (/^[A-Za-z_$][\w$]*$/.test(text) ? text : JSON.stringify(text));
  return list(`${label}{`, Object.entries(value), ([k, v]) => `${key(k)}: ${show(v)}`, "}");
}

const placeholders = {
  s: (value) => inspect(value),
  d: (value) => (typeof value === "bigint" ? inspect(value) : Number(value)),
  i: (value) => (typeof value === "bigint" ? inspect(value) : parseInt(value)),
  f: (value) => parseFloat(value),
  j: (value) => JSON.stringify(value),
  o: (value) => inspect(value, true),
  O: (value) => inspect(value, true),
};

function log(...values) {
  if (typeof values[0] === "string" && values.length > 1 && values[0].includes("%")) {
    const template = values.shift();
    const fill = (match, letter) =>
      letter === "%" ? "%" : values.length ? placeholders[letter](values.shift()) : match;
    const text = template.replace(/%([sdifjoO%])/g, fill);
    values.unshift(text);
  }
  host.log(values.map((value) => inspect(value)).join(" "));
}

export const console = {
  log,
  info: log,
  debug: log,
  warn: log,
  error: log,
  dir: (value) => log(value),
  table: (value) => log(value),
  trace: (...values) => log(...values, new Error().stack.replace("Error", "")),
  assert: (condition, ...values) => void (condition || log("Assertion failed", ...values)),
};
