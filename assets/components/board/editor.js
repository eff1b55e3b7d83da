// The component that edits a grid's voters or its districts, with a mouse, a finger or the keys.
//
// The editor holds the `work`: a flat list of `values`, with the grid's `columns` and the `most` votes in a cell.
// It is `fromEngine` if it began as the engine's map. What the values mean is up to its brush, which has these methods:
//
//   valuesIn(board)           the values in Python's copy of the painting
//   canRestore(work)          whether Undo may still bring this work back
//   adoptWork()               called when the work has been replaced, by Python or by Undo
//   board()                   the board to draw, with the work in it
//   tools(colours)            its buttons: `choices` of what to paint, and `commands`
//   act(action, argument)     called when one of those is pressed
//   beginStroke(cell)         called before the first cell of a stroke; the cell is null off the board
//   paint(cell)               called for each cell of a stroke
//   click(cell, before)       called after a stroke that never left its cell, with the value that the cell had
//   pressKey(key, cell)       returns whether the key meant something
//   describeCell(cell)        the words for a screen reader
//   status(board, districts)  the lines under the board

import { escapeText, presentIf, tag } from "../common/markup.js";
import { clamp } from "../common/numbers.js";
import { paletteOf } from "../common/palette.js";
import { resumeEdit, sendEdit, unconfirmedEdit } from "../page/edits.js";
import { ARROW_KEYS, PAINT_KEYS, isPlainKeyOn, undoActionOf } from "../page/keys.js";
import { UndoHistory } from "../page/undo.js";
import { DistrictBrush } from "./district_brush.js";
import { districtsOf } from "./districts.js";
import { boardSvg, pointOnBoard, showSvg } from "./drawing.js";
import { cellAt, cellName, flatten, inRows, positionOf } from "./grid.js";
import { cellsAlong } from "./strokes.js";
import { VoterBrush } from "./voter_brush.js";

function statusLineHtml({ text, isFault, folded }, { isOpen }) {
  if (!folded) {
    return tag("p", { class: isFault ? "fault" : "" }, escapeText(text));
  }
  const summary = tag("summary", {}, escapeText(text));
  const paragraphs = folded.map((message) => tag("p", {}, escapeText(message)));
  return tag("details", { class: "fault", open: presentIf(isOpen) }, [summary, ...paragraphs]);
}

class BoardEditor {
  cursor = 0; // the cell that the keys act on
  stroke = null; // set while a pointer is painting

  constructor(root, { kind }) {
    this.root = root;
    this.canvas = root.querySelector(".canvas");
    this.toolbar = root.querySelector(".tools");
    this.brush = kind === "voters" ? new VoterBrush(this) : new DistrictBrush(this);

    this.canvas.onpointerdown = (event) => this.beginStroke(event);
    this.canvas.onpointermove = (event) => this.continueStroke(event);
    this.canvas.onpointerup = (event) => this.endStroke(event);
    this.canvas.onpointercancel = (event) => this.endStroke(event);
    this.toolbar.onclick = (event) => this.clickTool(event);
    this.toolbar.oninput = (event) => this.typeVotes(event);
    root.onkeydown = (event) => this.pressKey(event);
  }

  // ---- Exchanging the work with Python ----

  update(data) {
    this.data = flatten(data);
    this.colours = paletteOf(this.root);
    resumeEdit(data); // edit_sync.js may not have heard of a new session yet
    if (data.basis !== this.basis) {
      // It is another board, or the districts' grid or rules have changed.
      this.load(this.latestWork());
    } else if (data.revision !== this.revision) {
      // A new session has a new revision too. If the work is the same, the brush and any stroke go on as they were.
      const work = this.latestWork();
      if (!this.history.isAt(work)) {
        this.load(work);
      }
    }
    this.basis = data.basis;
    this.revision = data.revision;
    this.draw();
  }

