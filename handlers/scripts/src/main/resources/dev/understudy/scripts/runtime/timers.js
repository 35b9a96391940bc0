import { crash } from "./errors.js";
import { current, host } from "./host.js";

const pending = new Map();
let lastId = 0;

/** Runs a callback for a stage. What it throws ends that stage's call, and no other. */
export function guarded(stage, callback, ...values) {
  try {
    current.run(stage, callback, ...values);
  } catch (thrown) {
    crash(stage, thrown);
  }
}

function start(callback, delay, values, repeats) {
  if (typeof callback !== "function") throw new TypeError("a timer needs a function to call");
  const stage = current.get();
  const id = ++lastId;
  const arm = () => pending.set(id, host.startTimer(stage?.handle, Number(delay) || 0, fire));
  const fire = () => {
    if (!repeats) pending.delete(id);
    guarded(stage, callback, ...values);
    // Only now, so that an interval which had to be stopped never spins again.
    if (pending.has(id)) arm();
  };
  arm();
  return id;
}

function stop(id) {
  if (pending.has(id)) host.stopTimer(pending.get(id));
  pending.delete(id);
}

export const timers = {
  setTimeout: (callback, delay, ...values) => start(callback, delay, values, false),
  setInterval: (callback, delay, ...values) => start(callback, Math.max(1, delay), values, true),
  setImmediate: (callback, ...values) => start(callback, 0, values, false),
  clearTimeout: stop,
  clearInterval: stop,
  clearImmediate: stop,
  queueMicrotask: (callback) => void Promise.resolve().then(() => callback()),
};

/** Waits. Unless given a signal of its own, or null, it rejects if its call is cancelled meanwhile. */
export function sleep(delay = 0, { signal } = {}) {
  return new Promise((resolve, reject) => {
    const milliseconds = typeof delay === "string" ? host.milliseconds(delay) : delay;
    signal?.throwIfAborted();
    let forget;
    const wake = () => {
      forget?.();
      resolve();
    };
    const id = start(wake, milliseconds, [], false);
    const giveUp = (reason) => {
      stop(id);
      reject(reason);
    };
    const stage = current.get();
    if (signal) {
      const listener = () => giveUp(signal.reason);
      signal.addEventListener("abort", listener);
      forget = () => signal.removeEventListener("abort", listener);
    } else if (signal === undefined && stage && !stage.over) {
      forget = stage.whenOver(() => stage.reason && giveUp(stage.reason));
    }
  });
}
