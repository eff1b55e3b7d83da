// The undo history, and its keys.

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import "./fake_browser.js";
import { undoActionOf } from "../../assets/components/page/keys.js";
import { UndoHistory } from "../../assets/components/page/undo.js";

beforeEach(() => {
  delete window.gerryHistory;
});

function historyOf(works) {
  const history = new UndoHistory("test");
  for (const work of works) {
    history.remember(work);
  }
  return history;
}

test("undo and redo walk the steps, and stop at each end", () => {
  const history = historyOf(["a", "b", "c"]);
  const reached = ["undo", "undo", "undo", "redo", "redo", "redo"].map((action) => history.step(action));
  assert.deepEqual(reached, ["b", "a", null, "b", "c", null]);
});

test("a change ends the chance to redo, and unchanged work does not", () => {
  const history = historyOf(["a", "b", "c"]);
  history.step("undo");
  assert.equal(history.remember("b"), false);
  assert.equal(history.step("redo"), "c");
  history.step("undo");
  assert.equal(history.remember("d"), true);
  assert.equal(history.step("redo"), null);
});

test("painting on does not change the steps that are kept", () => {
  const work = { values: [1] };
  const history = historyOf([work]);
  work.values[0] = 2;
  history.remember(work);
  history.step("undo").values[0] = 3;
  history.step("redo");
  assert.deepEqual(history.step("undo"), { values: [1] });
});

test("the oldest steps are forgotten", () => {
  const history = historyOf(Array.from({ length: 300 }, (_, index) => [index]));
  let undone = 0;
  while (history.step("undo")) {
    undone += 1;
  }
  assert.equal(undone, 201);
});

test("steps that no longer fit are skipped", () => {
  const history = historyOf(["a", "misfit", "b", "misfit"]);
  history.step("undo");
  history.keepOnly((work) => work !== "misfit");
  assert.equal(history.step("redo"), null);
  assert.equal(history.step("undo"), "a");
});

test("a history outlives its editor, under its name", () => {
  historyOf(["a", "b"]);
  assert.equal(new UndoHistory("other").step("undo"), null);
  assert.equal(new UndoHistory("test").step("undo"), "a");
});

test("a button is disabled when it has nowhere to go", () => {
  const html = historyOf(["a", "b"]).buttonsHtml();
  assert.doesNotMatch(html, /"undo"[^>]*disabled/);
  assert.match(html, /"redo"[^>]*disabled/);
});

test("the usual keys undo and redo", () => {
  assert.equal(undoActionOf({ key: "z", ctrlKey: true }), "undo");
  assert.equal(undoActionOf({ key: "Z", metaKey: true, shiftKey: true }), "redo");
  assert.equal(undoActionOf({ key: "y", ctrlKey: true }), "redo");
  assert.equal(undoActionOf({ key: "z" }), null);
  assert.equal(undoActionOf({ key: "c", ctrlKey: true }), null);
});
