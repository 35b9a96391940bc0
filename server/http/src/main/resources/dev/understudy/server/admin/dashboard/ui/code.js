// Colours JSON and YAML. It only ever splits text, so a wrong guess costs a colour and no more.
import { fill, h } from "./dom.js";
import { count } from "./format.js";
import { button, copyButton } from "./parts.js";

export const MAX_COLOURED = 20_000;

const TOKEN = new RegExp(
  [
    /(?<comment>(?<=^|\s)#.*)/,
    /(?<key>"(?:[^"\\\n]|\\.)*"(?=:)|(?<=^|[\s{,])[\w$@][\w$@./-]*(?=:(?:\s|$)))/,
    /(?<string>"(?:[^"\\\n]|\\.)*"|(?<=[\s[{,])'[^'\n]*')/,
    /(?<literal>(?<=[:,[-] ?|^ *)(?:-?\d[\d.e+-]*|true|false|null)(?=[,\]}]|$))/,
    /(?<mark>[{}[\],]|:(?=\s|$)|(?<=^ *)-(?= ))/,
  ]
    .map((part) => part.source)
    .join("|"),
  "gm",
);

/**
 * @param {string} text
 * @returns {(Node | string)[]}
 */
export function coloured(text) {
  if (text.length > MAX_COLOURED) return [text];
  const pieces = [];
  let end = 0;
  for (const match of text.matchAll(TOKEN)) {
    const kind = Object.entries(match.groups ?? {}).find(([, found]) => found)?.[0];
    pieces.push(text.slice(end, match.index), h("span", `token-${kind}`, match[0]));
    end = match.index + match[0].length;
  }
  return [...pieces, text.slice(end)];
}

/**
 * Text to read and copy. Of a long one, only the start is shown until more is asked for.
 * @param {string} text
 */
export function codeBlock(text) {
  const pre = h("pre", "", coloured(text.slice(0, MAX_COLOURED)));
  const more = button(
    `Show all ${count(text.length, "character")}`,
    () => {
      fill(pre, text);
      more.remove();
    },
    { look: "quiet" },
  );
  return h(
    "div",
    "code",
    pre,
    copyButton(() => text),
    text.length > MAX_COLOURED && more,
  );
}
