import { types } from "node:util";

const CONDITIONS = new Set([
  "when",
  "whenAny",
  "whenMetadata",
  "whenSequence",
  "if",
  "status",
  "cancelled",
  "times",
  "atLeast",
  "atMost",
]);
const MAX_DEPTH = 256;

interface Mode {
  /** Whether `undefined` is refused, and not left out. */
  strict: boolean;
  /** Whether bytes say that they are, so that a field of text refuses them. Stubs and claims can. */
  marksBytes: boolean;
}

/** JSON for the server. Unlike `JSON.stringify`, it is exact, and refuses what it would lose. */
export function toJson(value: unknown): string {
  return write(value, [], { strict: false, marksBytes: false });
}

/** The same for a stub or a claim. A condition that is `undefined` would match every call, so it is refused. */
export function withConditions(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(withConditions).join(",")}]`;
  if (!isPlain(value)) return toJson(value);
  const empty = Object.entries(value).find(([key, item]) => CONDITIONS.has(key) && (item ?? null) === null);
  if (empty)
    throw new TypeError(`${empty[0]} is ${empty[1] === null ? "null" : "undefined"}; give a value, or leave it out`);
  return members(Object.entries(value), [], (key) => ({ strict: CONDITIONS.has(key), marksBytes: true }));
}

function write(value: unknown, path: string[], mode: Mode): string {
  if (path.length > MAX_DEPTH)
    throw new TypeError(`${path.slice(0, 5).join(".")}... holds itself, or is nested too deeply`);
  if (value === null || typeof value === "string" || typeof value === "boolean") return JSON.stringify(value);
  if (typeof value === "bigint") return value.toString();
  if (typeof value === "number") {
    if (Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) <= 2 ** 64) {
      throw new TypeError(`${path.join(".")} is too large for a number to hold exactly; give a BigInt or a string`);
    }
    return !Number.isFinite(value) ? `"${value}"` : Object.is(value, -0) ? "-0.0" : String(value);
  }
  if (types.isAnyArrayBuffer(value)) return write(new Uint8Array(value), path, mode);
  if (types.isUint8Array(value)) {
    const base64 = Buffer.from(value).toString("base64");
    return JSON.stringify(mode.marksBytes ? { "@type": "bytes", "@wire": base64 } : base64);
  }
  if (types.isDate(value)) return `"${value.toISOString()}"`;
  if (types.isMap(value)) return members([...value], path, () => mode);
  if (isPlain(value) && !("$typeName" in value)) return members(Object.entries(value), path, () => mode);
  if (typeof value === "object" && Symbol.iterator in value) {
    const items = [...(value as Iterable<unknown>)];
    return `[${items.map((item, index) => write(item, [...path, String(index)], mode)).join(",")}]`;
  }
  throw new TypeError(`${path.join(".") || "the value"} ${fault(value)}`);
}

function members(entries: [unknown, unknown][], path: string[], modeOf: (key: string) => Mode): string {
  const written = entries
    .map(([key, value]) => [String(key), value] as const)
    .filter(([key, value]) => value !== undefined || modeOf(key).strict)
    .map(([key, value]) => `${JSON.stringify(key)}:${write(value, [...path, key], modeOf(key))}`);
  return `{${written.join(",")}}`;
}

/** Test frameworks run tests in realms of their own, each with its own `Object`. */
export function isPlain(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function fault(value: unknown): string {
  if (value === undefined) return "is undefined; give a value, or null for a field that is not set, or leave it out";
  if (isPlain(value)) return "is a generated message; give a plain object, or what toJson makes of it";
  if (types.isRegExp(value)) return 'is a RegExp; write { $regex: "..." }';
  if (types.isPromise(value)) return "is a promise; await it";
  if (typeof value === "function")
    return 'is a function, which cannot cross to the server; use "if", a template or a script';
  return "is not plain data; give a plain object, array, string, number, BigInt, Uint8Array or Date";
}

interface Tagged {
  fields?: [string, string, unknown][];
  map?: [unknown, unknown][];
  int64?: string;
  float?: number | string;
  bytes?: string;
  json?: unknown;
}

/** Reads a message in the admin API's tagged form. */
export function fromTagged(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(fromTagged);
  if (typeof value !== "object" || value === null) return value;
  const { fields, map, int64, float, bytes, json } = value as Tagged;
  if (int64 !== undefined) return BigInt(int64);
  if (float !== undefined) return Number(float);
  if (bytes !== undefined) return new Uint8Array(Buffer.from(bytes, "base64"));
  if (map) return Object.fromEntries(map.map(([key, item]) => [String(fromTagged(key)), fromTagged(item)]));
  if (!fields) return json;
  const message = Object.fromEntries(fields.map(([name, , item]) => [name, fromTagged(item)]));
  for (const [name, jsonName] of fields) {
    // As in scripts, both spellings can be read, and only that of the .proto is listed.
    if (!Object.hasOwn(message, jsonName)) Object.defineProperty(message, jsonName, { value: message[name] });
  }
  return message;
}
