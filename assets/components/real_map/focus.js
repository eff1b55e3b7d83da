// Keeps the keyboard's focus in the editor of a real map, when the page takes it away unasked.
//
// That happens when a control is written afresh, when Streamlit's dialog about a lost connection comes and goes, and
// when a new session builds the editor again.

const PAGE_DIALOG = '[data-testid="stDialog"]';
const FOCUS_PARTS = [".tools", ".district-buttons", ".zooms", ".status", ".notes", ".districts"];

// A selector for a control of the editor, which also finds its like after that part has been written again.
function selectorOfControl(control) {
  const part = FOCUS_PARTS.find((selector) => control.closest(selector));
  const attribute = ["name", "data-action", "aria-label"].find((name) => control.hasAttribute(name));
  if (!part || !attribute) {
    return ".canvas";
  }
  return `${part} [${attribute}="${control.getAttribute(attribute)}"]:enabled`;
}

class FocusKeeper {
  board = null; // the latest editor's
  selector = null; // of the control that should have the focus, or null if the visitor has taken it elsewhere

  constructor() {
    addEventListener("pointerdown", () => this.letGo(), { capture: true });
    addEventListener("focusin", () => this.letGo(), { capture: true }); // `watch` hears it next, if it is the editor's
    new MutationObserver(() => this.restore()).observe(document.body, { childList: true, subtree: true });
  }

  watch(board) {
    this.board = board;
    for (const name of ["focusin", "keydown", "click"]) {
      board.addEventListener(name, () => this.hold(), { capture: true });
    }
  }

  hold() {
    const control = this.board.getRootNode().activeElement;
    this.selector = control ? selectorOfControl(control) : null;
  }

  // The visitor is moving on, unless a dialog has taken the focus from them.
  letGo() {
    if (!document.querySelector(PAGE_DIALOG)) {
      this.selector = null;
    }
  }

  // Takes the focus only if nothing has it. A control that is gone passes it to the map.
  restore() {
    const { board, selector } = this;
    const isLost = document.hasFocus() && document.activeElement === document.body;
    const isReady = board?.isConnected && board.querySelector(".tools button");
    if (selector && isLost && isReady) {
      const control = board.querySelector(selector) ?? board.querySelector(".canvas");
      control.focus({ preventScroll: true });
    }
  }
}

// There is one for the visit, since it must outlast any editor.
export function focusKeeper() {
  window.gerryMapFocus ??= new FocusKeeper();
  return window.gerryMapFocus;
}
