// The newest calls, kept up to date from the server's events and across its restarts.
import { followCalls, getSummary, listCalls } from "../remote/admin.js";
import { Failure, messageOf, UNREACHABLE } from "../remote/client.js";
import { readEvents } from "../remote/events.js";
import { pause, repeat, throttled } from "../ui/timing.js";
import { heldCalls } from "./held.js";

/** @import {CallFilter} from "../remote/admin.js" */
/** @import {Summary} from "../remote/types.js" */

export const MAX_CALLS = 1000;
const RETRY_MILLIS = 1000;
const CHECKS_AT_ONCE = 10;

/** Fires "change" a few times a second at most, and "reload" when it has read the journal anew. */
export class Feed extends EventTarget {
  /** @type {"connecting" | "live" | "offline"} */
  state = "connecting";
  fault = "";
  /** How many calls have come since the page was opened, shown or not. */
  arrived = 0;

  /** @type {Map<string, Summary>} */
  #ended = new Map();
  /** @type {Map<string, Summary>} Apart, so that a flood does not push a long stream out. */
  #open = new Map();
  /** @type {Map<string, Summary>} */
  #held = new Map();
  /** @type {Set<string>} Open calls whose ends may have been among the events that were missed. */
  #doubted = new Set();
  /** @type {CallFilter} */
  #filter = {};
  #connection = new AbortController();
  #changed = throttled(() => this.dispatchEvent(new Event("change")), 120);

  start() {
    // Browsers allow six connections to a server, which tabs in the background must not use up.
    document.addEventListener("visibilitychange", () => this.follow(this.#filter));
    this.follow({});
  }

  /** @param {CallFilter} filter applied by the server, so that no flood hides what it asks for */
  follow(filter = this.#filter) {
    this.#filter = filter;
    this.#connection.abort();
    this.#connection = new AbortController();
    if (!document.hidden) this.#stayConnected(this.#connection.signal);
  }

  /** Newest first. */
  calls() {
    const all = new Map([...this.#held, ...this.#open, ...this.#ended]);
    return [...all.values()].sort((a, b) => (a.id < b.id ? 1 : -1));
  }

  /** @param {Summary["id"] | string} id */
  find(id) {
    const key = String(id);
    return this.#ended.get(key) ?? this.#open.get(key) ?? this.#held.get(key);
  }

  /** @param {AbortSignal} signal */
  async #stayConnected(signal) {
    repeat(() => this.#checkDoubted(), 1000, signal);
    repeat(() => this.#checkHeld(signal), 2000, signal);
    while (!signal.aborted) {
      const attempt = new AbortController();
      const fault = await this.#read(AbortSignal.any([signal, attempt.signal])).then(
        () => UNREACHABLE,
        (error) => (error instanceof TypeError ? UNREACHABLE : messageOf(error)),
      );
      attempt.abort();
      if (signal.aborted) return;
      this.state = "offline";
      this.fault = fault;
      this.#changed();
      await pause(RETRY_MILLIS, signal);
    }
  }

  /** @param {AbortSignal} signal */
  async #read(signal) {
    // In this order no call falls between the two.
    const events = await followCalls(this.#filter, signal);
    const { calls } = await listCalls(this.#filter, MAX_CALLS, signal);
    this.#ended.clear();
    this.#open.clear();
    this.#held.clear();
    this.#doubted.clear();
    calls.forEach((call) => this.#keep(call));
    this.state = "live";
    this.dispatchEvent(new Event("reload"));
    this.#changed();
    await readEvents(events, (name, data) => {
      if (name === "missed") {
        this.arrived += /** @type {{count: number}} */ (data).count;
        for (const id of this.#open.keys()) this.#doubted.add(id);
      } else {
        const call = /** @type {Summary} */ (data);
        if (!this.find(call.id)) this.arrived++;
        this.#keep(call);
      }
      this.#changed();
    });
  }

  /** @param {Summary} call */
  #keep(call) {
    const id = String(call.id);
    if (this.#ended.has(id)) return;
    if (call.status !== null) {
      this.#open.delete(id);
      this.#held.delete(id);
    }
    const calls = call.status === null ? this.#open : this.#ended;
    calls.set(id, call);
    if (calls.size > MAX_CALLS) calls.delete(calls.keys().next().value ?? "");
  }

  /** @param {AbortSignal} signal */
  async #checkHeld(signal) {
    // The connection reports a server that is away.
    const held = await heldCalls(this.#filter, (id) => this.find(id)).catch(() => []);
    if (signal.aborted) return;
    const before = this.#held;
    this.#held = new Map(held.slice(-MAX_CALLS).map((call) => [String(call.id), call]));
    if (before.size + this.#held.size > 0) this.#changed();
  }

  async #checkDoubted() {
    for (const id of this.#doubted) if (!this.#open.has(id)) this.#doubted.delete(id);
    for (const id of [...this.#doubted].slice(0, CHECKS_AT_ONCE)) {
      this.#doubted.delete(id);
      try {
        this.#keep(await getSummary(id));
      } catch (error) {
        if (error instanceof Failure && error.status === 404) this.#open.delete(id);
      }
      this.#changed();
    }
  }
}
