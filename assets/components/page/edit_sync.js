// Carries the editors' paintings to Python, and sends each again until Python confirms it.
// It is on every page, so a stroke made just before a page switch or a dropped connection still arrives.

import { isAwaited, sharedOutbox } from "./edits.js";
import { guard } from "./navigation_guard.js";
import { fitPage } from "./page_layout.js";

// The wait doubles after each try, so that a slow server is not buried in copies.
const FIRST_RESEND_MS = 2000;
const LONGEST_RESEND_MS = 16000;

let resendTimer;

// After a long time offline the session is a new one, made from the address. A real map's painting is still newer
// than that, so it is addressed to the new session. Returns whether that happened.
function resumeInNewSession({ session, revisions }) {
  const edit = sharedOutbox().units;
  const isNewSession = window.gerrySession !== session;
  window.gerrySession = session;
  if (!edit || !isNewSession) {
    return false;
  }
  edit.revision = revisions.units;
  edit.resumed = true;
  return true;
}

// Forgets the edits that Python has taken, and those to a painting that it has replaced.
function dropSettledEdits({ revisions, serials }) {
  const outbox = sharedOutbox();
  for (const [kind, edit] of Object.entries(outbox)) {
    if (!isAwaited(edit, { revision: revisions[kind], serial: serials[kind] })) {
      delete outbox[kind];
    }
  }
}

// Sends the outbox, and again after `wait`. A resend holds off during a page switch, which it would cancel.
function deliver(setStateValue, { isResend = false, wait = FIRST_RESEND_MS } = {}) {
  clearTimeout(resendTimer);
  const outbox = sharedOutbox();
  if (Object.keys(outbox).length === 0) {
    return;
  }
  if (!(isResend && guard.isLeaving)) {
    // With the time in it each copy differs from the last, so Streamlit counts it as a change.
    guard.send(setStateValue, "edits", { ...outbox, sent: Date.now() });
  }
  const nextWait = Math.min(2 * wait, LONGEST_RESEND_MS);
  resendTimer = setTimeout(() => window.gerryDeliver({ isResend: true, wait: nextWait }), wait);
}

// Streamlit calls this with each of Python's replies: its `session`, and its `revisions` and `serials` by kind.
export default function ({ data, parentElement, setStateValue }) {
  fitPage();
  const resumed = resumeInNewSession(data);
  dropSettledEdits(data);
  window.gerryDeliver = (options) => deliver(setStateValue, options);
  if (!parentElement.mounted || resumed) {
    window.gerryDeliver({ isResend: true });
  }
  parentElement.mounted = true;
}
