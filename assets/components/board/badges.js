// The badge on each district of a board, which says who wins it and by how much.

import { tag } from "../common/markup.js";
import { clamp, sum } from "../common/numbers.js";
import { rounded, textAt } from "../common/svg.js";
import { faultsOf } from "./districts.js";
import { centreOf } from "./grid.js";
import { crowding } from "./scale.js";

// At scale 1. SVG text cannot be measured before it is shown, so the width goes by the number of characters.
const BADGE = { height: 0.3, characterWidth: 0.116, padding: 0.11, cornerRadius: 0.09, textSize: 0.245 };
const LEAST_BADGE_SCALE = 1.2;
const BADGE_GROWTH = 1.2; // with the board's crowding
const DISTRICT_SIDE_PER_GROWTH = 1.7; // cells: a badge grows only as far as its district has room
const FEWEST_VOTES_TOO_LONG = 100; // two such numbers do not fit
const PARTY_GLYPHS = ["●", "◆"]; // stand for names of more than one letter

// Where a badge may go, below the centre of a cell. A `penalty` outweighs any distance, so it ranks the kinds of spot.
const BETWEEN_VOTERS = { down: 0.5, penalty: 0 };
const BELOW_VOTER = { down: 0.37, penalty: 1000 };
const ABOVE_VOTER = { down: -0.37, penalty: 2000 };

// The best spots come first: those of the best kind, and among them the nearest to the district's middle.
function badgeSpots(board, district) {
  const members = new Set(district.cells);
  const centres = district.cells.map((cell) => centreOf(board, cell));
  const middleX = sum(centres.map(({ x }) => x)) / centres.length;
  const middleY = sum(centres.map(({ y }) => y)) / centres.length;
  const spots = [];
  for (const cell of district.cells) {
    const centre = centreOf(board, cell);
    const joinsCellBelow = members.has(cell + board.columns) && board.adjacency !== "diagonal";
    const lowerSpot = joinsCellBelow ? BETWEEN_VOTERS : BELOW_VOTER;
    for (const { down, penalty } of [lowerSpot, ABOVE_VOTER]) {
      const y = centre.y + down;
      const distance = Math.hypot(centre.x - middleX, y - middleY);
      spots.push({ x: centre.x, y, cost: distance + penalty });
    }
  }
  return spots.sort((one, other) => one.cost - other.cost);
}

// Badges grow as the cells on the screen shrink. Once they cannot keep up, they leave out the votes.
function badgeStyle(board) {
  const crowdingOnScreen = crowding(board) / (board.zoom ?? 1);
  const wantedGrowth = crowdingOnScreen * BADGE_GROWTH;
  const roomToGrow = Math.sqrt(board.size) / DISTRICT_SIDE_PER_GROWTH;
  const scale = LEAST_BADGE_SCALE * Math.max(1, Math.min(wantedGrowth, roomToGrow));
  const showsVotes = wantedGrowth <= scale && board.most * board.size < FEWEST_VOTES_TOO_LONG;
  return { scale, showsVotes };
}

// A finished district shows its winner and the winner's votes first. One that is being drawn shows A's, then B's.
function badgeResult(board, { votes, winner, isFinished }, showsVotes) {
  if (!isFinished) {
    return `A${votes[0]} B${votes[1]}`;
  }
  if (winner === null) {
    return "tie";
  }
  const name = board.names[winner];
  const initial = name.length > 1 ? PARTY_GLYPHS[winner] : name;
  return showsVotes ? `${initial} ${votes[winner]}–${votes[1 - winner]}` : initial;
}

function badgeColour(board, district, colours) {
  if (district.isFinished && district.winner !== null) {
    return colours.party[district.winner];
  }
  return faultsOf(board, district).length > 0 ? colours.fault : colours.ink;
}

// The badges of one picture. Each keeps clear of those before it, if it can.
export class Badges {
  placed = [];

  constructor(board, colours) {
    this.board = board;
    this.colours = colours;
  }

  place(district, width, height) {
    const { board } = this;
    const onBoard = ({ x, y }) => ({ x: clamp(x, width / 2, board.columns - width / 2), y, width });
    const overlap = (one, other) =>
      Math.abs(other.y - one.y) < height && Math.abs(other.x - one.x) < (other.width + one.width) / 2;
    const isClear = (spot) => !this.placed.some((other) => overlap(spot, other));

    const spots = badgeSpots(board, district).map(onBoard);
    const chosen = spots.find(isClear) ?? spots[0];
    this.placed.push(chosen);
    return chosen;
  }

  // Finds a spot for a district's badge, and returns the badge as SVG.
  add(district) {
    const { board, colours } = this;
    const { scale, showsVotes } = badgeStyle(board);
    const result = badgeResult(board, district, showsVotes);
    const isInEditor = board.current !== undefined;
    const text = isInEditor ? `#${district.number} ${result}` : result;

    const width = (BADGE.characterWidth * text.length + BADGE.padding) * scale;
    const height = BADGE.height * scale;
    const { x, y } = this.place(district, width, height);
    const background = tag("rect", {
      x: rounded(x - width / 2),
      y: rounded(y - height / 2),
      width: rounded(width),
      height: rounded(height),
      rx: rounded(BADGE.cornerRadius * scale),
      fill: badgeColour(board, district, colours),
    });
    return background + textAt(x, y, text, { size: BADGE.textSize * scale, colour: colours.paper });
  }
}
