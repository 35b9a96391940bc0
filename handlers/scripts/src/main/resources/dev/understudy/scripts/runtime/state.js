import { RpcError } from "./errors.js";
import { host } from "./host.js";
import { fromText, toText } from "./stored.js";
import { flatten } from "./values.js";

const MAX_ATTEMPTS = 1000;

/** One table of a scope's state. The host answers at once from memory, and by promise otherwise. */
class Table {
  #handle;
  #name;
  #read;
  #write;

  constructor(handle, name, read, write) {
    this.#handle = handle;
    this.#name = name;
    this.#read = (text) => (text === undefined ? undefined : read(text));
    this.#write = (value) => (value === undefined ? undefined : write(value));
  }

  async get(key) {
    return this.#read(await host.stateGet(this.#handle, this.#name, keyOf(key)));
  }

  async set(key, value) {
    await host.statePut(this.#handle, this.#name, keyOf(key), this.#write(value));
  }

  async delete(key) {
    let existed;
    await this.#swap(keyOf(key), (text) => void (existed = text !== undefined));
    return existed;
  }

  async list(prefix = "") {
    const entries = await host.stateList(this.#handle, this.#name, String(prefix));
    return entries.map(([key, text]) => [key, this.#read(text)]);
  }

  async update(key, change) {
    let value;
    const keep = (changed) => this.#write((value = changed));
    await this.#swap(keyOf(key), (text) => {
      const changed = change(this.#read(text));
      return changed instanceof Promise ? changed.then(keep) : keep(changed);
    });
    return value;
  }

  // Awaits only what is really pending, so that updates in memory never interleave and retry.
  async #swap(key, change) {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      let before = host.stateGet(this.#handle, this.#name, key);
      if (before instanceof Promise) before = await before;
      let after = change(before);
      if (after instanceof Promise) after = await after;
      if (await host.stateSwap(this.#handle, this.#name, key, before, after)) return;
    }
    throw new RpcError("ABORTED", `the state "${key}" changed during each of ${MAX_ATTEMPTS} attempts to update it`);
  }
}

export class State extends Table {
  #handle;

  constructor(handle) {
    super(handle, "script", fromText, toText);
    this.#handle = handle;
  }

  resource(name) {
    const type = host.messageType(String(name));
    const read = (text) => host.readRecord(type, text);
    const write = (message) => host.writeRecord(type, flatten(message));
    return new Table(this.#handle, host.recordTable(type), read, write);
  }
}

function keyOf(key) {
  if (typeof key === "string" || typeof key === "number" || typeof key === "bigint") return String(key);
  throw new TypeError(`a state key is a string or a number, not ${key === null ? "null" : typeof key}`);
}
