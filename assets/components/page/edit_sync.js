// Carries the editors' paintings to Python, and sends each again until Python confirms it.
// It is on every page, so a stroke made just before a page switch or a dropped connection still arrives.

import { dropEdit, isAwaited, resumeEdit, sharedOutbox } from "./edits.js";
import { guard } from "./navigation_guard.js";
import { fitPage } from "./page_layout.js";

// The wait doubles after each try, so that a slow server is not buried in copies.
const FIRST_RESEND_MS = 2000;
const LONGEST_RESEND_MS = 16000;

let resendTimer;

// Keeps the edits that Python still lacks. It forgets those that it has taken, and those to a painting that is gone.
function settleEdits({ session, revisions, serials, bases }) {
  for (const [kind, edit] of Object.entries(sharedOutbox())) {
    const editor = { kind, session, revision: revisions[kind], serial: serials[kind], basis: bases[kind] };
    resumeEdit(editor);
    if (!isAwaited(edit, editor)) {
      dropEdit(kind);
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

// Streamlit calls this with each of Python's replies: its `session`, and `revisions`, `serials` and `bases` by kind.
export default function ({ data, parentElement, setStateValue }) {
  fitPage();
  const isNewSession = window.gerrySession !== data.session;
  window.gerrySession = data.session;
  settleEdits(data);
  window.gerryDeliver = (options) => deliver(setStateValue, options);
  if (!parentElement.mounted || isNewSession) {
    window.gerryDeliver({ isResend: true });
  }
  parentElement.mounted = true;
}
