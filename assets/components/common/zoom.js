// Zooming and panning by buttons, a drag, a pinch, or the wheel with Ctrl.
//
// A `view` is a `zoom`, and the point of the picture that is in the middle: `x` and `y`, each from 0 to 1.
// An `offset` is a point on the screen: `x` and `y` in pixels from the middle of the element.

import { tag } from "./markup.js";
import { clamp } from "./numbers.js";

export const WHOLE_VIEW = Object.freeze({ zoom: 1, x: 0.5, y: 0.5 });
export const MIDDLE_OFFSET = Object.freeze({ x: 0, y: 0 });
export const ZOOM_STEP = 2; // for one press of a button or a key
export const ZOOM_BUTTONS =
  tag("button", { "data-zoom": ZOOM_STEP, "aria-label": "Zoom in" }, "+") +
  tag("button", { "data-zoom": 1 / ZOOM_STEP, "aria-label": "Zoom out" }, "−");

const WHEEL_PIXELS_TO_DOUBLE = 60;
const MOST_DOUBLINGS_PER_TURN = 0.5; // one notch of a mouse's wheel reports far more pixels than a touchpad does

// At least 1, so that it can be divided by.
function fingerGap(one, other) {
  return Math.hypot(one.x - other.x, one.y - other.y) || 1;
}

function midpoint(one, other) {
  return { x: (one.x + other.x) / 2, y: (one.y + other.y) / 2 };
}

// Keeps the view of one picture, and changes it as the user asks.
export class Zoom {
  view = WHOLE_VIEW;
  most = 1; // the largest zoom allowed
  pointers = new Map(); // the latest offset of each pointer that is down
  dragPans = () => true; // whether the drag of a single pointer moves the picture just now

  // `fullSize()` is the whole picture's width and height in pixels at zoom 1. `onChange(zoomed)` draws the view.
  constructor(element, { buttons, fullSize, onChange }) {
    this.element = element;
    this.fullSize = fullSize;
    this.onChange = onChange;
    buttons.onclick = (event) => this.pressButton(event);
    element.addEventListener("pointerdown", (event) => this.pointers.set(event.pointerId, this.offsetOf(event)));
    element.addEventListener("pointermove", (event) => this.drag(event));
    for (const ending of ["pointerup", "pointercancel", "pointerleave"]) {
      element.addEventListener(ending, (event) => this.pointers.delete(event.pointerId));
    }
    element.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  offsetOf(event) {
    const box = this.element.getBoundingClientRect();
    return { x: event.clientX - box.left - box.width / 2, y: event.clientY - box.top - box.height / 2 };
  }

  pressButton(event) {
    const factor = event.target.closest("button")?.dataset.zoom;
    if (factor) {
      this.move(Number(factor), MIDDLE_OFFSET, MIDDLE_OFFSET);
    }
  }

  // The wheel alone scrolls the page.
  wheel(event) {
    const asksToZoom = event.ctrlKey || event.metaKey;
    if (this.most === 1 || !asksToZoom) {
      return;
    }
    event.preventDefault();
    const doublings = clamp(-event.deltaY / WHEEL_PIXELS_TO_DOUBLE, -MOST_DOUBLINGS_PER_TURN, MOST_DOUBLINGS_PER_TURN);
    const pointer = this.offsetOf(event);
    this.move(2 ** doublings, pointer, pointer);
  }

  drag(event) {
    const from = this.pointers.get(event.pointerId);
    if (!from) {
      return;
    }
    const to = this.offsetOf(event);
    this.pointers.set(event.pointerId, to);
    const otherFinger = [...this.pointers.values()].find((offset) => offset !== to);
    if (otherFinger) {
      const spread = fingerGap(to, otherFinger) / fingerGap(from, otherFinger);
      this.move(spread, midpoint(from, otherFinger), midpoint(to, otherFinger));
    } else if (this.view.zoom > 1 && this.dragPans()) {
      this.move(1, from, to);
    }
  }

  // The nearest view that is allowed, and that shows nothing beyond the picture's edges.
  bounded(view) {
    const zoom = clamp(view.zoom, 1, this.most);
    const halfShown = 0.5 / zoom;
    return { zoom, x: clamp(view.x, halfShown, 1 - halfShown), y: clamp(view.y, halfShown, 1 - halfShown) };
  }

  setView(view) {
    this.view = view;
    // A finger pans a picture that is zoomed in, and otherwise scrolls the page.
    this.element.style.touchAction = view.zoom > 1 ? "none" : "";
  }

  // What lies at the offset `from` comes to lie at `to`, `factor` times as large.
  move(factor, from, to) {
    const before = this.view;
    const zoom = clamp(before.zoom * factor, 1, this.most);
    const { width, height } = this.fullSize();
    const x = before.x + (from.x / before.zoom - to.x / zoom) / width;
    const y = before.y + (from.y / before.zoom - to.y / zoom) / height;
    this.setView(this.bounded({ zoom, x, y }));
    this.pendingFrame ??= requestAnimationFrame(() => {
      this.pendingFrame = null;
      this.onChange(factor !== 1);
    });
  }
}
