// JSON that keeps every digit. Protobuf's 64-bit fields are strings, but ids and stubs have numbers.

const LINE_WIDTH = 64;

/**
 * Whole numbers that a double would round become BigInts.
 * @param {string} text
 * @returns {unknown}
 */
export function parse(text) {
  return /\d{16}/.test(text) ? JSON.parse(text, exactly) : JSON.parse(text);
}

/**
 * @param {string} _key
 * @param {unknown} value
 * @param {{source?: string}} [context]
 */
function exactly(_key, value, context) {
  const digits = context?.source ?? "";
  const rounded = typeof value === "number" && !Number.isSafeInteger(value);
  return rounded && /^-?\d+$/.test(digits) ? BigInt(digits) : value;
}

/**
 * On one line.
 * @param {unknown} value
 * @returns {string}
 */
export function compact(value) {
  if (typeof value === "bigint") return String(value);
  if (Object.is(value, -0)) return "-0";
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  const inside = members(value, compact).join(", ");
  return Array.isArray(value) ? `[${inside}]` : `{${inside}}`;
}

/**
 * Indented, but with short lists and objects on one line.
 * @param {unknown} value
 * @param {number} width of the longest such line
 * @returns {string}
 */
export function pretty(value, width = LINE_WIDTH, indent = "") {
  if (value === null || typeof value !== "object") return compact(value);
  const parts = members(value, (member) => pretty(member, width, `${indent}  `));
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const line = parts.join(", ");
  return line.length <= width && !line.includes("\n")
    ? open + line + close
    : `${open}\n${parts.map((part) => `${indent}  ${part}`).join(",\n")}\n${indent}${close}`;
}

/** @type {(value: unknown) => string} With room to type in. */
export const editable = (value) => pretty(value, 8);

/**
 * @param {object} value
 * @param {(member: unknown) => string} write
 */
function members(value, write) {
  return Array.isArray(value)
    ? value.map((item) => write(item))
    : Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${write(item)}`);
}