  // Python's copy of the work, unless a newer one is still on its way there.
  latestWork() {
    const { data } = this;
    const edit = unconfirmedEdit(data);
    if (edit) {
      const { cells, most, fromEngine } = edit;
      return { values: cells.flat(), columns: cells[0].length, most, fromEngine };
    }
    const { columns, most, fromEngine } = data;
    return { values: this.brush.valuesIn(data), columns, most, fromEngine };
  }

  load(work) {
    this.work = work;
    this.stroke = null;
    this.history = new UndoHistory(this.data.name);
    this.history.remember(work);
    this.history.keepOnly((earlier) => this.brush.canRestore(earlier));
    this.brush.adoptWork();
  }

  // Ends a change: makes it a step that can be undone, and sends it.
  commit() {
    const hasChanged = this.history.remember(this.work);
    if (hasChanged) {
      this.send({ undoing: false });
    }
    this.draw();
  }

  send({ undoing }) {
    const { values, columns, most, fromEngine } = this.work;
    sendEdit(this.data, { cells: inRows(values, columns), most, fromEngine, undoing });
  }

  // ---- The buttons ----

  clickTool(event) {
    const command = event.target.closest("button")?.dataset.action;
    if (command) {
      const [action, argument] = command.split(":");
      this.act(action, argument);
    }
  }

  // The toolbar is not written again while its box has the focus, so its buttons are released here.
  typeVotes(event) {
    this.brush.act("use", event.target.value);
    for (const choice of this.toolbar.querySelectorAll("[aria-pressed]")) {
      choice.setAttribute("aria-pressed", false);
    }
  }

  act(action, argument) {
    if (action === "undo" || action === "redo") {
      this.stepInHistory(action);
    } else {
      this.brush.act(action, argument);
    }
    this.commit();
  }

  stepInHistory(action) {
    const work = this.history.step(action);
    if (work) {
      this.work = work;
      this.brush.adoptWork();
      this.send({ undoing: true });
    }
  }

  // ---- The pointer ----

  paint(cell) {
    this.cursor = cell;
    this.brush.paint(cell);
  }

  beginStroke(event) {
    const isMainButton = event.button === 0;
    if (!isMainButton || this.stroke) {
      return;
    }
    const point = pointOnBoard(this.canvas, event);
    const cell = cellAt(this.brush.board(), point);
    this.canvas.setPointerCapture(event.pointerId);
    this.stroke = {
      pointerId: event.pointerId,
      point,
      cell,
      isClick: cell !== null, // until it reaches another cell
      valueBefore: this.work.values[cell],
    };
    this.brush.beginStroke(cell);
    if (cell !== null) {
      this.paint(cell);
    }
    this.drawSoon();
  }

  continueStroke(event) {
    if (this.stroke?.pointerId !== event.pointerId) {
      return;
    }
    // A browser may fold several moves into one event.
    const moves = event.getCoalescedEvents?.() ?? [];
    for (const move of [...moves, event]) {
      this.extendStrokeTo(pointOnBoard(this.canvas, move));
    }
    this.drawSoon();
  }

  extendStrokeTo(point) {
    const { stroke } = this;
    const board = this.brush.board();
    const skipCorners = this.data.kind === "districts" && board.adjacency !== "rook";
    for (const cell of cellsAlong(board, stroke.point, point, { skipCorners })) {
      if (cell !== stroke.cell) {
        stroke.cell = cell;
        stroke.isClick = false;
        this.paint(cell);
      }
    }
    stroke.point = point;
  }

  endStroke(event) {
    const { stroke } = this;
    if (stroke?.pointerId !== event.pointerId) {
      return;
    }
    // A cancelled pointer has no true position.
    if (event.type === "pointerup") {
      this.continueStroke(event);
    }
    if (stroke.isClick) {
      this.brush.click(stroke.cell, stroke.valueBefore);
    }
    this.stroke = null;
    this.commit();
  }

  // ---- The keys ----

