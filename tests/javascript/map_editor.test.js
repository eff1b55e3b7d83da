// The editor of a real map, on a row of four units and a page that shows nothing.

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { SIDE, squareMap, squaresContext } from "./samples.js";
import { sharedOutbox } from "../../assets/components/page/edits.js";
import mountEditor from "../../assets/components/real_map/editor.js";
import { brushPoint } from "../../assets/components/real_map/editor_keys.js";
import { cachePayload } from "../../assets/components/real_map/payloads.js";
import { recallPreferences } from "../../assets/components/real_map/preferences.js";

const ignore = () => {};
const context = { ...squaresContext, setTransform: ignore, fill: ignore, stroke: ignore };
const UNMOVED = { a: 1, transformPoint: (point) => point, inverse: () => UNMOVED };

// It has whatever part is asked for.
class FakeElement extends EventTarget {
  parts = {};
  dataset = {};
  style = { setProperty: ignore };
  classList = { add: ignore };
  clientWidth = 0; // so nothing is drawn
  setAttribute = ignore;
  setPointerCapture = ignore;
  getContext = () => context;

  querySelector(selector) {
    this.parts[selector] ??= new FakeElement();
    return this.parts[selector];
  }

  get firstChild() {
    return this.querySelector("*");
  }
}

class FakeObserver {
  observe = ignore;
}

const stored = new Map();
Object.assign(document, { createElement: () => new FakeElement(), hasFocus: () => false });
Object.assign(globalThis, {
  ResizeObserver: FakeObserver,
  MutationObserver: FakeObserver,
  getComputedStyle: () => ({ getPropertyValue: () => "#ffffff" }),
  sessionStorage: { getItem: (key) => stored.get(key) ?? null, setItem: (key, text) => stored.set(key, text) },
});

const { shapes, table, edges } = squareMap(1, 4);
cachePayload("shapes", "key", shapes);
cachePayload("votes", "key", table);
cachePayload("extras", "key", { edges, groups: [], counts: {} });

beforeEach(() => {
  Object.assign(window, { gerryOutbox: {}, gerryHistory: {}, gerrySerial: 0 });
  Object.assign(window.gerryBrush, { tool: "brush", size: 0, current: 2 });
});

function pythonData({ plan = [0, 0, 0, 0], ...changes } = {}) {
  const payloads = { shapes: "key", votes: "key", extras: "key" };
  const picture = { names: ["A", "B"], hues: ["blue", "red"], plan: `1${btoa(String.fromCharCode(...plan))}` };
  const drawing = { kind: "units", map: "map", session: "old", revision: "first", serial: 0, locked: [] };
  const rules = { count: 2, range: [20, 20], constraints: [], forced: {}, notes: [] };
  return { ...payloads, ...picture, ...drawing, ...rules, ...changes };
}

async function openEditor(changes) {
  const parentElement = new FakeElement();
  mountEditor({ data: pythonData(changes), parentElement });
  const { editor } = parentElement.querySelector(".board");
  Object.assign(editor, { matrix: UNMOVED, ratio: 1, compose: ignore, pointOf: (event) => event.point });
  Object.assign(editor.canvas, { width: 4 * SIDE, height: SIDE });
  await editor.update(pythonData(changes));
  return editor;
}

function over(unit) {
  return { isPrimary: true, button: 0, pointerId: 1, point: { x: (unit + 0.5) * SIDE, y: SIDE / 2 } };
}

function tap(editor, unit) {
  editor.beginStroke(over(unit));
  editor.endStroke(over(unit));
}

const FINISHED = { plan: [1, 1, 1, 1], revision: "second" };

test("a stroke under way goes on over a finished map, which Undo then shows", async () => {
  const editor = await openEditor();
  editor.beginStroke(over(3));
  await editor.update(pythonData(FINISHED));
  editor.movePointer(over(2));
  editor.endStroke(over(2));
  assert.deepEqual(sharedOutbox().units.values, [1, 1, 2, 2]);
  assert.equal(sharedOutbox().units.revision, "second");
  editor.act("undo");
  assert.deepEqual(editor.work.values, FINISHED.plan);
});

test("a stroke that crossed a finished map on the way is sent again, and one that Python had is not", async () => {
  const editor = await openEditor();
  tap(editor, 0);
  tap(editor, 3);
  await editor.update(pythonData({ ...FINISHED, serial: 1 }));
  assert.deepEqual(sharedOutbox().units.values, [1, 1, 1, 2]);
  assert.equal(sharedOutbox().units.revision, "second");
});

