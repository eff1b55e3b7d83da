// Draws a board's cells, and the voters in them.

import { clamp } from "../common/numbers.js";
import { circle, diamond, filled, rounded, square, stroked, textAt } from "../common/svg.js";
import { centreOf } from "./grid.js";

const CELL_RADIUS = 0.47; // leaves a gap between cells
const WAVE_HALF_LENGTH = 0.24;
const WAVE = "q.12,-.14 .24,0t.24,0"; // marks a blank cell
const WAVE_WIDTH = 0.05;

// Voters are smaller under a plan, to leave room for its outlines and labels.
const VOTER_RADIUS = { alone: 0.23, underPlan: 0.16 };
const RING_RADIUS = { alone: 0.32, underPlan: 0.24 };
const RING_WIDTH = 0.085;
const DIAMOND_SCALE = 1.2; // makes a diamond look as large as a circle
const SYMBOL_RADIUS = 0.38; // in an icon

const LEAST_ARC = 0.0005; // of a ring: an arc that ends where it starts would not be drawn
const MOST_NUMBERED_CELLS = 900; // on a larger board the numbers would be too small to read
const LARGEST_SHORT_NUMBER = 99;
const NUMBER_SIZE = { short: 1.2, long: 0.85 }; // as a multiple of the ring's radius

// A circle for party A and a diamond for B, so that they differ by more than colour.
function partyShape(party, x, y, radius) {
  return party === 0 ? circle(x, y, radius) : diamond(x, y, radius * DIAMOND_SCALE);
}

// A party's shape in its colour, for an icon.
export function partySymbol(party, colours) {
  return filled(partyShape(party, 0, 0, SYMBOL_RADIUS), colours.party[party]);
}

// The cells themselves. Where nothing is drawn over them, each has the tint of the party that leads in it.
export function cellsSvg(board, colours) {
  const isCovered = board.plan || board.arrows;
  let waves = "";
  let plain = "";
  const ledBy = ["", ""];
  board.cells.forEach((forA, cell) => {
    const { x, y } = centreOf(board, cell);
    if (forA === null) {
      waves += `M${x - WAVE_HALF_LENGTH},${y}${WAVE}`;
      return;
    }
    const forB = board.most - forA;
    if (isCovered || forA === forB) {
      plain += square(x, y, CELL_RADIUS);
    } else {
      const leader = forA > forB ? 0 : 1;
      ledBy[leader] += square(x, y, CELL_RADIUS);
    }
  });
  const tinted = ledBy.map((path, party) => filled(path, colours.tint[party])).join("");
  return filled(plain, colours.cell) + tinted + stroked(waves, colours.water, WAVE_WIDTH);
}

function singleVotersSvg(board, colours) {
  const radius = board.plan ? VOTER_RADIUS.underPlan : VOTER_RADIUS.alone;
  const paths = ["", ""];
  board.cells.forEach((forA, cell) => {
    if (forA !== null) {
      const { x, y } = centreOf(board, cell);
      const party = forA === 1 ? 0 : 1;
      paths[party] += partyShape(party, x, y, radius);
    }
  });
  return paths.map((path, party) => filled(path, colours.party[party])).join("");
}

function clockwiseArc(from, to, { radius, isOverHalf }) {
  const largeArcFlag = isOverHalf ? 1 : 0;
  return `M${from}A${radius},${radius} 0 ${largeArcFlag} 1 ${to}`;
}

// A's arc runs clockwise from the top for its `share` of the ring, and B's goes on from there.
function ringArcs(x, y, radius, share) {
  const angle = 2 * Math.PI * clamp(share, LEAST_ARC, 1 - LEAST_ARC);
  const top = `${x},${y - radius}`;
  const turn = `${rounded(x + radius * Math.sin(angle))},${rounded(y - radius * Math.cos(angle))}`;
  const arcOfA = share > 0 ? clockwiseArc(top, turn, { radius, isOverHalf: angle > Math.PI }) : "";
  const arcOfB = share < 1 ? clockwiseArc(turn, top, { radius, isOverHalf: angle < Math.PI }) : "";
  return [arcOfA, arcOfB];
}

function voterRingsSvg(board, colours) {
  const radius = board.plan ? RING_RADIUS.underPlan : RING_RADIUS.alone;
  const numberSize = radius * (board.most > LARGEST_SHORT_NUMBER ? NUMBER_SIZE.long : NUMBER_SIZE.short);
  const paths = ["", ""];
  let numbers = "";
  board.cells.forEach((forA, cell) => {
    if (forA === null) {
      return;
    }
    const { x, y } = centreOf(board, cell);
    const [arcOfA, arcOfB] = ringArcs(x, y, radius, forA / board.most);
    paths[0] += arcOfA;
    paths[1] += arcOfB;
    if (board.cells.length <= MOST_NUMBERED_CELLS) {
      numbers += textAt(x, y, forA, { size: numberSize, colour: colours.ink });
    }
  });
  const rings = paths.map((path, party) =>
    stroked(path, colours.party[party], RING_WIDTH, { "stroke-linecap": "butt" }),
  );
  return rings.join("") + numbers;
}

// A single voter is its party's shape. Several are a ring in both colours, with A's votes written in it.
export function votersSvg(board, colours) {
  return board.most === 1 ? singleVotersSvg(board, colours) : voterRingsSvg(board, colours);
}