  pressKey(event) {
    const boardBefore = this.brush.board();
    if (!this.obeyKey(event)) {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
    this.commit();
    const spoken = `${cellName(boardBefore, this.cursor)}: ${this.brush.describeCell(this.cursor)}`;
    this.root.querySelector(".spoken").textContent = spoken;
  }

  // Returns whether the key meant something.
  obeyKey(event) {
    const undoAction = undoActionOf(event);
    if (undoAction) {
      this.act(undoAction);
      return true;
    }
    if (!isPlainKeyOn(this.canvas, event)) {
      return false;
    }
    const key = event.key.toLowerCase();
    if (key in ARROW_KEYS) {
      this.moveCursor(ARROW_KEYS[key], { paints: event.shiftKey });
      return true;
    }
    if (PAINT_KEYS.includes(key)) {
      this.clickAtCursor();
      return true;
    }
    return this.brush.pressKey(key, this.cursor);
  }

  moveCursor({ down, right }, { paints }) {
    const board = this.brush.board();
    const from = positionOf(board, this.cursor);
    const row = clamp(from.row + down, 0, board.rows - 1);
    const column = clamp(from.column + right, 0, board.columns - 1);
    this.cursor = row * board.columns + column;
    this.brush.beginStroke(this.cursor);
    if (paints) {
      this.brush.paint(this.cursor);
    }
  }

  clickAtCursor() {
    const { brush, cursor } = this;
    const valueBefore = this.work.values[cursor];
    brush.beginStroke(cursor);
    brush.paint(cursor);
    brush.click(cursor, valueBefore);
  }

  // ---- Drawing ----

  drawSoon() {
    this.pendingFrame ??= requestAnimationFrame(() => {
      this.pendingFrame = null;
      this.draw();
    });
  }

  draw() {
    const { root, canvas, colours } = this;
    if (this.cursor >= this.work.values.length) {
      this.cursor = 0; // the grid has shrunk
    }
    const board = { ...this.brush.board(), cursor: this.cursor };
    const districts = districtsOf(board);
    root.style.setProperty("--height", board.height);
    root.style.setProperty("--fault", colours.fault);
    showSvg(canvas, boardSvg(board, districts, colours));
    canvas.setAttribute("aria-label", `${board.description} ${this.brush.help}`);
    // The browser tests read these two.
    canvas.dataset.values = JSON.stringify(this.work.values);
    canvas.dataset.saved = !unconfirmedEdit(this.data) && !this.stroke;
    this.writeToolbar();
    this.writeStatus(board, districts);
  }

  writeToolbar() {
    const { choices, commands } = this.brush.tools(this.colours);
    const left = tag("div", { class: "row" }, choices);
    const right = tag("div", { class: "row" }, [...commands, this.history.buttonsHtml()]);
    const html = left + right;
    const focused = this.root.getRootNode().activeElement;
    const isTyping = focused?.tagName === "INPUT";
    if (html === this.toolbarHtml || isTyping) {
      return;
    }
    this.toolbarHtml = html;
    this.toolbar.innerHTML = html;
    // The button that had the focus has just been replaced.
    if (focused?.dataset.action) {
      const successor = this.toolbar.querySelector(`[data-action="${focused.dataset.action}"]:enabled`);
      (successor ?? this.canvas).focus();
    }
  }

  // Only if it has changed, or a screen reader would say it again.
  writeStatus(board, districts) {
    const lines = this.brush.status(board, districts);
    const linesText = JSON.stringify(lines);
    if (linesText === this.linesText) {
      return;
    }
    this.linesText = linesText;
    const status = this.root.querySelector(".status");
    const isOpen = status.querySelector("details")?.open;
    status.innerHTML = lines.map((line) => statusLineHtml(line, { isOpen })).join("");
  }
}

// Streamlit calls this at each rerun, with the data from `voter_editor` or `district_editor` in components.py.
export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".board");
  root.editor ??= new BoardEditor(root, data);
  root.editor.update(data);
}
