// SVG shapes. A `path` is the text of a <path>'s `d`, so several join into one by `+`.
//
// Every shape runs clockwise, so that overlapping ones fill as their union.

import { escapeText, tag } from "./markup.js";

export const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
export const SVG_FONTS = "Source Sans, Helvetica, Arial, sans-serif";

const DECIMALS = 3; // a thousandth of a cell is well under a pixel
const TEXT_FONT_SIZE = 10; // browsers round tiny font sizes, so text is set at this one and scaled down
const TEXT_BASELINE = 3.5; // puts the middle of a digit of that size at y = 0

// Drops the digits that nobody could see, which keeps a large picture's text short.
export function rounded(value) {
  return Number(value.toFixed(DECIMALS));
}

function polygon(corners) {
  const points = corners.map(([x, y]) => `${rounded(x)},${rounded(y)}`);
  return `M${points.join("L")}Z`;
}

// The path of a square, whose `radius` is half its side.
export function square(x, y, radius) {
  return polygon([
    [x - radius, y - radius],
    [x + radius, y - radius],
    [x + radius, y + radius],
    [x - radius, y + radius],
  ]);
}

// The path of a square that stands on a corner.
export function diamond(x, y, radius) {
  return polygon([
    [x, y - radius],
    [x + radius, y],
    [x, y + radius],
    [x - radius, y],
  ]);
}

// The path of a circle, as two halves: one arc cannot end where it starts.
export function circle(x, y, radius) {
  const halfTo = (across) => `a${radius},${radius} 0 1 1 ${across},0`;
  return `M${rounded(x - radius)},${y}${halfTo(2 * radius)}${halfTo(-2 * radius)}Z`;
}

// The path of a straight strip that starts at (x, y), and ends so far to the `right` and `down`.
export function band(x, y, { right, down, halfWidth }) {
  const length = Math.hypot(right, down);
  const asideX = (down / length) * halfWidth;
  const asideY = (-right / length) * halfWidth;
  return polygon([
    [x + asideX, y + asideY],
    [x + right + asideX, y + down + asideY],
    [x + right - asideX, y + down - asideY],
    [x - asideX, y - asideY],
  ]);
}

// An element that fills `path`, or nothing if the path is empty.
export function filled(path, colour) {
  return path ? tag("path", { d: path, fill: colour }) : "";
}

// An element that draws a line along `path`, or nothing if the path is empty.
export function stroked(path, colour, width, attributes = {}) {
  return path ? tag("path", { d: path, fill: "none", stroke: colour, "stroke-width": width, ...attributes }) : "";
}

// An element that writes `text` about the point (x, y), `size` units tall.
export function textAt(x, y, text, { size, colour, anchor }) {
  const attributes = {
    "text-anchor": anchor,
    transform: `translate(${rounded(x)} ${rounded(y)}) scale(${rounded(size / TEXT_FONT_SIZE)})`,
    y: TEXT_BASELINE,
    "font-size": TEXT_FONT_SIZE,
    fill: colour,
  };
  return tag("text", attributes, escapeText(text));
}

// A small picture to stand beside text. `content` is one unit wide, and centred on (0, 0).
export function icon(content) {
  return tag("svg", { viewBox: "-.5 -.5 1 1", "aria-hidden": true, "stroke-linecap": "round" }, content);
}
