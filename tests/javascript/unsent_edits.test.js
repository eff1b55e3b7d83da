// Edits that Python never had: across a new session, and across a reload of the tab.

import assert from "node:assert/strict";
import { afterEach, beforeEach, mock, test } from "node:test";
import "./fake_browser.js";
import syncEdits from "../../assets/components/page/edit_sync.js";
import { resumeEdit, sendEdit, unconfirmedEdit } from "../../assets/components/page/edits.js";

const DISTRICTS = { kind: "districts", session: "old", revision: "old", serial: 6, basis: "challenge 2" };
const UNITS = { kind: "units", session: "old", revision: "old", serial: 6 };

let messages; // that Python was sent
let stored;

function loadTab(query) {
  for (const name of ["gerryOutbox", "gerrySerial", "gerrySession", "gerryDeliver"]) {
    delete window[name];
  }
  mock.timers.reset();
  mock.timers.enable({ apis: ["setTimeout", "Date"] });
  location.search = query;
  messages = [];
}

function pythonReplies(session, { revision = session, serial = 0, basis = DISTRICTS.basis } = {}) {
  const data = {
    session,
    revisions: { districts: revision, units: revision },
    serials: { districts: serial, units: serial },
    bases: { districts: basis },
  };
  syncEdits({ data, parentElement: {}, setStateValue: (_, message) => messages.push(structuredClone(message)) });
}

beforeEach(() => {
  stored = new Map();
  globalThis.sessionStorage = {
    getItem: (key) => stored.get(key) ?? null,
    setItem: (key, text) => stored.set(key, text),
    removeItem: (key) => stored.delete(key),
  };
  loadTab("?s=mine");
  pythonReplies("old");
  sendEdit(DISTRICTS, { cells: "painted" });
  sendEdit(UNITS, { values: [1] });
  messages = [];
});

afterEach(() => mock.timers.reset());

function assertBothResumed() {
  const { districts, units } = messages.at(-1);
  assert.deepEqual([districts.cells, districts.revision], ["painted", "new"]);
  assert.deepEqual([units.values, units.revision], [[1], "new"]);
}

test("a new session is sent the edits to a grid and to a real map", () => {
  pythonReplies("new");
  assertBothResumed();
});

test("they outlast a reload", () => {
  loadTab("?s=mine");
  pythonReplies("new");
  assertBothResumed();
});

test("they do not land on the work in another link, and wait for their own", () => {
  loadTab("?s=theirs");
  pythonReplies("other");
  assert.deepEqual(messages, []);
  loadTab("?s=mine");
  pythonReplies("new");
  assertBothResumed();
});

test("a grid's edit does not land on another board", () => {
  pythonReplies("new", { basis: "challenge 4" });
  assert.equal(messages.at(-1).districts, undefined);
});

test("an edit that was taken, or whose painting was replaced, does not come back", () => {
  pythonReplies("old", { serial: 7 });
  pythonReplies("old", { serial: 7, revision: "replaced" });
  loadTab("?s=mine");
  pythonReplies("new");
  assert.deepEqual(messages, []);
});

test("an editor that loads first finds its edit, and numbers the next one after it", () => {
  loadTab("?s=mine");
  const editor = { ...DISTRICTS, session: "new", revision: "new", serial: 0 };
  resumeEdit(editor);
  assert.equal(unconfirmedEdit(editor).cells, "painted");
  sendEdit(editor, { cells: "more" });
  pythonReplies("new", { serial: 7 });
  assert.equal(messages.at(-1).districts.cells, "more");
});

test("with storage full an edit is still sent, and no older one comes back in its place", () => {
  sessionStorage.setItem = () => {
    throw new Error("full");
  };
  sendEdit(DISTRICTS, { cells: "more" });
  assert.equal(messages.at(-1).districts.cells, "more");
  loadTab("?s=mine");
  pythonReplies("new");
  assert.deepEqual(messages, []);
});
