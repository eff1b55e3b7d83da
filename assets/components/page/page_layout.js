// What makes a page fit the room: the sidebar on small screens, the Back button, and showing a message or a run's result.

const NARROW = matchMedia("(max-width: 1199px)");
const OPENER = '[data-testid="stExpandSidebarButton"]';

// Streamlit folds the sidebar away on phones only, and opens it again when one is turned. A tablet has no room for it
// either, so on a narrow screen it stays folded until the visitor opens it.
function keepSidebarFolded() {
  let [wanted, frame] = [false, null];
  const fold = () => {
    frame = null;
    if (document.querySelector(OPENER)) wanted = false;
    else if (NARROW.matches && !wanted) {
      document.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click();
      // Streamlit would remember this as the visitor's choice, and hide the sidebar in a wide window too.
      for (const key of Object.keys(localStorage))
        if (key.startsWith("stSidebarCollapsed")) localStorage.removeItem(key);
    }
  };
  const soon = () => (frame ??= requestAnimationFrame(fold));
  addEventListener("click", ({ target }) => (wanted ||= Boolean(target.closest?.(OPENER))), true);
  new MutationObserver(soon).observe(document.body, { childList: true, subtree: true });
  NARROW.addEventListener("change", soon);
  soon();
}

// Streamlit makes a history entry of each change to the address. Only a change of page deserves one.
function keepHistoryShort() {
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) =>
    new URL(url, location.href).pathname === location.pathname
      ? history.replaceState(state, title, url)
      : push(state, title, url);
}

function showResult(event) {
  const result = event.target.closest?.(".st-key-run button") && document.querySelector(".st-key-result");
  if (result && result.getBoundingClientRect().top > 0.45 * innerHeight) result.scrollIntoView({ behavior: "smooth" });
}

// Messages appear at the top of a page, and their cause, such as a dropped file, may be far below.
function showNewMessages() {
  new MutationObserver(() => {
    for (const box of document.querySelectorAll('[class*="st-key-notices"]')) {
      if (box.textContent && box.textContent !== box.shown && box.getBoundingClientRect().top < 0)
        box.scrollIntoView({ block: "center" });
      box.shown = box.textContent;
    }
  }).observe(document.body, { childList: true, subtree: true, characterData: true });
}

export function fitPage() {
  if (window.gerryPageFitted) return;
  window.gerryPageFitted = true;
  keepHistoryShort();
  keepSidebarFolded();
  showNewMessages();
  addEventListener("click", showResult);
}
