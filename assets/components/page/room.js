// What makes a page fit the room: the sidebar on small screens, the Back button, and showing a run's result.

const NARROW = matchMedia("(max-width: 1199px)");

// Streamlit folds the sidebar away on phones only, and a tablet has no room for it either.
// It is folded once each time it appears, which can be after this script has loaded.
function foldSidebar() {
  const sidebar = document.querySelector('[data-testid="stSidebar"]');
  if (!sidebar?.querySelector('[data-testid="stSidebarHeader"]') || sidebar.narrow === NARROW.matches) return;
  sidebar.narrow = NARROW.matches;
  if (!sidebar.narrow) return;
  sidebar.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click();
  // Streamlit would remember this as the visitor's choice, and hide the sidebar in a wide window too.
  for (const key of Object.keys(localStorage)) if (key.startsWith("stSidebarCollapsed")) localStorage.removeItem(key);
}

// Streamlit makes a history entry of each change to the address. Only a change of page deserves one.
function keepHistoryShort() {
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) =>
    new URL(url, location.href).pathname === location.pathname ? history.replaceState(state, title, url) : push(state, title, url);
}

function showResult(event) {
  const result = event.target.closest?.(".st-key-run button") && document.querySelector(".st-key-result");
  if (result && result.getBoundingClientRect().top > 0.45 * innerHeight) result.scrollIntoView({ behavior: "smooth" });
}

export function fitRoom() {
  if (window.gerryRoom) return;
  window.gerryRoom = true;
  keepHistoryShort();
  foldSidebar();
  new MutationObserver(foldSidebar).observe(document.body, { childList: true, subtree: true });
  NARROW.addEventListener("change", foldSidebar);
  addEventListener("click", showResult);
}
