// The parts of the web's AbortController that make sense without a DOM.
import { current } from "./host.js";
import { guarded, timers } from "./timers.js";

const ABORT = Symbol("abort");

function named(name, message) {
  return Object.assign(new Error(message), { name });
}

export class AbortSignal {
  aborted = false;
  reason;
  onabort = null;
  #listeners = new Map();

  static abort(reason) {
    const signal = new AbortSignal();
    signal[ABORT](reason);
    return signal;
  }

  static timeout(delay) {
    const signal = new AbortSignal();
    timers.setTimeout(() => signal[ABORT](named("TimeoutError", "the operation timed out")), delay);
    return signal;
  }

  static any(signals) {
    const signal = new AbortSignal();
    for (const source of signals) {
      if (source.aborted) return AbortSignal.abort(source.reason);
      source.addEventListener("abort", () => signal[ABORT](source.reason));
    }
    return signal;
  }

  throwIfAborted() {
    if (this.aborted) throw this.reason;
  }

  addEventListener(type, listener) {
    if (type === "abort" && !this.aborted) this.#listeners.set(listener, current.get());
  }

  removeEventListener(type, listener) {
    if (type === "abort") this.#listeners.delete(listener);
  }

  [ABORT](reason = named("AbortError", "the operation was aborted")) {
    if (this.aborted) return;
    this.aborted = true;
    this.reason = reason;
    const event = { type: "abort", target: this };
    if (this.onabort) guarded(current.get(), this.onabort, event);
    this.#listeners.forEach((stage, listener) => guarded(stage, listener, event));
    this.#listeners.clear();
  }
}

export class AbortController {
  signal = new AbortSignal();

  abort(reason) {
    this.signal[ABORT](reason);
  }
}
