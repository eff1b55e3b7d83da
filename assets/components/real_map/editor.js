// Painting districts on a real map, with a mouse, a finger or the keys. It is the viewer, with a brush.

import { blend } from "../board/drawing.js";
import { ARROWS, History, sendEdit, travelKey, unconfirmed } from "../page/edits.js";
import { leadOf, shadeOf, whole } from "./colours.js";
import { measureConstraints } from "./constraints.js";
import { entriesOf, legendOf } from "./legend.js";
import { hasNoVotes } from "./painting.js";
import { LARGEST_BRUSH, balanceOf, notesOf, rowsOf, statusOf, toolsOf } from "./panel.js";
import { standingOf, unitsAlong } from "./sketch.js";
import { Viewer, ZOOMS, unpacked } from "./viewer.js";

const HELP =
  "Your districts. Arrow keys move the brush, and with Shift they paint. Space paints and Delete erases. " +
  "N and P choose the district, L locks it, [ and ] size the brush, and + and - zoom.";
const KEY_STEP = 12; // pixels
const GROUP_COLOUR = "#6a3fd0";

// Steps of the golden angle keep districts with near numbers apart.
const colourOf = (number, dark) =>
  `hsl(${(number * 137.5) % 360} ${dark ? 38 : 62}% ${dark ? 30 + 5 * (number % 3) : 68 + 6 * (number % 3)}%)`;

class UnitEditor extends Viewer {
  payloads = ["shapes", "votes", "extras"];
  // These last for the visit, as the undo history does.
  settings = (window.gerryBrush ??= { tool: "brush", size: 14, shade: "District", current: 1 });
  written = new Map();

  constructor(board) {
    super(board.querySelector(".real-map"));
    const { frame, settings } = this;
    this.board = board;
    frame.classList.add("editable");
    Object.assign(frame, { role: "application", tabIndex: 0, oncontextmenu: (event) => event.preventDefault() });
    this.zoom.pans = () => !this.stroke;
    frame.addEventListener("pointerdown", (event) => this.begin(event));
    frame.addEventListener("pointermove", (event) => this.drag(event));
    for (const end of ["pointerup", "pointercancel"]) frame.addEventListener(end, (event) => this.end(event));
    frame.addEventListener("pointerleave", () => this.hover(null));
    frame.addEventListener("blur", () => this.hover(null));
    board.onkeydown = (event) => this.scene && this.key(event);
    board.onclick = ({ target }) =>
      this.scene && this.act(...(target.closest("[data-action]")?.dataset.action.split(":") ?? []));
    board.oninput = ({ target }) => {
      settings[target.name] = target.name === "size" ? +target.value : target.value;
      if (target.name === "shade") this.redraw();
    };
  }

  // Python's echo of a stroke changes nothing here.
  shown(data) {
    return { ...data, plan: null, locked: null, serial: null, notes: null };
  }

  async update(data) {
    await super.update(data);
    this.frame.setAttribute("aria-label", HELP);
    this.write(".notes", notesOf(this.data.notes));
    this.markSaved();
  }

  markSaved() {
    if (this.scene) this.frame.dataset.saved = !unconfirmed(this.data) && !this.stroke;
  }

  load() {
    const { data, scene, settings } = this;
    if (this.revision !== data.revision + data.map) {
      const edit = unconfirmed(data);
      const { values, locked } = edit?.map === data.map ? edit : { values: unpacked(data.plan), locked: data.locked };
      Object.assign(this, {
        revision: data.revision + data.map,
        work: structuredClone({ values, locked }),
        stroke: null,
      });
      (this.history = new History(data.map)).remember(this.work);
    }
    if (settings.current > data.count) settings.current = 1;
    if (settings.tool === "county" && !scene.table.counties) settings.tool = "brush";
    if (settings.shade !== "Votes" && !this.group) settings.shade = "District";
    Object.assign(scene, {
      colourOf: (number) => colourOf(number, scene.colours.theme === "dark"),
      fillOf: (_, unit) => this.fillOf(unit),
    });
    this.board.style.setProperty("--fault", scene.colours.fault);
    this.board.style.setProperty("--height", data.height);
    this.basis = null;
    this.tally();
  }

  get group() {
    return this.scene.extras.groups.find(([name]) => name === this.settings.shade);
  }

  // Under the votes or a group, what is still unpainted is paler.
  fillOf(unit) {
    const { table, extras, colours, plan } = this.scene;
    const { shade } = this.settings;
    if (shade === "District" && plan[unit]) return this.scene.colourOf(plan[unit]);
    if (this.group) {
      const [part, all] = this.group.slice(1).map((column) => extras.counts[column][unit]);
      return all
        ? blend(plan[unit] ? colours.cell : colours.paper, GROUP_COLOUR, (plan[unit] ? 0.1 : 0) + (0.85 * part) / all)
        : colours.neutral;
    }
    const lead = leadOf([table.votes[0][unit], table.votes[1][unit]]);
    return hasNoVotes(table, unit)
      ? colours[plan[unit] ? "neutral" : "cell"]
      : shadeOf(colours, lead, plan[unit] ? 1 : 0.55);
  }

