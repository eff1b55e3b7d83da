// Carries the editors' paintings to Python, and sends each again until Python confirms it.
// It is on every page, so a stroke made just before a page switch or a dropped connection still arrives.

import { guard } from "./navigation_guard.js";
import { fitPage } from "./page_layout.js";

const RESEND_MS = 2000;
let timer;

export default function ({ data, parentElement, setStateValue }) {
  fitPage();
  const outbox = (window.gerryOutbox ??= {});
  // After a long time offline the session is a new one, made from the address. A real map's painting is still newer.
  const resumed = outbox.units && window.gerrySession !== data.session;
  if (resumed) Object.assign(outbox.units, { revision: data.revisions.units, resumed });
  window.gerrySession = data.session;
  for (const [kind, edit] of Object.entries(outbox)) {
    if (edit.revision !== data.revisions[kind] || edit.serial <= data.serials[kind]) delete outbox[kind];
  }
  window.gerryDeliver = (wait = RESEND_MS, again = false) => {
    clearTimeout(timer);
    if (!Object.keys(outbox).length) return;
    if (!(again && guard.leaving)) guard.send(setStateValue, "edits", { ...outbox, sent: Date.now() });
    timer = setTimeout(() => window.gerryDeliver(Math.min(2 * wait, 8 * RESEND_MS), true), wait);
  };
  if (!parentElement.mounted || resumed) window.gerryDeliver(RESEND_MS, true);
  parentElement.mounted = true;
}
