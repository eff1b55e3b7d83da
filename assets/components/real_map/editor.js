// The component that paints districts on a real map, with a mouse, a finger or the keys. It is a viewer with a brush.
//
// The editor holds the `work`: each unit's district in `values`, where 0 is none, and the districts that are `locked`.

import { resumeEdit, sendEdit, unconfirmedEdit } from "../page/edits.js";
import { UndoHistory } from "../page/undo.js";
import { assignUnits, lockedOutText, paintableUnits, unitsAlong, wholeCounties } from "./brush.js";
import { districtTableHtml, districtButtonsHtml } from "./district_table.js";
import { SHADE_BY_DISTRICT, SHADE_BY_VOTES, editedUnitFill, groupRamp } from "./editor_colours.js";
import { KEYS_HELP, brushPoint, pressEditorKey } from "./editor_keys.js";
import { focusKeeper } from "./focus.js";
import { FreshPaint } from "./fresh_paint.js";
import { mapLegend, mapLegendHtml } from "./legend.js";
import { marksOf, paintCursor, paintMarks, repaintUnits } from "./overlays.js";
import { toMapLength } from "./painting.js";
import { notedAreas, notesHtml, statusHtml } from "./panel.js";
import { groupsOf, unpackPlan } from "./payloads.js";
import { recallPreferences, storePreferences } from "./preferences.js";
import { rangeText, standingOf } from "./sketch.js";
import { toolbarHtml } from "./toolbar.js";
import { VIEW_BUTTONS, Viewer } from "./viewer.js";

// `size` is a radius in pixels, and `current` a district.
window.gerryBrush ??= recallPreferences({ tool: "brush", size: 14, shade: SHADE_BY_DISTRICT, current: 1 });

class UnitEditor extends Viewer {
  payloadKinds = ["shapes", "votes", "extras"];
  settings = window.gerryBrush;
  origin = null; // Python's data when the work was loaded. Later data may be for a drawing that is not on show yet
  stroke = null; // set while a pointer is painting
  cursor = null; // where the brush is, in the map's coordinates
  freshPaint = new FreshPaint();
  shownMarks = []; // round the piece that "Show me" points out
  notedMarks = []; // round the areas that Python's notes speak of
  areasShown = 0;
  isTallyStale = false;
  writtenHtml = new WeakMap(); // by element

  constructor(board) {
    super(board.querySelector(".real-map"));
    this.board = board;
    this.banner = board.querySelector(".banner");
    focusKeeper().watch(board);
    const { viewport } = this;
    viewport.classList.add("editable");
    viewport.role = "application";
    viewport.tabIndex = 0;
    viewport.oncontextmenu = (event) => event.preventDefault(); // a drag with the other button pans
    this.zoom.dragPans = () => !this.stroke;

    viewport.addEventListener("pointerdown", (event) => this.beginStroke(event));
    viewport.addEventListener("pointermove", (event) => this.movePointer(event));
    viewport.addEventListener("pointerup", (event) => this.endStroke(event));
    viewport.addEventListener("pointercancel", (event) => this.endStroke(event));
    viewport.addEventListener("pointerleave", () => this.hideCursor());
    viewport.addEventListener("focus", () => this.showCursorToKeys());
    viewport.addEventListener("blur", () => this.hideCursor());
    board.onclick = (event) => this.clickControl(event);
    board.oninput = (event) => this.changeSetting(event.target);
    board.onkeydown = (event) => {
      if (this.matrix) {
        pressEditorKey(this, event);
      }
    };
  }

  // ---- Exchanging the work with Python ----

  async update(data) {
    this.freshPaint.forgetConfirmed(data.serial);
    await super.update(data);
    this.viewport.setAttribute("aria-label", KEYS_HELP);
    this.write(".notes", notesHtml(this.data.notes));
    focusKeeper().restore();
    this.markSaved();
  }

  // Python's echo of a stroke changes nothing here.
  pictureData() {
    return { ...this.data, plan: null, locked: null, serial: null, notes: notedAreas(this.data.notes) };
  }