  tally() {
    const { scene, work } = this;
    this.setPlan(work.values);
    this.standing = standingOf(work.values, scene.table, scene.extras, this.group?.slice(1));
    this.standing.constraints = measureConstraints(this.data.constraints, work.values, {
      ...scene.table,
      ...scene.extras,
    });
  }

  // Writing only what has changed keeps the focus, and a drag of the slider, where they are.
  write(selector, html) {
    const [element, focused] = [this.board.querySelector(selector), this.board.getRootNode().activeElement];
    if (this.written.get(element) === html) return;
    this.written.set(element, (element.innerHTML = html));
    if (!focused || focused.isConnected) return;
    const again = focused.name ? `[name="${focused.name}"]` : `button[data-action="${focused.dataset.action}"]:enabled`;
    (this.board.querySelector(again) ?? this.frame).focus({ preventScroll: true });
  }

  controls() {
    const { scene, settings, standing, data, group } = this;
    this.write(".zooms", ZOOMS);
    const [entries, showsVotes] = [
      entriesOf(scene),
      settings.shade === "Votes" || (!group && standing.gaps.length > 0),
    ];
    const ramp = group && {
      text: `Share of ${group[0]}, from none to all`,
      fills: [0, 0.5, 1].map((share) => blend(scene.colours.paper, GROUP_COLOUR, 0.85 * share)),
    };
    this.write(".legend", legendOf([...(group ? [ramp] : []), ...entries.filter(({ line }) => line || showsVotes)]));
    this.write(".tools", toolsOf(scene, settings));
    this.write(".travel", this.history.buttons);
    this.write(".status", statusOf(scene, standing, data, group?.[0]));
    this.write(".districts", rowsOf(scene, standing, data, { ...settings, locked: this.work.locked }, group?.[0]));
    this.write(
      ".remark",
      `Target: ${whole(Math.ceil(data.range[0]))} to ${whole(Math.floor(data.range[1]))} people in each district.`,
    );
  }

  redraw() {
    this.basis = null;
    this.tally();
    this.controls();
    this.draw();
  }

  compose() {
    super.compose();
    const { cursor, settings, ratio, scene, marked } = this;
    const context = this.canvas.getContext("2d");
    context.setTransform(this.matrix);
    Object.assign(context, { strokeStyle: scene.colours.fault, lineWidth: (3 * ratio) / this.matrix.a });
    for (const unit of marked?.length < 200 ? marked : []) context.stroke(scene.shapes.paths[unit]);
    if (!cursor || settings.tool === "move") return;
    const { x, y } = this.matrix.transformPoint(cursor);
    context.resetTransform();
    context.beginPath();
    context.arc(x, y, Math.max(3, settings.tool === "county" ? 0 : settings.size) * ratio, 0, 2 * Math.PI);
    for (const [strokeStyle, width] of [
      [scene.colours.paper, 3],
      [scene.colours.ink, 1.2],
    ])
      Object.assign(context, { strokeStyle, lineWidth: width * ratio }).stroke();
  }

  hover(cursor) {
    this.cursor = cursor;
    if (this.matrix) this.compose();
  }

  // A tally at the pointer would hide what is being painted.
  point(event) {
    return super.point(this.settings.tool === "move" ? event : undefined);
  }

  // One step of the brush. It repaints only the units that change.
  paint(from, to, number = this.settings.tool === "eraser" ? 0 : this.settings.current) {
    const { scene, work, settings } = this;
    const context = this.ground.getContext("2d");
    const byCounty = settings.tool === "county";
    let units = unitsAlong(
      scene.shapes,
      context,
      from,
      to,
      byCounty ? 0 : (settings.size * this.ratio) / this.matrix.a,
    );
    if (byCounty) {
      const touched = new Set(units.map((unit) => scene.table.counties[unit]));
      units = [...work.values.keys()].filter((unit) => touched.has(scene.table.counties[unit]));
    }
    units = units.filter(
      (unit) => work.values[unit] !== number && ![work.values[unit], number].some((each) => work.locked.includes(each)),
    );
    context.setTransform(this.matrix);
    for (const unit of units) {
      work.values[unit] = number;
      Object.assign(context, {
        fillStyle: this.fillOf(unit),
        strokeStyle: this.fillOf(unit),
        lineWidth: 0.6 / this.matrix.a,
      });
      context.fill(scene.shapes.paths[unit], "evenodd");
      context.stroke(scene.shapes.paths[unit]);
    }
    this.painted ||= units.length > 0;
    Object.assign(this, { cursor: to, marked: null });
  }

  // Brings the borders and the tallies up to date with the brush.
  refresh() {
    if (this.painted) {
      this.tally();
      this.controls();
    }
    Object.assign(this, { painted: false, due: null });
    this.compose();
  }

  refreshSoon() {
    this.due ??= requestAnimationFrame(() => this.refresh());
  }