test("a stroke that was undone does not come back", async () => {
  const editor = await openEditor();
  tap(editor, 0);
  editor.act("undo");
  await editor.update(pythonData(FINISHED));
  assert.deepEqual(editor.work.values, FINISHED.plan);
});

test("no paint reaches another board of the same map", async () => {
  const editor = await openEditor();
  tap(editor, 0);
  assert.equal(sharedOutbox().units.map, "map");
  editor.beginStroke(over(1));
  await editor.update(pythonData({ map: "map.hand-in", plan: [1, 1, 1, 1] }));
  editor.movePointer(over(2));
  assert.deepEqual(editor.work.values, [1, 1, 1, 1]);
  editor.act("undo");
  assert.deepEqual(editor.work.values, [1, 1, 1, 1]);
});

test("a stroke on a drawing that is about to be replaced is not sent as the next one's", async () => {
  const editor = await openEditor();
  await editor.update(pythonData({ map: "map.hand-in", revision: "second", votes: "still to come" }));
  tap(editor, 0);
  assert.equal(sharedOutbox().units.map, "map");
});

test("a new session's editor takes up the strokes that were made after the old session ended", async () => {
  const oldEditor = await openEditor();
  window.gerrySession = "new"; // edit_sync.js has heard of it, and the old editor is still on the page
  tap(oldEditor, 0);
  const editor = await openEditor({ session: "new", revision: "second" });
  tap(editor, 3);
  assert.deepEqual(sharedOutbox().units.values, [2, 0, 0, 2]);
  assert.equal(sharedOutbox().units.revision, "second");
});

test("a stroke is sent if its editor leaves the page before it ends", async () => {
  const editor = await openEditor();
  editor.beginStroke(over(1));
  document.dispatchEvent(Object.assign(new Event("lostpointercapture"), { pointerId: 1 }));
  assert.deepEqual(sharedOutbox().units.values, [0, 2, 0, 0]);
});

test("a lock that stops the brush is named", async () => {
  const editor = await openEditor({ plan: [1, 0, 0, 0], locked: [1] });
  tap(editor, 0);
  assert.match(editor.banner.textContent, /District 1 is locked\. Unlock it to change it/);
  editor.beginStroke(over(1));
  editor.movePointer(over(0));
  editor.movePointer(over(0));
  editor.endStroke(over(0));
  assert.equal(editor.banner.textContent, "");
  editor.act("use", "1");
  tap(editor, 3);
  assert.match(editor.banner.textContent, /District 1 is locked\. Unlock it to paint with it/);
});

test("a count that the locks will take past its limit is a fault already", async () => {
  const constraints = [{ key: "cut_edges", noun: "cut edge", limit: 0 }];
  const editor = await openEditor({ plan: [1, 1, 0, 0], locked: [1], constraints, forced: { cut_edges: 1 } });
  const status = editor.board.querySelector(".status").innerHTML;
  assert.match(status, /"fault">0 cut edges so far, at least 1 with these locks \(limit 0\)/);
});

test("an area that a note speaks of is marked for as long as the note stays", async () => {
  const editor = await openEditor();
  await editor.update(pythonData({ notes: [["warning", ["Cut off."], [[2]]]] }));
  assert.equal(editor.notedMarks[0].box.left, 2 * SIDE);
  assert.match(editor.board.querySelector(".notes").innerHTML, /show:noted/);
  await editor.update(pythonData());
  assert.deepEqual(editor.notedMarks, []);
});

test("the keys find the brush where they left it, even in an editor that is built again", async () => {
  const editor = await openEditor();
  editor.cursor = over(3).point;
  editor.board.onkeydown({ key: " ", target: editor.viewport, preventDefault: ignore, stopPropagation: ignore });
  editor.hideCursor();
  assert.deepEqual(brushPoint(await openEditor()), over(3).point);
  assert.deepEqual(brushPoint(await openEditor({ map: "another" })), { x: 2 * SIDE, y: SIDE / 2 });
});

test("the shading is stored for a reload, and damaged storage gives the defaults", async () => {
  const editor = await openEditor();
  editor.changeSetting({ name: "shade", value: "Votes" });
  assert.deepEqual(recallPreferences({ shade: "District" }), { shade: "Votes" });
  const [key] = stored.keys();
  for (const damaged of ["{", "null", '{"shade": 3}']) {
    stored.set(key, damaged);
    assert.deepEqual(recallPreferences({ shade: "District" }), { shade: "District" });
  }
});
