// Values on their way between Java and scripts. FromScript.java and ToScript.java are the other side.
import { host } from "./host.js";

const { OBJECT, LIST, END, BIGINT, BYTES, DATE, UNFIT, MAX_DEPTH } = host;

/** A value as one flat list, which Java takes in a single crossing however large it is. */
export function flatten(value) {
  const tokens = [];
  write(value, tokens, 0);
  return tokens;
}

function write(value, tokens, depth) {
  const type = typeof value;
  if (type === "string" || type === "number" || type === "boolean") tokens.push(value);
  else if (value === undefined || value === null) tokens.push(null);
  else if (type === "bigint") tokens.push(BIGINT, String(value));
  else if (type !== "object") tokens.push(UNFIT, `a ${type}`);
  else if (depth > MAX_DEPTH) throw tooDeep();
  else if (value.constructor === Object) writeFields(value, tokens, depth);
  else writeInstance(value, tokens, depth);
}

function writeFields(object, tokens, depth) {
  tokens.push(OBJECT);
  const keys = Object.keys(object);
  for (let i = 0; i < keys.length; i++) {
    const value = object[keys[i]];
    if (value !== undefined) {
      tokens.push(keys[i]);
      write(value, tokens, depth + 1);
    }
  }
  tokens.push(END);
}

function writeInstance(value, tokens, depth) {
  if (value instanceof ArrayBuffer) {
    tokens.push(BYTES, value, 0, value.byteLength);
  } else if (value instanceof Uint8Array) {
    tokens.push(BYTES, value.buffer, value.byteOffset, value.length);
  } else if (value instanceof Date) {
    if (Number.isNaN(value.getTime())) tokens.push(UNFIT, "an invalid Date");
    else tokens.push(DATE, value.getTime());
  } else if (value instanceof Promise) {
    tokens.push(UNFIT, "a Promise; await it");
  } else if (value instanceof Map) {
    writeFields(Object.fromEntries(value), tokens, depth);
  } else if (value[Symbol.iterator]) {
    tokens.push(LIST);
    for (const item of value) write(item, tokens, depth + 1);
    tokens.push(END);
  } else if (value[Symbol.asyncIterator]) {
    tokens.push(UNFIT, "a stream, where one value belongs");
  } else if (typeof value.toJSON === "function") {
    write(value.toJSON(), tokens, depth + 1);
  } else {
    writeFields(value, tokens, depth);
  }
}

export function tooDeep() {
  return new TypeError(`nesting is over the limit of ${MAX_DEPTH} levels; does the value contain itself?`);
}

/** Sets a key that came from outside, which may be "__proto__". */
export function put(object, key, value) {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Compiles a function that makes a message from the values of its fields; unset ones are undefined. */
function shape(names, aliases) {
  let prototype = Object.prototype;
  names.forEach((name, i) => {
    if (names.includes(aliases[i])) return;
    if (prototype === Object.prototype) prototype = {};
    Object.defineProperty(prototype, aliases[i], {
      configurable: true,
      get() {
        return this[name];
      },
      set(value) {
        put(this, name, value);
      },
    });
  });
  const steps = names.map((name, i) => {
    const key = JSON.stringify(name);
    return `if (v${i} !== undefined) ${name === "__proto__" ? `put(m, ${key}, v${i})` : `m[${key}] = v${i}`};`;
  });
  const parameters = names.map((_, i) => `v${i}`);
  const body = `return (${parameters}) => { const m = { __proto__: prototype }; ${steps.join("")} return m; };`;
  return new Function("prototype", "put", body)(prototype, put);
}

/** What Java builds values with. */
export const makers = {
  shape,
  undefined: undefined,
  null: null,
  list: (...items) => items,
  bigint: (digits) => BigInt(digits),
  bytes: (buffer) => new Uint8Array(new ArrayBuffer(buffer)),
  any: (url, message) => ({ __proto__: Object.getPrototypeOf(message), "@type": url, ...message }),
  record(...keysAndValues) {
    const record = {};
    for (let i = 0; i < keysAndValues.length; i += 2) put(record, keysAndValues[i], keysAndValues[i + 1]);
    return record;
  },
};
