// Streamlit forgets a click on a page link if anything else is sent before the new page arrives.
// So the click waits for a message that is on its way out, and automatic messages wait for the new page.

const SWITCH_MS = 10000;

class Gate {
  constructor() {
    addEventListener("click", (event) => this.click(event), true);
  }

  click(event) {
    const link = event.target.closest?.('[data-testid="stPageLink-NavLink"]');
    if (!link) return;
    Object.assign(this, { from: location.pathname, until: Date.now() + SWITCH_MS });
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

const gate = (window.gerryGate ??= new Gate());
