// The editor of a grid's voters or districts.

import { ARROWS, History, sendEdit, travelKey, unconfirmed } from "../page/edits.js";
import { DistrictBrush, VoterBrush } from "./brushes.js";
import { districtsOf, nameOf, placeOf } from "./districts.js";
import { boardSvg, cellAt, escapeText, flatten, paletteOf, pointOf } from "./drawing.js";

class Editor {
  cursor = 0;

  constructor(root, { kind, name }) {
    this.root = root;
    this.canvas = root.querySelector(".canvas");
    this.brush = kind === "voters" ? new VoterBrush(this) : new DistrictBrush(this);
    this.history = new History(name);
    this.canvas.onpointerdown = (event) => this.press(event);
    this.canvas.onpointermove = (event) => this.drag(event);
    this.canvas.onpointerup = this.canvas.onpointercancel = (event) => this.release(event);
    root.onkeydown = (event) => this.key(event);
    const tools = root.querySelector(".tools");
    tools.onclick = (event) => this.act(event.target.closest("button")?.dataset.action);
    tools.oninput = (event) => {
      this.brush.act("use", event.target.value);
      for (const choice of tools.querySelectorAll("[aria-pressed]")) choice.setAttribute("aria-pressed", false);
    };
  }

  update(data) {
    const { history } = this;
    Object.assign(this, { data: flatten(data), colours: paletteOf(this.root) });
    if (this.revision !== data.revision + data.basis) {
      this.revision = data.revision + data.basis;
      this.work = this.brush.read(this.data);
      this.stroke = null;
      const edit = unconfirmed(this.data);
      if (edit) this.work = { values: edit.cells.flat(), columns: edit.cells[0].length, most: edit.most };
      history.remember(this.work);
      if (data.kind === "districts") {
        const fits = ({ values, columns }) =>
          columns === this.work.columns &&
          values.length === this.work.values.length &&
          values.every((label, cell) => label <= this.brush.count && !(label && this.data.cells[cell] === null));
        history.keepOnly(fits);
      }
      this.brush.settle?.();
    }
    this.draw();
  }

  commit() {
    if (this.history.remember(this.work)) this.send();
    this.draw();
  }

  send(undoing = false) {
    const { values, columns, most } = this.work;
    const cells = Array.from({ length: values.length / columns }, (_, row) =>
      values.slice(row * columns, (row + 1) * columns),
    );
    sendEdit(this.data, { cells, most, undoing });
  }

  travel(action) {
    const work = this.history.travel(action);
    if (!work) return;
    this.work = work;
    this.brush.settle?.();
    this.send(true);
  }

  act(action) {
    if (!action) return;
    if (action === "undo" || action === "redo") this.travel(action);
    else this.brush.act(...action.split(":"));
    this.commit();
  }

  press(event) {
    if (event.button !== 0 || this.stroke) return;
    const point = pointOf(this.canvas, event);
    const cell = cellAt(this.brush.board(), point);
    this.canvas.setPointerCapture(event.pointerId);
    this.stroke = { pointer: event.pointerId, point, first: cell, last: cell, before: this.work.values[cell] };
    this.brush.begin(cell);
    if (cell !== null) this.brush.paint((this.cursor = cell));
    this.drawSoon();
  }

  // A fast pointer skips cells, so walk the line from each position to the next.
  drag(event) {
    const { stroke } = this;
    if (stroke?.pointer !== event.pointerId) return;
    const board = this.brush.board();
    const avoidsCorners = this.data.kind === "districts" && board.adjacency !== "rook";
    for (const each of [...(event.getCoalescedEvents?.() ?? []), event]) {
      const [from, to] = [stroke.point, pointOf(this.canvas, each)];
      const steps = Math.ceil(10 * Math.hypot(to[0] - from[0], to[1] - from[1]));
      for (let step = 1; step <= steps; step++) {
        const point = from.map((start, axis) => start + ((to[axis] - start) * step) / steps);
        const cell = cellAt(board, point);
        if (cell === null || cell === stroke.last) continue;
        if (avoidsCorners && Math.hypot(...point.map((value) => (value % 1) - 0.5)) > 0.45) continue;
        Object.assign(stroke, { last: cell, first: null });
        this.brush.paint((this.cursor = cell));
      }
      stroke.point = to;
    }
    this.drawSoon();
  }

  release(event) {
    const { stroke } = this;
    if (stroke?.pointer !== event.pointerId) return;
    if (event.type === "pointerup") this.drag(event);
    if (stroke.first !== null) this.brush.click(stroke.first, stroke.before);
    this.stroke = null;
    this.commit();
  }

  key(event) {
    const key = event.key.toLowerCase();
    const board = this.brush.board();
    if (travelKey(event)) this.act(travelKey(event));
    else if (event.target !== this.canvas || event.altKey || event.ctrlKey || event.metaKey) return;
    else if (key in ARROWS) {
      const place = placeOf(board, this.cursor);
      const [row, column] = [board.rows, board.columns].map((end, axis) =>
        Math.min(Math.max(place[axis] + ARROWS[key][axis], 0), end - 1),
      );
      this.cursor = row * board.columns + column;
      this.brush.begin(this.cursor);
      if (event.shiftKey) this.brush.paint(this.cursor);
    } else if (key === " " || key === "enter") {
      const before = this.work.values[this.cursor];
      this.brush.begin(this.cursor);
      this.brush.paint(this.cursor);
      this.brush.click(this.cursor, before);
    } else if (!this.brush.key(key, this.cursor)) return;
    event.preventDefault();
    event.stopPropagation();
    this.commit();
    this.root.querySelector(".spoken").textContent = `${nameOf(board, this.cursor)}: ${this.brush.say(this.cursor)}`;
  }

  drawSoon() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.draw();
    });
  }

  draw() {
    const { root, canvas, colours, history } = this;
    if (this.cursor >= this.work.values.length) this.cursor = 0;
    const board = { ...this.brush.board(), cursor: this.cursor };
    const districts = districtsOf(board);
    root.style.setProperty("--height", board.height);
    root.style.setProperty("--fault", colours.fault);

    // Keep the svg element itself: a touch that began on it goes on only while it is there.
    const picture = document.createElement("div");
    picture.innerHTML = boardSvg(board, districts, colours);
    if (!canvas.firstChild) canvas.append(picture.firstChild.cloneNode());
    canvas.firstChild.setAttribute("viewBox", picture.firstChild.getAttribute("viewBox"));
    canvas.firstChild.replaceChildren(...picture.firstChild.childNodes);
    canvas.setAttribute("aria-label", `${board.description} ${this.brush.help}`);
    Object.assign(canvas.dataset, {
      values: JSON.stringify(this.work.values),
      saved: !unconfirmed(this.data) && !this.stroke,
    });

    const [brushes, actions] = this.brush.tools(colours);
    const tools = `<div class="row">${brushes}</div><div class="row">${actions}${history.buttons}</div>`;
    const focused = root.getRootNode().activeElement;
    if (tools !== this.tools && focused?.tagName !== "INPUT") {
      root.querySelector(".tools").innerHTML = this.tools = tools;
      if (focused?.dataset.action)
        (root.querySelector(`[data-action="${focused.dataset.action}"]:enabled`) ?? canvas).focus();
    }
    const status = this.brush
      .status(board, districts)
      .map(([text, kind]) => `<p class="${kind}">${escapeText(text)}</p>`)
      .join("");
    if (status !== this.status) root.querySelector(".status").innerHTML = this.status = status;
  }
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".board");
  (root.editor ??= new Editor(root, data)).update(data);
}
