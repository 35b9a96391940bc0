// Values as JSON text, for state. What JSON lacks is an object with one "$" key that names its type.
import { host } from "./host.js";
import { tooDeep } from "./values.js";

export const toText = (value) => JSON.stringify(pack(value, 0));

export const fromText = (text) => (text.includes('"$') ? unpack(JSON.parse(text)) : JSON.parse(text));

export const structuredClone = (value) => fromText(toText(value));

function pack(value, depth) {
  if (value === undefined) return { $undefined: true };
  if (typeof value === "bigint") return { $bigint: String(value) };
  if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
  if (typeof value === "function" || typeof value === "symbol" || value instanceof Promise) {
    throw new TypeError(`a ${value instanceof Promise ? "Promise" : typeof value} cannot be stored or cloned`);
  }
  if (typeof value !== "object" || value === null) return value;
  if (depth > host.MAX_DEPTH) throw tooDeep();
  const inner = (item) => pack(item, depth + 1);
  if (Array.isArray(value)) return Array.from(value, inner);
  if (value instanceof Uint8Array) return { $bytes: value.toBase64() };
  if (value instanceof ArrayBuffer) return inner(new Uint8Array(value));
  if (value instanceof Date) return { $date: String(value.getTime()) };
  if (value instanceof Map) return { $map: Array.from(value, inner) };
  if (value instanceof Set) return { $set: Array.from(value, inner) };
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [key[0] === "$" ? `$${key}` : key, inner(item)]));
}

const readers = new Map([
  ["$undefined", () => undefined],
  ["$bigint", BigInt],
  ["$number", Number],
  ["$bytes", (text) => Uint8Array.fromBase64(text)],
  ["$date", (time) => new Date(Number(time))],
  ["$map", (entries) => new Map(unpack(entries))],
  ["$set", (items) => new Set(unpack(items))],
]);

function unpack(value) {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(unpack);
  const entries = Object.entries(value);
  const read = readers.get(entries[0]?.[0]);
  if (read) return read(entries[0][1]);
  return Object.fromEntries(entries.map(([key, item]) => [key[0] === "$" ? key.slice(1) : key, unpack(item)]));
}