  // A second finger means a pinch, so it takes back what the first had begun.
  begin(event) {
    if (this.stroke) {
      Object.assign(this, { work: this.stroke.before, stroke: null, cursor: null });
      this.redraw();
    } else if (this.matrix && event.isPrimary && event.button === 0 && this.settings.tool !== "move") {
      this.frame.setPointerCapture(event.pointerId);
      this.stroke = { pointer: event.pointerId, before: structuredClone(this.work) };
      this.paint(this.placeOf(event), this.placeOf(event));
      this.refreshSoon();
    }
    this.markSaved();
  }

  drag(event) {
    if (!this.matrix) return;
    if (this.stroke?.pointer === event.pointerId) this.paint(this.cursor ?? this.placeOf(event), this.placeOf(event));
    else this.cursor = event.pointerType === "touch" ? null : this.placeOf(event);
    this.refreshSoon();
  }

  end(event) {
    if (this.stroke?.pointer !== event.pointerId) return;
    this.stroke = null;
    this.commit();
  }

  commit(changed = this.history.remember(this.work)) {
    if (changed) sendEdit(this.data, structuredClone({ ...this.work, map: this.data.map }));
    this.refresh();
    this.controls();
    this.markSaved();
  }

  act(action, value) {
    const { settings, work } = this;
    if (action === "undo" || action === "redo") {
      const earlier = this.history.travel(action);
      Object.assign(this, { work: earlier ?? work, marked: null });
      this.redraw();
      return this.commit(Boolean(earlier));
    }
    if (action === "tool") settings.tool = value;
    if (action === "use")
      Object.assign(settings, { current: +value, tool: settings.tool === "county" ? "county" : "brush" });
    if (action === "lock")
      work.locked = work.locked.includes(+value)
        ? work.locked.filter((each) => each !== +value)
        : [...work.locked, +value];
    if (action === "show") this.showNext(this.standing[value]);
    if (action) this.commit();
  }

  // Each press goes to the next piece, the smallest first.
  showNext(pieces) {
    this.presses = (this.presses ?? 0) + 1;
    this.marked = pieces.at(-1 - ((this.presses - 1) % pieces.length)).units;
    const near = new Set(this.marked.flatMap((unit) => [unit, ...this.scene.shapes.neighbours[unit]]));
    this.zoomTo((unit) => near.has(unit));
    this.frame.scrollIntoView({ block: "nearest" });
  }

  key(event) {
    const { settings, data, canvas, ratio, matrix } = this;
    const key = event.key.toLowerCase();
    const at = this.cursor ?? matrix.inverse().transformPoint({ x: canvas.width / 2, y: canvas.height / 2 });
    if (travelKey(event)) this.act(travelKey(event));
    else if (event.target !== this.frame || event.altKey || event.ctrlKey || event.metaKey) return;
    else if (key in ARROWS)
      this.moveCursor(
        at,
        ARROWS[key].map((sign) => sign * KEY_STEP * ratio),
        event.shiftKey,
      );
    else if (key === " " || key === "enter") this.paint(at, at);
    else if (key === "delete" || key === "backspace") this.paint(at, at, 0);
    else if (key === "n" || key === "p")
      this.act("use", ((settings.current - 1 + (key === "n" ? 1 : data.count - 1)) % data.count) + 1);
    else if (key === "l") this.act("lock", settings.current);
    else if (key === "[" || key === "]")
      settings.size = Math.min(Math.max(settings.size + (key === "]" ? 4 : -4), 0), LARGEST_BRUSH);
    else if ("+=-".includes(key)) this.zoom.move(key === "-" ? 0.5 : 2, this.offsetOf(at), [0, 0]);
    else return;
    event.preventDefault();
    event.stopPropagation();
    this.commit();
    const people = this.scene.districts.get(settings.current)?.people ?? 0;
    this.board.querySelector(".spoken").textContent =
      `District ${settings.current}: ${whole(people)} people, ${balanceOf(people, data.range)}`;
  }

  // From the middle of the picture, in the page's pixels.
  offsetOf(place) {
    const { x, y } = this.matrix.transformPoint(place);
    return [(x - this.canvas.width / 2) / this.ratio, (y - this.canvas.height / 2) / this.ratio];
  }

  // At the edge of the picture, the map moves instead.
  moveCursor(from, [down, right], paints) {
    const { frame } = this.scene;
    const within = (value, start, length) => Math.min(Math.max(value, start), start + length);
    const to = {
      x: within(from.x + right / this.matrix.a, frame.left, frame.width),
      y: within(from.y + down / this.matrix.a, frame.top, frame.height),
    };
    if (paints) this.paint(from, to);
    this.cursor = to;
    const [x, y] = this.offsetOf(to).map(Math.abs);
    if (2 * x > this.frame.clientWidth - 30 || 2 * y > this.frame.clientHeight - 30)
      this.zoom.move(1, [right / this.ratio, down / this.ratio], [0, 0]);
  }
}

export default function ({ data, parentElement }) {
  const board = parentElement.querySelector(".board");
  (board.editor ??= new UnitEditor(board)).update(data);
}
