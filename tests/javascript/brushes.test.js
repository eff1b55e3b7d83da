// The brushes of the editors of grids.

import assert from "node:assert/strict";
import { test } from "node:test";
import { boardOf } from "./samples.js";
import { DistrictBrush } from "../../assets/components/board/district_brush.js";
import { districtsOf } from "../../assets/components/board/districts.js";
import { VoterBrush } from "../../assets/components/board/voter_brush.js";

// A brush with an editor that only holds its data and its work.
function brushOn(Brush, layout) {
  const data = boardOf(layout);
  const editor = { data };
  const brush = new Brush(editor);
  editor.work = { values: brush.valuesIn(data), columns: data.columns, most: data.most };
  brush.adoptWork();
  return brush;
}

function painting(brush) {
  return brush.editor.work.values.map((value) => value ?? ".").join("");
}

function stroke(brush, cells) {
  brush.beginStroke(cells[0]);
  for (const cell of cells) {
    brush.paint(cell);
  }
}

function click(brush, cell) {
  const before = brush.editor.work.values[cell];
  stroke(brush, [cell]);
  brush.click(cell, before);
}

test("a stroke gives cells to A, and a click on one of A's gives it to B", () => {
  const brush = brushOn(VoterBrush, { votes: "0010" });
  stroke(brush, [1, 2]);
  assert.equal(painting(brush), "0110");
  click(brush, 2);
  click(brush, 3);
  assert.equal(painting(brush), "0101");
});

test("Swap keeps blank cells, and Clear does not", () => {
  const brush = brushOn(VoterBrush, { votes: "31.", most: 3 });
  brush.act("swap");
  assert.equal(painting(brush), "02.");
  brush.act("clear");
  assert.equal(painting(brush), "000");
});

test("whatever is typed becomes a number of votes that a cell can hold", () => {
  const brush = brushOn(VoterBrush, { votes: "0", most: 9 });
  const expected = { 4.6: 5, 99: 9, "-3": 0, "": 0, many: 0, null: null };
  for (const [text, votes] of Object.entries(expected)) {
    brush.act("use", text);
    assert.equal(brush.value, votes, text);
  }
});

test("the brush keeps its choice until the votes in a cell change", () => {
  const brush = brushOn(VoterBrush, { votes: "0", most: 3 });
  brush.act("use", "1");
  brush.adoptWork();
  assert.equal(brush.value, 1);
  brush.editor.work.most = 5;
  brush.adoptWork();
  assert.equal(brush.value, 5);
});

test("keys set a cell, but not to more votes than it has", () => {
  const brush = brushOn(VoterBrush, { votes: "111111", most: 3 });
  const obeyed = ["a", "b", "2", "delete", "4", "x"].map((key, cell) => brush.pressKey(key, cell));
  assert.deepEqual(obeyed, [true, true, true, true, false, false]);
  assert.equal(painting(brush), "302.11");
});

test("one stroke fills district after district, and passes over blank cells", () => {
  const brush = brushOn(DistrictBrush, { votes: "11.00", plan: "00000" });
  stroke(brush, [0, 1, 2, 3, 4]);
  assert.equal(painting(brush), "11022");
});

test("the brush takes up a started district before an empty one", () => {
  assert.equal(brushOn(DistrictBrush, { votes: "000000", plan: "110030" }).current, 3);
});

test("a stroke takes from another district only if it starts on one", () => {
  const layout = { votes: "000000", plan: "111000", size: 3 };
  const fromOutside = brushOn(DistrictBrush, layout);
  stroke(fromOutside, [3, 2]);
  assert.equal(painting(fromOutside), "111200");
  const fromInside = brushOn(DistrictBrush, layout);
  stroke(fromInside, [2, 3]);
  assert.equal(painting(fromInside), "112200");
});

test("a stroke that turns back does not take what it has painted", () => {
  const brush = brushOn(DistrictBrush, { votes: "0000", plan: "1100" });
  stroke(brush, [1, 2, 1]);
  assert.equal(painting(brush), "1220");
});

test("a click on a cell of the current district takes it out", () => {
  const brush = brushOn(DistrictBrush, { votes: "0000", plan: "1000" });
  click(brush, 0);
  assert.equal(painting(brush), "0000");
});

test("erasing a cell chooses its district, and any other button ends the erasing", () => {
  const brush = brushOn(DistrictBrush, { votes: "0000", plan: "1122" });
  brush.act("erase");
  stroke(brush, [3]);
  assert.equal(painting(brush), "1120");
  assert.equal(brush.current, 2);
  brush.act("step", "1");
  assert.equal(brush.current, 1);
  assert.equal(brush.isErasing, false);
});

test("Undo cannot bring back a plan that no longer fits the grid", () => {
  const brush = brushOn(DistrictBrush, { votes: "00.00", plan: "00000" });
  assert.ok(brush.canRestore({ values: [1, 1, 0, 2, 0], columns: 5 }));
  assert.ok(!brush.canRestore({ values: [1, 1, 2, 2, 0], columns: 5 }), "a blank cell is painted");
  assert.ok(!brush.canRestore({ values: [3, 0, 0, 0, 0], columns: 5 }), "there is no such district");
  assert.ok(!brush.canRestore({ values: [0, 0, 0, 0, 0], columns: 1 }), "the shape differs");
});

test("the status counts the faults that it has no room for", () => {
  const brush = brushOn(DistrictBrush, { votes: "1100000000", plan: "1234512345" });
  const board = brush.board();
  const lines = brush.status(board, districtsOf(board)).map((line) => line.text);
  assert.equal(lines[0], "0 of 5 districts finished. A wins 0, B wins 0. District 1 so far: A 1, B 1.");
  assert.deepEqual(lines.slice(3), ["There are 3 more faults."]);
  const { folded } = brush.status(board, districtsOf(board)).at(-1);
  assert.deepEqual(
    folded.map((text) => text.match(/\d/)[0]),
    ["3", "4", "5"],
  );
});
