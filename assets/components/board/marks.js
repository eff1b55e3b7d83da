// Marks that point out single cells of a board.

import { circle, filled, square, stroked, textAt } from "../common/svg.js";
import { centreOf, linksOf } from "./grid.js";

const STRAY_CROSS = { radius: 0.3, strokes: "l.6,.6m0,-.6l-.6,.6", width: 0.08 };
const DOTTED_RING = { radius: 0.32, diagonalRadius: 0.46, width: 0.05, dashes: ".01 .11" };
const HINT_SQUARE = { radius: 0.32, width: 0.08, dashes: ".1 .14" };
const LINK_ARROW = { length: 0.8, width: 0.08, tipRadius: 0.13, hubRadius: 0.32, textSize: 0.42 };
const KEYBOARD_CURSOR = { radius: 0.46, width: 0.11 };

// One path with `shapeAt(x, y)` on each of these cells.
function pathOnCells(board, cells, shapeAt) {
  const centres = cells.map((cell) => centreOf(board, cell));
  return centres.map(({ x, y }) => shapeAt(x, y)).join("");
}

// A cross on each cell that is cut off from its district.
export function straysSvg(board, district, colours) {
  const { radius, strokes, width } = STRAY_CROSS;
  const path = pathOnCells(board, district.strays, (x, y) => `M${x - radius},${y - radius}${strokes}`);
  return stroked(path, colours.fault, width, { class: "stray" });
}

function ringsSvg(board, colours) {
  const radius = board.adjacency === "diagonal" ? DOTTED_RING.diagonalRadius : DOTTED_RING.radius;
  const path = pathOnCells(board, board.rings ?? [], (x, y) => circle(x, y, radius));
  return stroked(path, colours.ink, DOTTED_RING.width, { "stroke-dasharray": DOTTED_RING.dashes });
}

function hintSvg(board, colours) {
  const path = pathOnCells(board, board.hint ?? [], (x, y) => square(x, y, HINT_SQUARE.radius));
  return stroked(path, colours.accent, HINT_SQUARE.width, { class: "hint", "stroke-dasharray": HINT_SQUARE.dashes });
}

// An arrow from a cell to each of its neighbours, and their number on the cell.
function arrowsSvg(board, cell, colours) {
  const { x, y } = centreOf(board, cell);
  const links = linksOf(board, cell);
  let shafts = "";
  let tips = "";
  for (const link of links) {
    const right = link.right * LINK_ARROW.length;
    const down = link.down * LINK_ARROW.length;
    shafts += `M${x},${y}l${right},${down}`;
    tips += circle(x + right, y + down, LINK_ARROW.tipRadius);
  }
  return [
    stroked(shafts, colours.accent, LINK_ARROW.width),
    filled(tips, colours.accent),
    filled(circle(x, y, LINK_ARROW.hubRadius), colours.ink),
    textAt(x, y, links.length, { size: LINK_ARROW.textSize, colour: colours.paper }),
  ].join("");
}

function cursorSvg(board, colours) {
  const { x, y } = centreOf(board, board.cursor);
  return stroked(square(x, y, KEYBOARD_CURSOR.radius), colours.accent, KEYBOARD_CURSOR.width, { class: "cursor" });
}

// The marks that a board asks for: on its lists of cells `rings`, `hint` and `arrows`, and on its `cursor`.
export function marksSvg(board, colours) {
  let marks = ringsSvg(board, colours) + hintSvg(board, colours);
  for (const cell of board.arrows ?? []) {
    marks += arrowsSvg(board, cell, colours);
  }
  if (board.cursor !== undefined) {
    marks += cursorSvg(board, colours);
  }
  return marks;
}
