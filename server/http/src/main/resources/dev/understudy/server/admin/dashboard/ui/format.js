const NUMBER = new Intl.NumberFormat("en");
const CLOCK = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });

/** @type {(amount: number, noun: string, plural?: string) => string} */
export const count = (amount, noun, plural = `${noun}s`) =>
  `${NUMBER.format(amount)} ${amount === 1 ? noun : plural}`;

/** @type {(instant: string) => string} */
export const clock = (instant) => CLOCK.format(new Date(instant));

/** @param {number} millis */
export function duration(millis) {
  if (millis < 10) return `${millis.toFixed(1)} ms`;
  if (millis < 999.5) return `${millis.toFixed(0)} ms`;
  if (millis < 60_000) return `${(millis / 1000).toFixed(millis < 10_000 ? 2 : 1)} s`;
  return `${Math.floor(millis / 60_000)} min ${Math.floor((millis % 60_000) / 1000)} s`;
}

/** @type {(fullName: string) => string} Without the package. */
export const shortName = (fullName) => fullName.slice(fullName.lastIndexOf(".") + 1);

/** @type {(place: string) => string} A `file:line` without its folders; a URL stays whole. */
export const shortPlace = (place) => (place.includes("://") ? place : place.replace(/.*[/\\]/, ""));

/** @param {{clientStreaming: boolean, serverStreaming: boolean}} method */
export function kindOf({ clientStreaming, serverStreaming }) {
  if (clientStreaming) return serverStreaming ? "bidirectional" : "client stream";
  return serverStreaming ? "server stream" : "unary";
}

/**
 * A test for text that has every word of a search, in any letter case.
 * @param {string} search
 * @returns {(text: () => string) => boolean}
 */
export function searchFor(search) {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return (text) => {
    const lower = words.length > 0 ? text().toLowerCase() : "";
    return words.every((word) => lower.includes(word));
  };
}
