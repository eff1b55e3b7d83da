// The undo history of an editor. Its `work` is the whole painting, as anything that JSON can hold.

import { actionButton, presentIf } from "../common/markup.js";
import { icon, stroked } from "../common/svg.js";

const OLDER_STEPS_KEPT = 200; // besides the latest; each is a copy of the whole painting
const UNDO_ARROW = "M-.35,-.12H.12a.24,.24 0 0 1 0,.48H-.1M-.13,-.36L-.37,-.12L-.13,.12";
const UNDO_ARROW_WIDTH = 0.11;
const UNDO_ICON = icon(stroked(UNDO_ARROW, "currentColor", UNDO_ARROW_WIDTH));
const REDO_ICON = icon(stroked(UNDO_ARROW, "currentColor", UNDO_ARROW_WIDTH, { transform: "scale(-1 1)" }));

// Histories with the same `name` share their steps, which outlive a visit to another page.
export class UndoHistory {
  constructor(name) {
    window.gerryHistory ??= {};
    window.gerryHistory[name] ??= { past: [], present: null, future: [] };
    this.steps = window.gerryHistory[name];
  }

  // Whether `work` is the present step.
  isAt(work) {
    return JSON.stringify(this.steps.present) === JSON.stringify(work);
  }

  // Makes a step of `work`, if it has changed. Returns whether it has.
  remember(work) {
    const { steps } = this;
    if (this.isAt(work)) {
      return false;
    }
    if (steps.present) {
      steps.past = [...steps.past.slice(-OLDER_STEPS_KEPT), steps.present];
    }
    steps.present = structuredClone(work);
    steps.future = [];
    return true;
  }

  // Forgets the steps whose work fails the test `fits`.
  keepOnly(fits) {
    const { steps } = this;
    steps.past = steps.past.filter(fits);
    steps.future = steps.future.filter(fits);
  }

  // Takes one step, where `action` is "undo" or "redo". Returns the work there, or null if there is no such step.
  step(action) {
    const { steps } = this;
    const ahead = action === "undo" ? steps.past : steps.future;
    const behind = action === "undo" ? steps.future : steps.past;
    if (ahead.length === 0) {
      return null;
    }
    behind.push(steps.present);
    steps.present = ahead.pop();
    return structuredClone(steps.present);
  }

  buttonsHtml() {
    const attributes = (title, steps) => ({ "aria-label": title, title, disabled: presentIf(steps.length === 0) });
    const undo = actionButton("undo", UNDO_ICON, attributes("Undo", this.steps.past));
    const redo = actionButton("redo", REDO_ICON, attributes("Redo", this.steps.future));
    return undo + redo;
  }
}