  load() {
    const { data, scene, board } = this;
    // `map` is the drawing's fingerprint. Each hand-in has its own, and so its own history.
    const isSameDrawing = data.map === this.origin?.map;
    if (!isSameDrawing) {
      this.stroke = null;
      this.freshPaint = new FreshPaint();
    }
    if (!isSameDrawing || data.revision !== this.origin.revision) {
      this.origin = data;
      this.loadWork();
    }
    // Kept with the scene that they fit: later data may be for a place whose payloads have not come yet.
    this.constraints = data.constraints.map((constraint) => ({ ...constraint, forced: data.forced[constraint.key] }));
    this.notedMarks = marksOf(scene.shapes, notedAreas(data.notes));
    this.groups = groupsOf(scene.extras);
    this.fitSettingsToMap();
    board.style.setProperty("--fault", scene.colours.fault);
    board.style.setProperty("--height", data.height);
    this.layerSignature = null;
    this.tally();
  }

  // Takes Python's copy of the work, unless a newer one is still on its way there.
  loadWork() {
    const { data } = this;
    resumeEdit(data); // edit_sync.js may not have heard of a new session yet
    const edit = unconfirmedEdit(data);
    if (edit?.map === data.map) {
      this.work = { values: [...edit.values], locked: [...edit.locked] };
    } else {
      this.work = { values: unpackPlan(data.plan), locked: [...data.locked] };
    }
    this.shownMarks = [];
    this.banner.textContent = "";
    this.history = new UndoHistory(data.map);
    this.history.remember(this.work);
    this.keepFreshPaint();
  }

  // A stroke that is under way goes on, over the new work.
  keepFreshPaint() {
    const workBefore = structuredClone(this.work);
    this.freshPaint.layOn(this.work);
    if (this.stroke) {
      this.stroke.workBefore = workBefore;
    } else {
      this.saveChange();
    }
  }

  // The settings may come from a map with more districts, with counties, or with other groups.
  fitSettingsToMap() {
    const { settings } = this;
    if (settings.current > this.data.count) {
      settings.current = 1;
    }
    if (settings.tool === "county" && !this.scene.table.counties) {
      settings.tool = "brush";
    }
    if (settings.shade !== SHADE_BY_VOTES && !this.group) {
      settings.shade = SHADE_BY_DISTRICT;
    }
  }

  // Ends a change to the work or to the settings.
  commit() {
    this.saveChange();
    storePreferences(this.settings);
    this.refresh();
    this.writeControls();
    this.markSaved();
  }

  // If the work has changed, makes that a step that can be undone, and sends it.
  saveChange() {
    const hasChanged = this.history.remember(this.work);
    if (hasChanged) {
      this.send();
    } else {
      this.freshPaint.forgetUnsent();
    }
  }

  send() {
    const { origin } = this;
    sendEdit(origin, { ...structuredClone(this.work), map: origin.map });
    this.freshPaint.markSent(unconfirmedEdit(origin).serial);
  }

  // The browser tests wait for this.
  markSaved() {
    if (this.scene) {
      this.viewport.dataset.saved = !unconfirmedEdit(this.data) && !this.stroke;
    }
  }

  // ---- Showing the work ----

  // The population group that the map is shaded by, if any.
  get group() {
    return this.groups.find((group) => group.name === this.settings.shade);
  }

  fillOf(unit) {
    return editedUnitFill(this.scene, unit, { shade: this.settings.shade, group: this.group });
  }

  tally() {
    const { scene, work, constraints, group } = this;
    this.setPlan(work.values);
    const units = { ...scene.table, ...scene.extras };
    this.standing = standingOf(work.values, units, { constraints, group });
  }

  // Shows everything afresh, after a change that the brush did not make.
  redraw() {
    this.layerSignature = null;
    this.tally();
    this.writeControls();
    this.draw();
  }

  // Brings the borders and the tallies up to date with the brush.
  refresh() {
    if (this.isTallyStale) {
      this.tally();
      this.writeControls();
    }
    this.isTallyStale = false;
    this.pendingFrame = null;
    this.compose();
  }

