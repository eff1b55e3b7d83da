// Streamlit forgets a click on a page link if anything else is sent before the new page arrives.
// So the click waits for a message that is on its way out, and automatic messages wait for the new page.

const LONGEST_SWITCH_MS = 10000; // if no new page has come by then, messages flow again
const PAGE_LINK = '[data-testid="stPageLink-NavLink"]';

class NavigationGuard {
  isSending = false;
  pathBeingLeft = null;
  waitUntil = 0;

  constructor() {
    addEventListener("click", (event) => this.click(event), { capture: true });
    // The links work before this script has loaded, so one may just have been clicked. Safari gives it no focus.
    if (document.querySelector(`${PAGE_LINK}:is(:focus, :hover)`)) {
      this.startLeaving();
    }
  }

  startLeaving() {
    this.pathBeingLeft = location.pathname;
    this.waitUntil = Date.now() + LONGEST_SWITCH_MS;
  }

  get isLeaving() {
    return this.pathBeingLeft === location.pathname && Date.now() < this.waitUntil;
  }

  click(event) {
    const link = event.target.closest?.(PAGE_LINK);
    if (!link) {
      return;
    }
    this.startLeaving();
    if (this.isSending) {
      // Hold the click back, and repeat it once the message has gone.
      event.preventDefault();
      event.stopPropagation();
      setTimeout(() => link.click(), 0);
    }
  }

  // Sets a component's state in Python. Every message goes this way, so that a click can wait for it.
  send(setStateValue, name, value) {
    setStateValue(name, value);
    // Streamlit sends it from a timer, which fires just before this one.
    this.isSending = true;
    setTimeout(() => {
      this.isSending = false;
    }, 0);
  }
}

// Each component has its own copy of this file, so what they share is kept on `window`.
window.gerryGuard ??= new NavigationGuard();
export const guard = window.gerryGuard;
