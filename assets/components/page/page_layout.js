// What makes a page fit its screen: folding the sidebar, a useful Back button, and scrolling to what has just appeared.

const NARROW_SCREEN = matchMedia("(max-width: 1199px)"); // as in page.css, where the sidebar then lies over the page
const OPEN_SIDEBAR = '[data-testid="stExpandSidebarButton"]';
const FOLD_SIDEBAR = '[data-testid="stSidebarCollapseButton"] button';
const DIALOG = '[role="dialog"]';
const LOWEST_VISIBLE_RESULT = 0.45; // a result that starts further down the window than this is scrolled to

function foldSidebar() {
  document.querySelector(FOLD_SIDEBAR)?.click();
  // Streamlit would remember this as the visitor's choice, and hide the sidebar in a wide window too.
  for (const key of Object.keys(localStorage)) {
    if (key.startsWith("stSidebarCollapsed")) {
      localStorage.removeItem(key);
    }
  }
}

// Streamlit folds the sidebar away on phones only, and opens it again when one is turned. A tablet has no room for it
// either, so on a narrow screen it stays folded until the visitor opens it.
function keepSidebarFolded() {
  let openedByVisitor = false;
  let pendingFrame = null;

  function check() {
    pendingFrame = null;
    const isFolded = document.querySelector(OPEN_SIDEBAR) !== null;
    if (isFolded) {
      openedByVisitor = false;
    } else if (NARROW_SCREEN.matches && !openedByVisitor) {
      foldSidebar();
    }
  }

  function checkSoon() {
    pendingFrame ??= requestAnimationFrame(check);
  }

  function noteOpening(event) {
    if (event.target.closest?.(OPEN_SIDEBAR)) {
      openedByVisitor = true;
    }
  }

  addEventListener("click", noteOpening, { capture: true });
  new MutationObserver(checkSoon).observe(document.body, { childList: true, subtree: true });
  NARROW_SCREEN.addEventListener("change", checkSoon);
  checkSoon();
}

// Streamlit makes a history entry of each change to the address. Only a change of page deserves one.
function keepHistoryShort() {
  const pushState = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    const isSamePage = new URL(url, location.href).pathname === location.pathname;
    if (isSamePage) {
      history.replaceState(state, title, url);
    } else {
      pushState(state, title, url);
    }
  };
}

// On a small screen the result is below the Run button, out of sight.
function scrollToResultOnRun(event) {
  if (!event.target.closest?.(".st-key-run button")) {
    return;
  }
  const result = document.querySelector(".st-key-result");
  if (result && result.getBoundingClientRect().top > LOWEST_VISIBLE_RESULT * innerHeight) {
    result.scrollIntoView({ behavior: "smooth" });
  }
}

// Messages appear at the top of a page, and their cause, such as a dropped file, may be far below.
function scrollToNewMessages() {
  for (const box of document.querySelectorAll('[class*="st-key-notices"]')) {
    const isNew = box.textContent && box.textContent !== box.lastText;
    if (isNew && box.getBoundingClientRect().top < 0) {
      box.scrollIntoView({ block: "center" });
    }
    box.lastText = box.textContent;
  }
}

// While the server is away, Streamlit says so in a dialog. That takes the focus, and cannot give it back to an editor,
// which is in a shadow root.
function returnFocusAfterDialogs() {
  let interrupted = null; // the element from which a dialog took the focus

  function noteInterruption(event) {
    if (event.target.shadowRoot && event.relatedTarget?.closest(DIALOG)) {
      [interrupted] = event.composedPath();
    }
  }

  function returnFocus() {
    if (interrupted && !document.querySelector(DIALOG)) {
      interrupted.focus({ preventScroll: true });
      interrupted = null;
    }
  }

  addEventListener("focusout", noteInterruption);
  new MutationObserver(returnFocus).observe(document.body, { childList: true, subtree: true });
}

// Sets all of this up, once for each visit.
export function fitPage() {
  if (window.gerryPageFitted) {
    return;
  }
  window.gerryPageFitted = true;
  keepHistoryShort();
  keepSidebarFolded();
  returnFocusAfterDialogs();
  const anyChange = { childList: true, subtree: true, characterData: true };
  new MutationObserver(scrollToNewMessages).observe(document.body, anyChange);
  addEventListener("click", scrollToResultOnRun);
}
