// Draws the shape of a district on a board: its fill, its outline, and the stubs where it wraps round the edge.

import { tag } from "../common/markup.js";
import { clamp } from "../common/numbers.js";
import { blend } from "../common/palette.js";
import { band, circle, filled, square, stroked, textAt } from "../common/svg.js";
import { faultsOf } from "./districts.js";
import { centreOf, crossesCorner, linksOf, piecesOf } from "./grid.js";
import { crowding } from "./scale.js";

const MOST_BOLDNESS = 2;
const ROOK_INSET = 0.08; // from a cell's side to its district's shape, times the boldness
const ROOK_OUTLINE_WIDTH = 0.19; // times the boldness
// Where corners connect, shapes are smaller, so that bands can pass between them.
const QUEEN_RADIUS = 0.34;
const DIAGONAL_RADIUS = { oneVoter: 0.29, ring: 0.35 };
const CORNER_OUTLINE_WIDTH = 0.15;
const OUTLINE_TO_FILL_STROKE = 2.5; // the fill has a thinner stroke of its own, which rounds its corners
const PLUG_RADIUS = 0.3; // fills the hole where four cells of a district meet
const CORNER_BAND_HALF_WIDTH = 0.1;
const STUB = { length: 0.75, halfWidth: 0.22, radius: 0.19, textSize: 0.24 };
const BROKEN_OUTLINE = { "stroke-dasharray": ".22 .16", "stroke-linecap": "butt" };
// Diagonal districts cross each other, so they take turns among a few shades, from paler to deeper.
const CROSSING_SHADES = { count: 3, palest: 0.2, step: 0.55 };

// Lines are thicker on a crowded board, or they would vanish.
function boldness(board) {
  return clamp(crowding(board), 1, MOST_BOLDNESS);
}

function shapeRadius(board) {
  return board.adjacency === "rook" ? 0.5 - ROOK_INSET * boldness(board) : QUEEN_RADIUS;
}

function cellShape(board, x, y) {
  if (board.adjacency === "diagonal") {
    return circle(x, y, board.most > 1 ? DIAGONAL_RADIUS.ring : DIAGONAL_RADIUS.oneVoter);
  }
  return square(x, y, shapeRadius(board));
}

// Numbers the blocks of cells that hold together by their sides alone, and gives each cell's block.
function blocksByCell(board, cells) {
  const blocks = piecesOf(board, cells, (link) => !link.wraps && !crossesCorner(link));
  const blockOf = new Map();
  blocks.forEach((block, index) => {
    for (const cell of block) {
      blockOf.set(cell, index);
    }
  });
  return blockOf;
}

// A district's `path` is the union of its cells and of bands along its links. A link that wraps round the board's
// edge is a short band, which ends at one of the `stubs`.
export function shapeOf(board, district) {
  const members = new Set(district.cells);
  const blockOf = blocksByCell(board, district.cells);
  let path = "";
  const stubs = [];
  for (const cell of district.cells) {
    const { x, y } = centreOf(board, cell);
    path += cellShape(board, x, y);

    const links = linksOf(board, cell).filter((link) => members.has(link.to));
    const joins = (down, right) => links.some((link) => link.down === down && link.right === right && !link.wraps);
    const startsSquareOfFour = joins(0, 1) && joins(1, 0) && members.has(cell + board.columns + 1);
    if (startsSquareOfFour) {
      path += square(x + 0.5, y + 0.5, PLUG_RADIUS);
    }

    for (const link of links) {
      const isCorner = crossesCorner(link);
      if (isCorner && blockOf.get(cell) === blockOf.get(link.to)) {
        continue; // the two are plainly joined already
      }
      if (link.wraps) {
        const right = link.right * STUB.length;
        const down = link.down * STUB.length;
        const halfWidth = isCorner ? CORNER_BAND_HALF_WIDTH : STUB.halfWidth;
        path += band(x, y, { right, down, halfWidth });
        stubs.push({ x: x + right, y: y + down });
      } else if (link.to > cell) {
        // Both cells have this link, and the first draws it.
        const halfWidth = isCorner ? CORNER_BAND_HALF_WIDTH : shapeRadius(board);
        path += band(x, y, { right: link.right, down: link.down, halfWidth });
      }
    }
  }
  return { path, stubs };
}

function districtFill(board, district, colours) {
  if (!district.isFinished) {
    return district.number === board.current ? colours.current : colours.neutral;
  }
  const tint = district.winner === null ? colours.neutral : colours.tint[district.winner];
  if (board.adjacency !== "diagonal") {
    return tint;
  }
  const shade = district.number % CROSSING_SHADES.count;
  return blend(tint, colours.paper, CROSSING_SHADES.palest - CROSSING_SHADES.step * shade);
}

// A district with this `path`. The outline is drawn first, so that the fill hides its lines inside the shape.
export function districtSvg(board, district, path, colours) {
  const isBroken = faultsOf(board, district).length > 0;
  const width = board.adjacency === "rook" ? ROOK_OUTLINE_WIDTH * boldness(board) : CORNER_OUTLINE_WIDTH;
  const fill = districtFill(board, district, colours);
  const layers = [];
  if (isBroken) {
    layers.push(stroked(path, colours.fault, width, BROKEN_OUTLINE));
  } else {
    layers.push(stroked(path, district.number === board.current ? colours.accent : colours.ink, width));
  }
  layers.push(tag("path", { d: path, fill, stroke: fill, "stroke-width": width / OUTLINE_TO_FILL_STROKE }));
  if (district.tactic) {
    layers.push(filled(path, `url(#${district.tactic})`));
  }
  return tag("g", { "data-district": district.number, class: isBroken ? "broken" : undefined }, layers);
}

// The district's number at the end of a stub, so that the eye can find where it goes on.
export function stubSvg({ x, y }, district, colours) {
  const number = textAt(x, y, district.number, { size: STUB.textSize, colour: colours.paper });
  return filled(circle(x, y, STUB.radius), colours.ink) + number;
}

// The fills that `districtSvg` refers to by the name of a tactic: stripes for packed, and dots for cracked.
export function tacticPatterns(colours) {
  const tile = { width: ".2", height: ".2", patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
  const stripe = tag("rect", { width: ".035", height: ".2", fill: colours.ink, opacity: ".35" });
  const dot = tag("circle", { cx: ".1", cy: ".1", r: ".02", fill: colours.ink, opacity: ".4" });
  return tag("pattern", { id: "packed", ...tile }, stripe) + tag("pattern", { id: "cracked", ...tile }, dot);
}
