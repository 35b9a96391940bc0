import { flatten } from "./values.js";

/** Keys and values as tokens for Java: each key has a list, which is empty to remove the key. */
export function metadataTokens(entries) {
  return flatten(new Map(entries.map(([key, value]) => [key, valuesOf(key, value)])));
}

function valuesOf(key, value) {
  const values = value === undefined || value === null ? [] : [value].flat();
  const binary = key.toLowerCase().endsWith("-bin");
  return values.map((item) => (binary && typeof item === "string" ? new TextEncoder().encode(item) : item));
}

/** A plain object that scripts change at will, and what Java already knows of it. */
export class TrackedMetadata {
  #known;

  constructor(object) {
    this.object = object;
    this.#known = snapshot(object);
  }

  /** Tokens for the keys that changed since the last time, if any did. Others' values are left alone. */
  takeChanges() {
    const [before, now] = [this.#known, snapshot(this.object)];
    this.#known = now;
    const changed = [...before.keys()].filter((key) => !now.has(key)).map((key) => [key, undefined]);
    for (const [key, values] of now) {
      const old = before.get(key);
      if (old?.length !== values.length || old.some((value, i) => value !== values[i])) {
        changed.push([key, this.object[key]]);
      }
    }
    return changed.length ? metadataTokens(changed) : undefined;
  }
}

function snapshot(object) {
  return new Map(Object.entries(object).map(([key, value]) => [key, [value].flat()]));
}
