import { RpcError } from "./errors.js";
import { current, host } from "./host.js";

const MAX_BACKLOG = 10_000;

/** Hands each published value to every open subscription. */
export class Topic {
  #subscriptions = new Set();

  get size() {
    return this.#subscriptions.size;
  }

  publish(value) {
    this.#subscriptions.forEach((subscription) => subscription.push(value));
  }

  subscribe() {
    const subscription = new Subscription(() => {
      this.#subscriptions.delete(subscription);
      forget?.();
    });
    this.#subscriptions.add(subscription);
    const stage = current.get();
    const forget = stage?.whenOver(() => subscription.close(stage.reason));
    if (stage?.over) subscription.close(stage.reason);
    else if (stage) host.endOnShutdown(stage.handle);
    return subscription.reader();
  }
}

class Subscription {
  #backlog = [];
  #leave;
  #wake;
  #closed = false;
  #error;

  constructor(leave) {
    this.#leave = leave;
  }

  push(value) {
    if (this.#backlog.push(value) > MAX_BACKLOG) {
      this.close(new RpcError("RESOURCE_EXHAUSTED", `the reader is over ${MAX_BACKLOG} messages behind its topic`));
    }
    this.#wake?.();
  }

  close(error) {
    if (this.#closed) return;
    this.#closed = true;
    this.#error = error;
    this.#leave();
    this.#wake?.();
  }

  reader() {
    return Object.assign(this.#read(), { close: () => this.close() });
  }

  async *#read() {
    try {
      while (!this.#error && (this.#backlog.length || !this.#closed)) {
        if (this.#backlog.length) yield this.#backlog.shift();
        else await new Promise((resolve) => (this.#wake = resolve));
      }
      if (this.#error) throw this.#error;
    } finally {
      this.close();
    }
  }
}
