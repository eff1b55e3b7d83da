// A board's neighbours, districts and drawing. test_agreement.py compares its faults with Python's.

import assert from "node:assert/strict";
import { test } from "node:test";
import { boardOf } from "./samples.js";
import { Badges } from "../../assets/components/board/badges.js";
import { describeDistrict, districtsOf, faultsOf } from "../../assets/components/board/districts.js";
import { boardSvg } from "../../assets/components/board/drawing.js";
import { cellAt, inRows, linksOf, piecesOf } from "../../assets/components/board/grid.js";
import { boardLegend, boardLegendHtml } from "../../assets/components/board/legend.js";
import { shapeOf } from "../../assets/components/board/outlines.js";
import { cellsAlong } from "../../assets/components/board/strokes.js";
import { PALETTES } from "../../assets/components/common/palette.js";

function neighbours(board, cell) {
  const cells = linksOf(board, cell).map((link) => link.to);
  return cells.sort((one, other) => one - other);
}

test("neighbours follow the adjacency, the wrap and the blank cells", () => {
  const votes = "000 000 000";
  assert.deepEqual(neighbours(boardOf({ votes }), 0), [1, 3]);
  assert.deepEqual(neighbours(boardOf({ votes, adjacency: "queen" }), 0), [1, 3, 4]);
  assert.deepEqual(neighbours(boardOf({ votes, adjacency: "diagonal" }), 4), [0, 2, 6, 8]);
  assert.deepEqual(neighbours(boardOf({ votes, periodic: true }), 0), [1, 2, 3, 6]);
  assert.deepEqual(neighbours(boardOf({ votes: "0.0 000" }), 0), [3]);
  assert.deepEqual(neighbours(boardOf({ votes: "000", periodic: true }), 0), [1, 2]);
});

test("pieces come largest first", () => {
  assert.deepEqual(piecesOf(boardOf({ votes: "00000" }), [0, 2, 3]), [[2, 3], [0]]);
});

test("a point is in a cell, or off the board", () => {
  const board = boardOf({ votes: "000 000" });
  assert.equal(cellAt(board, { x: 2.9, y: 1 }), 5);
  assert.equal(cellAt(board, { x: 3, y: 1 }), null);
  assert.equal(cellAt(board, { x: 1, y: -0.1 }), null);
});

test("a board goes back to Python in rows", () => {
  const board = boardOf({ votes: "10. 011" });
  assert.equal(JSON.stringify(inRows(board.cells, board.columns)), "[[1,0,null],[0,1,1]]");
});

test("a fast stroke misses no cell, and a diagonal one can skip the corners that it grazes", () => {
  const board = boardOf({ votes: "000 000 000" });
  const from = { x: 0.6, y: 0.4 };
  const to = { x: 2.6, y: 2.4 };
  const crossed = (skipCorners) => [...new Set(cellsAlong(board, from, to, { skipCorners }))];
  assert.deepEqual(crossed(false), [0, 1, 4, 5, 8]);
  assert.deepEqual(crossed(true), [0, 4, 8]);
});

test("a tie goes to nobody, or to the favoured party", () => {
  const winners = (rules) =>
    districtsOf(boardOf({ votes: "11 10 00", plan: "11 22 33", ...rules })).map((each) => each.winner);
  assert.deepEqual(winners({}), [0, null, 1]);
  assert.deepEqual(winners({ ties: "favoured", party: 1 }), [0, 1, 1]);
});

test("only the victim's finished districts are packed or cracked", () => {
  const layout = { votes: "11110 11000 10000 11100 11111", plan: "11111 22222 33333 44444 55550", size: 5 };
  const tactics = (victim) => districtsOf(boardOf({ ...layout, victim })).map((district) => district.tactic);
  assert.deepEqual(tactics(0), ["packed", "cracked", null, null, null]);
  assert.deepEqual(tactics(1), [null, null, "packed", "cracked", null]);
  assert.deepEqual(tactics(null), [null, null, null, null, null]);
});

test("the district that is being drawn is not yet too small", () => {
  const board = boardOf({ votes: "1100", plan: "1020", current: 2 });
  const kinds = districtsOf(board).map((district) => faultsOf(board, district).map((fault) => fault.kind));
  assert.deepEqual(kinds, [["too_small"], []]);
});

test("a tooltip names the faults, and the cell that is cut off", () => {
  const board = boardOf({ votes: "1100", plan: "1101" });
  assert.deepEqual(describeDistrict(board, districtsOf(board)[0]).split("\n"), [
    "District 1",
    "A: 2, B: 1",
    "District 1 is too big: it has 3 of 2 cells.",
    "District 1 is in pieces: row 1, column 4 is cut off.",
  ]);
});

test("a district that wraps has a stub beyond each edge", () => {
  const board = boardOf({ votes: "1100", plan: "1221", periodic: true });
  const [wrapping, inner] = districtsOf(board);
  const stubsAcross = (district) => shapeOf(board, district).stubs.map((stub) => stub.x);
  assert.deepEqual(stubsAcross(wrapping), [-0.25, 4.25]);
  assert.deepEqual(stubsAcross(inner), []);
});

test("a badge stays on the board, and clear of the one before", () => {
  const board = boardOf({ votes: "11 00", plan: "12 12" });
  const [left, right] = districtsOf(board);
  const badges = new Badges(board, PALETTES.light);
  const width = 1.5;
  const height = 0.3;
  const first = badges.place(left, width, height);
  const second = badges.place(right, width, height);
  assert.deepEqual([first.x, second.x], [width / 2, board.columns - width / 2]);
  assert.ok(Math.abs(first.y - second.y) >= height);
});

test("every kind of board is drawn without a missing value", () => {
  for (const adjacency of ["rook", "queen", "diagonal"]) {
    for (const most of [1, 2]) {
      const marks = { rings: [0], hint: [1], cursor: 2, victim: 0 };
      const board = boardOf({ votes: "110 0.1 001", plan: "121 302 344", periodic: true, adjacency, most, ...marks });
      const svg = boardSvg(board, districtsOf(board), PALETTES.dark);
      assert.doesNotMatch(svg, /NaN|undefined|null/);
      assert.equal(svg.match(/data-district/g).length, 4);
    }
  }
});

test("the legend has only what the board shows, and escapes names", () => {
  const board = boardOf({ votes: "111 000", plan: "111 222", size: 3, victim: 0, names: ["<A>", "B"] });
  const entries = boardLegend(board, districtsOf(board), PALETTES.light);
  const names = entries.map((entry) => entry.name);
  assert.deepEqual(names, ["<A>", "B", "<A> packed"]);
  assert.doesNotMatch(boardLegendHtml(entries), /<A>/);
});
