// The outbox, where an editor leaves its painting for edit_sync.js to carry to Python.
//
// The browser owns a painting. Python tells each editor three things:
// - its `kind`: "voters", "districts" or "units". The outbox holds the latest edit of each kind.
// - a `revision`, which changes when Python replaces the painting. Only then does an editor take Python's copy: at
//   any other time that would lose strokes.
// - the `serial` number of the last edit that Python has taken.

// The guard comes too, so that it sees every click after a stroke, even if edit_sync.js has not loaded yet.
import "./navigation_guard.js";

// The edits that are on their way, by kind. All components share them.
export function sharedOutbox() {
  window.gerryOutbox ??= {};
  return window.gerryOutbox;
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
export function sendEdit({ kind, revision, serial }, edit) {
  window.gerrySerial = Math.max(window.gerrySerial ?? 0, serial) + 1;
  sharedOutbox()[kind] = { ...edit, revision, serial: window.gerrySerial };
  window.gerryDeliver?.(); // if edit_sync.js has not loaded yet, it will find the edit when it does
}