  refreshSoon() {
    this.pendingFrame ??= requestAnimationFrame(() => this.refresh());
  }

  compose() {
    super.compose();
    const { scene, cursor, settings } = this;
    const surface = this.surfaceOn(this.canvas);
    paintMarks(surface, [...this.notedMarks, ...this.shownMarks], scene.colours);
    if (cursor && settings.tool !== "move") {
      paintCursor(surface, cursor, { radius: this.brushRadius, colours: scene.colours });
    }
  }

  // The entries for votes are left out when no unit is shaded by them.
  legendEntries() {
    const { scene, settings, standing, group } = this;
    const entries = mapLegend(scene);
    const lines = entries.filter((entry) => entry.line);
    if (group) {
      return [{ text: `Share of ${group.name}, from none to all`, fills: groupRamp(scene.colours) }, ...lines];
    }
    const showsVotes = settings.shade === SHADE_BY_VOTES || standing.gaps.length > 0;
    return showsVotes ? entries : lines;
  }

  writeControls() {
    const { scene, settings, standing, group, groups } = this;
    const rules = { count: this.data.count, range: this.data.range };
    const tableOptions = { rules, group, current: settings.current, locked: this.work.locked };
    this.write(".zooms", VIEW_BUTTONS);
    this.write(".legend", mapLegendHtml(this.legendEntries()));
    this.write(".tools", toolbarHtml(settings, { hasCounties: Boolean(scene.table.counties), groups }));
    this.write(".district-buttons", districtButtonsHtml(scene, tableOptions));
    this.write(".undo-redo", this.history.buttonsHtml());
    this.write(".status", statusHtml(scene, standing, { rules, group }));
    this.write(".districts", districtTableHtml(scene, standing, tableOptions));
    this.write(".remark", `Target: ${rangeText(rules.range)} in each district.`);
    focusKeeper().restore();
  }

  // Writing only what has changed keeps the focus, and a drag of the slider, where they are.
  write(selector, html) {
    const element = this.board.querySelector(selector);
    if (this.writtenHtml.get(element) === html) {
      return;
    }
    element.innerHTML = html;
    this.writtenHtml.set(element, html);
  }

  // ---- The brush ----

  // In the page's pixels. The tool for counties takes only those that the pointer itself crosses.
  get brushRadius() {
    return this.settings.tool === "county" ? 0 : this.settings.size;
  }

  // One step of the brush, between two points of the map. It repaints only the units that change.
  paint(from, to, { erases = this.settings.tool === "eraser" } = {}) {
    const { scene, settings } = this;
    const surface = this.surfaceOn(this.unitLayer);
    let units = unitsAlong(scene.shapes, surface.context, { from, to }, toMapLength(surface, this.brushRadius));
    if (settings.tool === "county") {
      units = wholeCounties(units, scene.table.counties);
    }
    const number = erases ? 0 : settings.current;
    this.freshPaint.add(paintableUnits(this.work, units, number), number);
    const moved = assignUnits(this.work, units, number);
    repaintUnits(surface, scene.shapes, moved, (unit) => this.fillOf(unit));
    if (moved.length > 0) {
      this.isTallyStale = true;
    }
    // A stroke that has painted something, and then runs into a lock, is just what locks are for.
    if (this.stroke && moved.length > 0) {
      this.stroke.hasPainted = true;
    }
    this.banner.textContent = this.stroke?.hasPainted ? "" : lockedOutText(this.work, units, number);
    this.cursor = to;
    this.shownMarks = [];
  }

  beginStroke(event) {
    const isMainButton = event.isPrimary && event.button === 0;
    if (this.stroke) {
      this.abandonStroke(); // a second finger means a pinch
    } else if (this.matrix && isMainButton && this.settings.tool !== "move") {
      this.viewport.setPointerCapture(event.pointerId);
      // If a new session takes the editor off the page in the middle of the stroke, only the document is told.
      document.addEventListener("lostpointercapture", (lost) => this.endStroke(lost), { once: true });
      this.stroke = { pointerId: event.pointerId, workBefore: structuredClone(this.work), hasPainted: false };
      const point = this.pointOf(event);
      this.paint(point, point);
      this.refreshSoon();
    }
    this.markSaved();
  }

