const SVG = "http://www.w3.org/2000/svg";

/** Strokes on a grid of 16 by 16. */
const PATHS = {
  back: "M10 3 5 8l5 5",
  calls: "M1.5 8h3l2-5 3 10 2-5h3",
  check: "m3 8.5 3.5 3.5L13 4.5",
  close: "m4 4 8 8M12 4l-8 8",
  copy: "M5.5 5.5h8v8h-8zM10.5 3V2.5h-8v8H3",
  edit: "m2.5 13.5.7-3.2 7.8-7.8 2.5 2.5-7.8 7.8z",
  keys: "M1.5 4h13v8h-13zM4.5 6.8h.01M8 6.8h.01M11.5 6.8h.01M5.5 9.5h5",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  play: "M4.5 3v10l8.5-5z",
  plus: "M8 3v10M3 8h10",
  reply: "M13 8H3m4-4L3 8l4 4",
  request: "M3 8h10M9 4l4 4-4 4",
  again: "M13.5 8A5.5 5.5 0 1 1 11.8 4M12.5 1.5v3h-3",
  services: "M8 1.8 14 5 8 8.2 2 5zM2 8.2l6 3.1 6-3.1M2 11.2l6 3.1 6-3.1",
  stubs: "M3.5 1.8h6l3 3v9.4h-9zM6 8h4M6 11h4",
  theme: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zv12M8 5h4.5M8 8h6M8 11h4.5",
  trash: "M2.5 4h11M6 4V2.5h4V4M4 4l.6 9.5h6.8L12 4",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("class", "icon");
  svg.ariaHidden = "true";
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", PATHS[name]);
  return svg;
}
