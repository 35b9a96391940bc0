/**
 * Waits, but no longer than until the signal is aborted.
 * @param {number} millis
 * @param {AbortSignal} [signal]
 * @returns {Promise<void>}
 */
export function pause(millis, signal) {
  return new Promise((resolve) => {
    const timer = setTimeout(done, signal?.aborted ? 0 : millis);
    signal?.addEventListener("abort", done);
    function done() {
      clearTimeout(timer);
      signal?.removeEventListener("abort", done);
      resolve();
    }
  });
}

/**
 * Runs a task now, and again while the page is seen. A slow task runs less often, so that it
 * takes at most a tenth of the server's time. The task deals with its own failures.
 * @param {() => Promise<unknown>} task
 * @param {number} millis the shortest rest
 * @param {AbortSignal} signal
 */
export async function repeat(task, millis, signal) {
  for (let first = true; !signal.aborted; first = false) {
    const start = performance.now();
    if (first || !document.hidden) await task();
    await pause(Math.min(10_000, Math.max(millis, 9 * (performance.now() - start))), signal);
  }
}

/**
 * Gathers any number of requests to run a task into one run in each interval.
 * @param {() => void} task
 * @param {number} millis
 */
export function throttled(task, millis) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    setTimeout(() => {
      waiting = false;
      task();
    }, millis);
  };
}
