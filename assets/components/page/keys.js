// The keys that mean the same in every editor, by their names in lower case.

export const ARROW_KEYS = {
  arrowup: { down: -1, right: 0 },
  arrowdown: { down: 1, right: 0 },
  arrowleft: { down: 0, right: -1 },
  arrowright: { down: 0, right: 1 },
};
export const PAINT_KEYS = [" ", "enter"];
export const ERASE_KEYS = ["delete", "backspace"];
export const DISTRICT_STEP_KEYS = { n: 1, p: -1 }; // to the next district, and to the previous one

// "undo" or "redo" if the key press asks for one, and otherwise null.
export function undoActionOf(event) {
  if (!event.ctrlKey && !event.metaKey) {
    return null;
  }
  const key = event.key.toLowerCase();
  if (key === "z") {
    return event.shiftKey ? "redo" : "undo";
  }
  return key === "y" ? "redo" : null;
}

// Whether a key press is meant for `picture`, and not for a control beside it or for the browser.
export function isPlainKeyOn(picture, event) {
  return event.target === picture && !event.altKey && !event.ctrlKey && !event.metaKey;
}
