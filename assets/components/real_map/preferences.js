// The choices of how to look at a map and paint it. They last as long as the browser's tab, through any reload.

const PREFERENCES_KEY = "gerry-map-preferences";

// A browser may refuse storage, and what it holds may be damaged. Either way the defaults serve.
function storedPreferences() {
  try {
    return JSON.parse(sessionStorage.getItem(PREFERENCES_KEY)) ?? {};
  } catch {
    return {};
  }
}

// The `defaults`, each replaced by the stored choice of that name if there is one of its type.
export function recallPreferences(defaults) {
  const stored = storedPreferences();
  const preferences = { ...defaults };
  for (const [name, value] of Object.entries(defaults)) {
    if (typeof stored[name] === typeof value) {
      preferences[name] = stored[name];
    }
  }
  return preferences;
}

// Stores these choices, beside any others.
export function storePreferences(choices) {
  try {
    sessionStorage.setItem(PREFERENCES_KEY, JSON.stringify({ ...storedPreferences(), ...choices }));
  } catch {
    // Without storage they last until the next reload.
  }
}
