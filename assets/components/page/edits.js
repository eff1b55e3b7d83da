// What all the editors share: the undo history, and handing each change to edit_sync.js.
// The browser owns a painting. It takes Python's copy only when the revision changes: at any other time that loses strokes.

// The guard comes too, so that it sees every click after a stroke, even if edit_sync.js has not loaded yet.
import "./navigation_guard.js";
import { icon, stroked } from "../board/drawing.js";

const HISTORY = 200;
const turnIcon = (flip) =>
  icon(
    stroked(
      "M-.35,-.12H.12a.24,.24 0 0 1 0,.48H-.1M-.13,-.36L-.37,-.12L-.13,.12",
      "currentColor",
      0.11,
      flip ? 'transform="scale(-1 1)"' : "",
    ),
  );

export const ARROWS = { arrowup: [-1, 0], arrowdown: [1, 0], arrowleft: [0, -1], arrowright: [0, 1] };
export const button = (action, content, more = "") =>
  `<button type="button" data-action="${action}" ${more}>${content}</button>`;

// "undo" or "redo", if the key asks for one.
export function travelKey(event) {
  const key = event.key.toLowerCase();
  return (
    (event.ctrlKey || event.metaKey) &&
    (key === "z" || key === "y") &&
    (key === "y" || event.shiftKey ? "redo" : "undo")
  );
}

// The edit that Python has not confirmed yet, if any. `data` has the editor's kind, revision and serial.
export function unconfirmed({ kind, revision, serial }) {
  const edit = window.gerryOutbox?.[kind];
  return edit?.revision === revision && edit.serial > serial ? edit : null;
}

export function sendEdit({ kind, revision, serial }, edit) {
  window.gerrySerial = Math.max(window.gerrySerial ?? 0, serial) + 1;
  (window.gerryOutbox ??= {})[kind] = { ...edit, revision, serial: window.gerrySerial };
  window.gerryDeliver?.();
}

// It goes by `name`, and outlives a visit to another page.
export class History {
  constructor(name) {
    this.steps = (window.gerryHistory ??= {})[name] ??= { past: [], future: [], saved: null };
  }

  // True if the work has changed.
  remember(work) {
    const { steps } = this;
    if (JSON.stringify(steps.saved) === JSON.stringify(work)) return false;
    if (steps.saved) steps.past = [...steps.past.slice(-HISTORY), steps.saved];
    Object.assign(steps, { saved: structuredClone(work), future: [] });
    return true;
  }

  keepOnly(fits) {
    Object.assign(this.steps, { past: this.steps.past.filter(fits), future: this.steps.future.filter(fits) });
  }

  // The work after an "undo" or a "redo", or null if there is none.
  travel(action) {
    const { steps } = this;
    const [from, to] = action === "undo" ? [steps.past, steps.future] : [steps.future, steps.past];
    if (!from.length) return null;
    to.push(steps.saved);
    return structuredClone((steps.saved = from.pop()));
  }

  get buttons() {
    return [
      ["Undo", this.steps.past],
      ["Redo", this.steps.future],
    ]
      .map(([name, steps]) =>
        button(
          name.toLowerCase(),
          turnIcon(name === "Redo"),
          `aria-label="${name}" title="${name}" ${steps.length ? "" : "disabled"}`,
        ),
      )
      .join("");
  }
}
