// A copy of the unsent edits in the tab's own storage, so that they outlast a reload.
//
// The edits go on from the work in the address, so they come back only if the tab is loaded with that same address.
// Under any other link they would land on someone else's work.

const STORAGE_KEY = "gerry-unsent-edits";

// Python may already have rewritten `location`.
function queryAsLoaded() {
  const [navigation] = performance.getEntriesByType("navigation");
  return navigation ? new URL(navigation.name).search : location.search;
}

// The edits that were left unsent at this address, by kind.
export function storedEdits() {
  try {
    const stored = JSON.parse(sessionStorage.getItem(STORAGE_KEY));
    return stored?.query === queryAsLoaded() ? stored.edits : {};
  } catch {
    return {}; // the browser forbids storage, or what is in it is damaged
  }
}

export function storeEdits(edits) {
  try {
    // First, so that an older copy is not left behind if the new one does not fit.
    sessionStorage.removeItem(STORAGE_KEY);
    if (Object.keys(edits).length > 0) {
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ query: location.search, edits }));
    }
  } catch {
    // Storage is forbidden or full. The edits are still sent, unless the tab is reloaded first.
  }
}
