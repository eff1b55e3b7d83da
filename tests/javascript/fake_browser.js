// As little of a browser as the scripts need to load. Import this before them.

const events = new EventTarget();

Object.assign(globalThis, {
  window: globalThis,
  addEventListener: events.addEventListener.bind(events),
  document: Object.assign(new EventTarget(), { querySelector: () => null }),
  location: { pathname: "/" },
  matchMedia: () => ({ matches: false }),
  requestAnimationFrame: () => 1, // the frame never comes
  gerryPageFitted: true, // there is no page to fit
});

// Keeps the points of each line that is traced on it.
globalThis.Path2D = class {
  lines = [];

  moveTo(x, y) {
    this.lines.push([[x, y]]);
  }

  lineTo(x, y) {
    this.lines.at(-1).push([x, y]);
  }

  closePath() {}
};
