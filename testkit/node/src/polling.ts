import { performance } from "node:perf_hooks";
import { setTimeout } from "node:timers/promises";
import type { Patience } from "./types";

const UNITS: Record<string, number | undefined> = { ms: 1, s: 1000, m: 60_000 };

// Taken now, so that a test's fake timers do not stop the waiting.
const sleep = setTimeout;
const now = performance.now.bind(performance);

export function millis(within: Required<Patience>["within"]): number {
  const [, count, unit = ""] = /^(\d+(?:\.\d+)?)(ms|s|m)$/.exec(String(within)) ?? [];
  const time = typeof within === "number" ? within : Number(count) * (UNITS[unit] ?? NaN);
  if (!(time >= 0)) throw new TypeError(`within is ${within}; give milliseconds, or text such as "2s"`);
  return time;
}

/** Asks until the answer is final, and once more when the time is up. */
export async function poll<T>(limit: number, ask: () => Promise<T>, isFinal: (answer: T) => boolean): Promise<T> {
  const end = now() + limit;
  for (;;) {
    const asked = now();
    const answer = await ask();
    if (isFinal(answer) || asked >= end) return answer;
    await sleep(Math.max(0, Math.min(Math.max(10, now() - asked), end - now())));
  }
}
