// A whole board as SVG, one unit to a cell, and showing it on the page.

import { tag } from "../common/markup.js";
import { SVG_FONTS, SVG_NAMESPACE, rounded } from "../common/svg.js";
import { Badges } from "./badges.js";
import { marksSvg, straysSvg } from "./marks.js";
import { districtSvg, shapeOf, stubSvg, tacticPatterns } from "./outlines.js";
import { extentOf } from "./scale.js";
import { cellsSvg, votersSvg } from "./voters.js";

// The districts' `shapes`, which go under the voters, and their `labels`, which go over everything.
function districtLayers(board, districts, colours) {
  const badges = new Badges(board, colours);
  let shapes = "";
  let labels = "";
  for (const district of districts) {
    const { path, stubs } = shapeOf(board, district);
    shapes += districtSvg(board, district, path, colours);
    for (const stub of stubs) {
      labels += stubSvg(stub, district, colours);
    }
    labels += straysSvg(board, district, colours);
    if (board.size > 1) {
      labels += badges.add(district);
    }
  }
  return { shapes, labels };
}

// The picture as text. On the page it is hidden from screen readers, which read the label of its container.
export function boardSvg(board, districts, colours, attributes = { "aria-hidden": true }) {
  const { margin, width, height } = extentOf(board);
  const { shapes, labels } = districtLayers(board, districts, colours);
  const layers = [
    tag("defs", {}, tacticPatterns(colours)),
    cellsSvg(board, colours),
    shapes,
    board.arrows ? "" : votersSvg(board, colours),
    marksSvg(board, colours),
    labels,
  ];
  const allAttributes = {
    xmlns: SVG_NAMESPACE,
    viewBox: [-margin, -margin, width, height].map(rounded).join(" "),
    ...attributes,
    "text-anchor": "middle",
    "font-family": SVG_FONTS,
    "font-weight": 700,
    "stroke-linejoin": "round",
    "stroke-linecap": "round",
  };
  return tag("svg", allAttributes, layers);
}

// Puts a picture in `container`. The <svg> element itself stays: a touch that began on it lasts only while it does.
export function showSvg(container, svgText) {
  const parser = document.createElement("div");
  parser.innerHTML = svgText;
  const fresh = parser.firstChild;
  if (!container.firstChild) {
    container.append(fresh.cloneNode());
  }
  const shown = container.firstChild;
  shown.setAttribute("viewBox", fresh.getAttribute("viewBox"));
  shown.replaceChildren(...fresh.childNodes);
}

// Where a pointer is on the board that `container` shows, in cells.
export function pointOnBoard(container, event) {
  const screenToBoard = container.firstChild.getScreenCTM().inverse();
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(screenToBoard);
}