  abandonStroke() {
    this.work = this.stroke.workBefore;
    this.freshPaint.forgetUnsent();
    this.banner.textContent = "";
    this.stroke = null;
    this.cursor = null;
    this.redraw();
  }

  movePointer(event) {
    if (!this.matrix) {
      return;
    }
    const point = this.pointOf(event);
    if (this.stroke?.pointerId === event.pointerId) {
      this.paint(this.cursor ?? point, point);
    } else {
      this.cursor = event.pointerType === "touch" ? null : point;
    }
    this.refreshSoon();
  }

  endStroke(event) {
    if (this.stroke?.pointerId === event.pointerId) {
      this.stroke = null;
      this.commit();
    }
  }

  showCursorToKeys() {
    if (this.matrix && this.viewport.matches(":focus-visible")) {
      this.cursor = brushPoint(this);
      this.compose();
    }
  }

  hideCursor() {
    this.cursor = null;
    if (this.matrix) {
      this.compose();
    }
  }

  // A tooltip would hide what is being painted, so only the Move tool has one.
  pointAt(event) {
    return super.pointAt(this.settings.tool === "move" ? event : undefined);
  }

  // ---- The controls ----

  changeSetting({ name, value }) {
    if (name === "size") {
      this.settings.size = Number(value);
    } else if (name === "shade") {
      this.settings.shade = value;
      this.redraw();
    }
    storePreferences(this.settings);
  }

  clickControl(event) {
    const command = event.target.closest("[data-action]")?.dataset.action;
    if (command && this.scene) {
      const [action, argument] = command.split(":");
      this.act(action, argument);
    }
  }

  act(action, argument) {
    this.banner.textContent = "";
    if (action === "undo" || action === "redo") {
      this.stepInHistory(action);
    } else if (action === "tool") {
      this.settings.tool = argument;
    } else if (action === "use") {
      this.useDistrict(Number(argument));
    } else if (action === "lock") {
      this.toggleLock(Number(argument));
    } else if (action === "show") {
      this.showNextArea(this.areasIn(argument));
    }
    this.commit();
  }

  stepInHistory(action) {
    const work = this.history.step(action);
    if (work) {
      this.work = work;
      this.freshPaint = new FreshPaint(); // or paint that has been undone could come back
      this.send();
    }
    this.shownMarks = [];
    this.redraw();
  }

  // Choosing a district also picks up a tool that paints.
  useDistrict(number) {
    const { settings } = this;
    settings.current = number;
    if (settings.tool !== "county") {
      settings.tool = "brush";
    }
  }

  toggleLock(number) {
    const { work } = this;
    if (work.locked.includes(number)) {
      work.locked = work.locked.filter((other) => other !== number);
    } else {
      work.locked = [...work.locked, number];
    }
  }

  // The units of each area in a list that panel.js names, the smallest area first.
  areasIn(list) {
    if (list === "noted") {
      return notedAreas(this.data.notes);
    }
    return this.standing[list].toReversed().map((piece) => piece.units);
  }

  // Each press zooms to the next area and its neighbours.
  showNextArea(areas) {
    const { shapes } = this.scene;
    const units = areas[this.areasShown % areas.length];
    this.areasShown += 1;
    this.shownMarks = marksOf(shapes, [units]);
    const nearby = new Set(units.flatMap((unit) => [unit, ...shapes.neighbours[unit]]));
    this.zoomTo((unit) => nearby.has(unit));
    this.viewport.scrollIntoView({ block: "nearest" });
  }
}

// Streamlit calls this at each rerun, with the data from `editor` in real_map.py.
export default function ({ data, parentElement }) {
  const board = parentElement.querySelector(".board");
  board.editor ??= new UnitEditor(board);
  board.editor.update(data);
}
