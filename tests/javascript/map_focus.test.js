// The keyboard's focus in the editor of a real map.

import assert from "node:assert/strict";
import { test } from "node:test";
import "./fake_browser.js";
import { focusKeeper } from "../../assets/components/real_map/focus.js";

Object.assign(document, { body: {}, hasFocus: () => true });
globalThis.MutationObserver = class {
  observe() {}
};

// An editor whose every part is a control, and whose map has the focus.
function watchedBoard() {
  const map = { closest: () => null, hasAttribute: () => false };
  const board = Object.assign(new EventTarget(), {
    isConnected: true,
    focused: [],
    getRootNode: () => ({ activeElement: map }),
    querySelector: (selector) => ({ focus: () => board.focused.push(selector) }),
  });
  focusKeeper().watch(board);
  return board;
}

// The controls that are given the focus, after the visitor had it on the map and then something took it.
function focusedAfterLoss({ byDialog }) {
  watchedBoard().dispatchEvent(new Event("focusin"));
  document.querySelector = () => (byDialog ? {} : null);
  focusKeeper().letGo();
  const rebuilt = watchedBoard();
  document.activeElement = {};
  focusKeeper().restore();
  assert.deepEqual(rebuilt.focused, [], "it is never taken from whatever has it");
  document.activeElement = document.body;
  focusKeeper().restore();
  return rebuilt.focused;
}

test("the focus comes back after a dialog, to an editor that is built again", () => {
  assert.deepEqual(focusedAfterLoss({ byDialog: true }), [".canvas"]);
});

test("it stays away once the visitor has moved on", () => {
  assert.deepEqual(focusedAfterLoss({ byDialog: false }), []);
});
