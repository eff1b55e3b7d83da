// Streamlit forgets a click on a page link if anything else is sent before the new page arrives.
// So the click waits for a message that is on its way out, and automatic messages wait for the new page.

const SWITCH_MS = 10000;
const PAGE_LINK = '[data-testid="stPageLink-NavLink"]';

class NavigationGuard {
  constructor() {
    addEventListener("click", (event) => this.click(event), true);
    // The links work before this script has loaded, so one may just have been clicked. Safari gives it no focus.
    if (document.querySelector(`${PAGE_LINK}:is(:focus, :hover)`)) this.leave();
  }

  leave() {
    Object.assign(this, { from: location.pathname, until: Date.now() + SWITCH_MS });
  }

  click(event) {
    const link = event.target.closest?.(PAGE_LINK);
    if (!link) return;
    this.leave();
    if (!this.sending) return;
    event.preventDefault();
    event.stopPropagation();
    setTimeout(() => link.click());
  }

  get leaving() {
    return this.from === location.pathname && Date.now() < this.until;
  }

  send(setStateValue, name, value) {
    setStateValue(name, value);
    this.sending = true; // Streamlit sends it from a timer, which fires just before this one
    setTimeout(() => (this.sending = false));
  }
}

export const guard = (window.gerryGuard ??= new NavigationGuard());
