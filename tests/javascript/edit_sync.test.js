// Sending edits to Python until it confirms them, on a clock that the tests move.

import assert from "node:assert/strict";
import { afterEach, beforeEach, mock, test } from "node:test";
import "./fake_browser.js";
import syncEdits from "../../assets/components/page/edit_sync.js";
import { sendEdit, unconfirmedEdit } from "../../assets/components/page/edits.js";
import { guard } from "../../assets/components/page/navigation_guard.js";

const VOTERS = { kind: "voters", session: "one", revision: "first", serial: 0 };

let messages; // that Python was sent
let parentElement;

beforeEach(() => {
  mock.timers.enable({ apis: ["setTimeout", "Date"] });
  messages = [];
  parentElement = {};
  globalThis.sessionStorage = undefined; // as in a browser that forbids it
  for (const name of ["gerryOutbox", "gerrySerial", "gerrySession", "gerryDeliver"]) {
    delete window[name];
  }
  location.pathname = "/";
  guard.pathBeingLeft = null;
});

afterEach(() => {
  // With nothing to send, this only stops the timer.
  delete window.gerryOutbox;
  window.gerryDeliver?.();
  mock.timers.reset();
});

function pythonReplies({ session = "one", revision = "first", serial = 0 } = {}) {
  const data = {
    session,
    revisions: { voters: revision, units: revision },
    serials: { voters: serial, units: serial },
    bases: {},
  };
  const setStateValue = (_, message) => messages.push(structuredClone(message));
  syncEdits({ data, parentElement, setStateValue });
}

function waitSeconds(seconds) {
  for (let second = 0; second < seconds; second++) {
    mock.timers.tick(1000);
  }
}

function secondsOfSending() {
  return messages.map((message) => message.sent / 1000);
}

test("an edit is sent at once, and again at waits that double up to a limit", () => {
  pythonReplies();
  sendEdit(VOTERS, { cells: "painted" });
  waitSeconds(50);
  assert.deepEqual(secondsOfSending(), [0, 2, 6, 14, 30, 46]);
  assert.deepEqual(messages.at(-1).voters, {
    cells: "painted",
    session: "one",
    basis: undefined,
    revision: "first",
    serial: 1,
  });
});

test("a confirmed edit is not sent again", () => {
  pythonReplies();
  sendEdit(VOTERS, {});
  assert.ok(unconfirmedEdit(VOTERS));
  pythonReplies({ serial: 1 });
  waitSeconds(50);
  assert.equal(messages.length, 1);
  assert.equal(unconfirmedEdit(VOTERS), null);
});

test("a late reply to an earlier edit does not confirm a later one", () => {
  pythonReplies();
  sendEdit(VOTERS, { cells: "earlier" });
  sendEdit(VOTERS, { cells: "later" });
  pythonReplies({ serial: 1 });
  waitSeconds(2);
  const sent = messages.map((message) => message.voters.cells);
  assert.deepEqual(sent, ["earlier", "later", "later"]);
});

test("an edit to a painting that Python has replaced is dropped", () => {
  pythonReplies();
  sendEdit(VOTERS, {});
  assert.equal(unconfirmedEdit({ ...VOTERS, revision: "second" }), null);
  pythonReplies({ revision: "second" });
  waitSeconds(50);
  assert.equal(messages.length, 1);
});

test("serial numbers go on from Python's", () => {
  pythonReplies({ serial: 7 });
  sendEdit({ ...VOTERS, serial: 7 }, {});
  assert.equal(messages[0].voters.serial, 8);
});

test("an edit made before the carrier has loaded is sent when it does", () => {
  sendEdit(VOTERS, {});
  pythonReplies();
  assert.equal(messages.length, 1);
});

test("resends wait while a page is being left, until the next one has come", () => {
  pythonReplies();
  sendEdit(VOTERS, {});
  guard.startLeaving();
  waitSeconds(3);
  location.pathname = "/draw";
  waitSeconds(3);
  assert.deepEqual(secondsOfSending(), [0, 6]);
});

test("resends go on if the next page never comes", () => {
  pythonReplies();
  sendEdit(VOTERS, {});
  guard.startLeaving();
  waitSeconds(15);
  assert.deepEqual(secondsOfSending(), [0, 14]);
});

test("a click on a page link waits for a message that is on its way out", () => {
  const link = { click: mock.fn() };
  const click = { target: { closest: () => link }, preventDefault: mock.fn(), stopPropagation() {} };
  pythonReplies();
  sendEdit(VOTERS, {});
  guard.click(click);
  assert.equal(click.preventDefault.mock.callCount(), 1);
  assert.equal(link.click.mock.callCount(), 0);
  waitSeconds(1);
  assert.equal(link.click.mock.callCount(), 1);
  guard.click(click);
  assert.equal(click.preventDefault.mock.callCount(), 1, "the repeated click goes through");
});
