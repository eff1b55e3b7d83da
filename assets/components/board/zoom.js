// Zooming and panning by buttons, a drag, a pinch, or the wheel with Ctrl. A view is a zoom and a centre, from 0 to 1.

export const ZOOM_BUTTONS =
  '<button data-zoom="2" aria-label="Zoom in">+</button><button data-zoom="0.5" aria-label="Zoom out">−</button>';

export class Zoom {
  view = { zoom: 1, x: 0.5, y: 0.5 };
  pointers = new Map();
  pans = () => true; // whether this drag of a single pointer moves the picture

  // `size()` is the whole picture's in pixels at zoom 1, and `changed()` draws the view.
  constructor(element, buttons, size, changed) {
    Object.assign(this, { element, size, changed, most: 1 });
    buttons.onclick = (event) => {
      const factor = event.target.closest("button")?.dataset.zoom;
      if (factor) this.move(+factor, [0, 0], [0, 0]);
    };
    element.addEventListener("pointerdown", (event) => this.pointers.set(event.pointerId, this.offset(event)));
    element.addEventListener("pointermove", (event) => this.drag(event));
    for (const end of ["pointerup", "pointercancel", "pointerleave"]) {
      element.addEventListener(end, (event) => this.pointers.delete(event.pointerId));
    }
    element.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  offset(event) {
    const box = this.element.getBoundingClientRect();
    return [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
  }

  wheel(event) {
    if (this.most === 1 || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    this.move(2 ** Math.max(-0.5, Math.min(0.5, -event.deltaY / 60)), this.offset(event), this.offset(event));
  }

  drag(event) {
    const [from, to] = [this.pointers.get(event.pointerId), this.offset(event)];
    if (!from) return;
    this.pointers.set(event.pointerId, to);
    const other = [...this.pointers.values()].find((point) => point !== to);
    const apart = (point) => Math.hypot(point[0] - other[0], point[1] - other[1]) || 1;
    const middle = (point) => point.map((value, axis) => (value + other[axis]) / 2);
    if (other) this.move(apart(to) / apart(from), middle(from), middle(to));
    else if (this.view.zoom > 1 && this.pans(event)) this.move(1, from, to);
  }

  bounded(view) {
    const zoom = Math.min(Math.max(view.zoom, 1), this.most);
    const [x, y] = [view.x, view.y].map((centre) => Math.min(Math.max(centre, 0.5 / zoom), 1 - 0.5 / zoom));
    return { zoom, x, y };
  }

  show(view) {
    this.view = view;
    this.element.style.touchAction = view.zoom > 1 ? "none" : "";
  }

  // What lies at the offset `from` comes to lie at `to`, `factor` times as large.
  move(factor, from, to) {
    const { view } = this;
    const { zoom } = this.bounded({ ...view, zoom: view.zoom * factor });
    const [x, y] = [view.x, view.y].map(
      (centre, axis) => centre + (from[axis] / view.zoom - to[axis] / zoom) / this.size()[axis],
    );
    this.show(this.bounded({ zoom, x, y }));
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.changed(factor !== 1);
    });
  }
}
