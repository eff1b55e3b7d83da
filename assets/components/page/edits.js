// The outbox, where an editor leaves its painting for edit_sync.js to carry to Python.
//
// The browser owns a painting. Python tells each editor three things:
// - its `kind`: "voters", "districts" or "units". The outbox holds the latest edit of each kind.
// - a `revision`, which changes when Python replaces the painting. Only then does an editor take Python's copy: at
//   any other time that would lose strokes.
// - the `serial` number of the last edit that Python has taken.
// Each is also told Python's `session`, and a grid's editor its `basis`, which names the board that it paints on.

import { storeEdits, storedEdits } from "./edit_storage.js";
// The guard comes too, so that it sees every click after a stroke, even if edit_sync.js has not loaded yet.
import "./navigation_guard.js";

// The edits that are on their way, by kind. All components share them.
export function sharedOutbox() {
  if (!window.gerryOutbox) {
    window.gerryOutbox = storedEdits();
    // A new edit must be numbered after those from before a reload.
    const serials = Object.values(window.gerryOutbox).map((edit) => edit.serial);
    window.gerrySerial = Math.max(0, ...serials);
    addEventListener("pagehide", storeUnderLatestAddress);
  }
  return window.gerryOutbox;
}

// The address may have changed since the last edit was stored, as Python caught up with the one before.
function storeUnderLatestAddress() {
  const outbox = sharedOutbox();
  if (Object.keys(outbox).length > 0) {
    storeEdits(outbox);
  }
}

export function dropEdit(kind) {
  const outbox = sharedOutbox();
  delete outbox[kind];
  storeEdits(outbox);
}

// After a reload, a restart or a long time offline, the session is a new one, made from the address. An edit from
// before is newer than that, so it is passed on to the new session, if that has the same board open.
// A real map's edit has no basis. It names its own drawing.
export function resumeEdit({ kind, session, revision, basis }) {
  const edit = sharedOutbox()[kind];
  const isFromEndedSession = edit && edit.session !== session && edit.revision !== revision;
  if (isFromEndedSession && edit.basis === basis) {
    Object.assign(edit, { session, revision });
  }
}

// Whether Python still lacks this edit, and would take it.
export function isAwaited(edit, { revision, serial }) {
  return edit.revision === revision && edit.serial > serial;
}

// An editor's edit that Python has not confirmed yet, or null.
export function unconfirmedEdit({ kind, revision, serial }) {
  const edit = sharedOutbox()[kind];
  return edit && isAwaited(edit, { revision, serial }) ? edit : null;
}

// Numbers an edit, and sends it in place of any earlier one of its kind. An edit is the whole painting.
export function sendEdit({ kind, revision, serial, basis, session }, edit) {
  const outbox = sharedOutbox();
  window.gerrySerial = Math.max(window.gerrySerial, serial) + 1;
  outbox[kind] = { ...edit, session, basis, revision, serial: window.gerrySerial };
  storeEdits(outbox);
  window.gerryDeliver?.(); // if edit_sync.js has not loaded yet, it will find the edit when it does
}
