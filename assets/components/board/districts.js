// What the browser needs to know about a board's districts to draw them as they are painted.
// It only shows them: whether a finished map is valid is decided in Python.
//
// Party 0 is A and party 1 is B. `board.victim`, if it is set, is the party that the plan treats unfairly.

import { sum } from "../common/numbers.js";
import { cellName, piecesOf } from "./grid.js";

const PACKED_SHARE = 0.7; // the victim wins with at least this share of the votes
const CRACKED_SHARE = 0.6; // the other party wins with at most this share, or by one vote
const FEWEST_VOTES_FOR_A_TACTIC = 3; // with fewer, every win is unanimous

function cellsByDistrict(board) {
  const members = new Map();
  board.plan?.forEach((number, cell) => {
    if (!number || board.cells[cell] === null) {
      return;
    }
    if (!members.has(number)) {
      members.set(number, []);
    }
    members.get(number).push(cell);
  });
  return members;
}

function winnerOnBoard(board, [forA, forB]) {
  if (forA === forB) {
    return board.ties === "favoured" ? board.party : null;
  }
  return forA > forB ? 0 : 1;
}

// How a district wastes the victim's votes: "packed", "cracked", or null for neither.
function tacticOf(board, votes, winner) {
  const total = sum(votes);
  if (!Number.isInteger(board.victim) || total < FEWEST_VOTES_FOR_A_TACTIC) {
    return null;
  }
  const rival = 1 - board.victim;
  const victimVotes = votes[board.victim];
  const rivalVotes = votes[rival];
  const isNarrow = rivalVotes <= CRACKED_SHARE * total || rivalVotes - victimVotes <= 1;
  if (winner === rival && isNarrow) {
    return "cracked";
  }
  return victimVotes >= PACKED_SHARE * total ? "packed" : null;
}

function districtOf(board, number, cells) {
  const forA = sum(cells.map((cell) => board.cells[cell]));
  const votes = [forA, cells.length * board.most - forA];
  const strays = piecesOf(board, cells).slice(1).flat();
  const isFinished = cells.length === board.size && strays.length === 0;
  const winner = winnerOnBoard(board, votes);
  const tactic = isFinished ? tacticOf(board, votes, winner) : null;
  return { number, cells, votes, strays, isFinished, winner, tactic };
}

// The districts in order of number. `strays` are the cells outside a district's largest piece, and `winner` is null
// for a tie that nobody wins.
export function districtsOf(board) {
  const members = cellsByDistrict(board);
  const numbers = [...members.keys()].sort((one, other) => one - other);
  return numbers.map((number) => districtOf(board, number, members.get(number)));
}

// What is wrong with a district: each fault's `kind`, as Python names it, and its `message`.
export function faultsOf(board, { number, cells, strays }) {
  const name = `${board.unit} ${number}`;
  const size = `it has ${cells.length} of ${board.size} cells`;
  const isBeingDrawn = number === board.current;
  const faults = [];
  if (cells.length > board.size) {
    faults.push({ kind: "too_big", message: `${name} is too big: ${size}.` });
  } else if (cells.length < board.size && !isBeingDrawn) {
    faults.push({ kind: "too_small", message: `${name} is too small: ${size}.` });
  }
  if (strays.length > 0) {
    faults.push({ kind: "in_pieces", message: `${name} is in pieces: ${cellName(board, strays[0])} is cut off.` });
  }
  return faults;
}

// The text of a district's tooltip.
export function describeDistrict(board, district) {
  const { number, votes, isFinished, winner, tactic } = district;
  const { names } = board;
  const lines = [`${board.unit} ${number}`, `${names[0]}: ${votes[0]}, ${names[1]}: ${votes[1]}`];
  if (isFinished) {
    lines.push(winner === null ? "A tie, which nobody wins." : `Goes to ${names[winner]}.`);
  }
  if (tactic === "packed") {
    lines.push(`Packed: ${names[board.victim]} wins with many votes to spare.`);
  } else if (tactic === "cracked") {
    lines.push(`Cracked: ${names[board.victim]} falls just short.`);
  }
  for (const fault of faultsOf(board, district)) {
    lines.push(fault.message);
  }
  return lines.join("\n");
}
