// A real map to look at: zoom and pan, a tally at the pointer, and votes against seats.
//
// All the maps on a page share their zoom and their shading, in `window.gerryMaps`, and hear of changes by events:
// "gerry-map" for the shading or new shapes, "gerry-zoom", and "gerry-district" when one is pointed at or chosen.

import { barsOf, followPointer, totalsOf } from "../board/captions.js";
import { paletteOf } from "../board/drawing.js";
import { ZOOM_BUTTONS, Zoom } from "../board/zoom.js";
import { resultOf, tintDistricts, whole, withHues } from "./colours.js";
import { bordersOf, borderOfOne, boxAround, frameOf, prepared, tallyOf, unitAt } from "./geography.js";
import { entriesOf, legendOf, savePicture } from "./legend.js";
import { paintBorders, paintLabels, paintLines, paintUnits, transformOf } from "./painting.js";

const shared = (window.gerryMaps ??= {});
const FULL_SCREEN = document.fullscreenEnabled
  ? '<button value="full" aria-label="Full screen"><svg viewBox="0 0 12 12" fill="none" stroke="currentColor" stroke-width="1.5"><path d="M1 4.5V1h3.5m3 0H11v3.5m0 3V11H7.5m-3 0H1V7.5"/></svg></button>'
  : "";
export const ZOOMS = ZOOM_BUTTONS + FULL_SCREEN;
const newCanvas = () => document.createElement("canvas");

// The reverse of `_packed` in real_map.py.
export function unpacked(text) {
  const { buffer } = Uint8Array.from(atob(text.slice(1)), (byte) => byte.charCodeAt(0));
  return Array.from(new { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[text[0]](buffer));
}

export class Viewer {
  payloads = ["shapes", "votes"]; // that it needs from map_cache.js

  constructor(root) {
    const frame = root.querySelector(".canvas");
    Object.assign(this, { root, frame, canvas: frame.firstChild, ground: newCanvas(), lines: newCanvas() });
    const size = () =>
      [this.scene.frame.width, this.scene.frame.height].map(
        (side) => (side * this.matrix.a) / this.drawnZoom / this.ratio,
      );
    this.zoom = new Zoom(frame, root.querySelector(".zooms"), size, () => this.share(this.zoom.view));
    followPointer(root, frame, (event) => this.point(event));
    root.querySelector(".under").onclick = ({ target }) => this.press(target.closest("button")?.value);
    new ResizeObserver(() => this.draw()).observe(frame);
    this.listen("gerry-map", () => this.update(this.data));
    this.listen("gerry-zoom", () => this.draw());
    this.listen("gerry-district", ({ detail }) => detail.map === this.data.key && this.scene && this.light(detail));
  }

  listen(name, handle) {
    const hear = (event) => (this.root.isConnected ? handle(event) : removeEventListener(name, hear));
    addEventListener(name, hear);
  }

  share(view) {
    shared.view = view;
    dispatchEvent(new Event("gerry-zoom"));
  }

  press(name) {
    if (name === "full")
      void (document.fullscreenElement ? document.exitFullscreen() : this.root.closest(".board").requestFullscreen());
    if (name === "png") savePicture(this.scene, this.data);
    if (name !== "shade") return;
    shared.byVote = !shared.byVote;
    dispatchEvent(new Event("gerry-map"));
  }

  async update(data) {
    this.data = data;
    const { root, frame } = this;
    const colours = withHues(paletteOf(root), data.hues);
    root.querySelector(".bars").innerHTML = barsOf(data.bars, colours);
    frame.setAttribute("aria-label", [data.title, ...totalsOf(data.bars)].join(". "));
    root.querySelector(".title").textContent = data.title;
    frame.hidden = !data.shapes;
    frame.style.maxHeight = data.height;
    const cached = this.payloads.map(
      (kind) => window.gerryMapCache?.[kind]?.key === data[kind] && window.gerryMapCache?.[kind]?.content,
    );
    if (!data.shapes) for (const part of [".legend", ".saves", ".zooms"]) root.querySelector(part).replaceChildren();
    if (!cached.every(Boolean)) return;
    const [shapes, table, extras] = await Promise.all(cached);
    const signature = JSON.stringify([this.shown(data), colours.paper, shared.byVote]);
    if (data !== this.data || signature === this.signature) return;
    if (shared.shapes !== shapes)
      Object.assign(shared, { shapes: prepared(shapes), view: { zoom: 1, x: 0.5, y: 0.5 } });
    this.signature = signature;
    table.frame ??= frameOf(shapes, table);
    table.countyLines ??= table.counties && bordersOf(shapes, table.counties);
    frame.style.aspectRatio = Math.min(table.frame.width / table.frame.height, 1.9);
    this.scene = {
      shapes,
      table,
      extras,
      colours,
      frame: table.frame,
      names: data.names,
      numbered: data.numbered,
      districts: new Map(),
    };
    this.zoom.most = Math.max(4, 2 * Math.sqrt(shapes.paths.length));
    this.load();
    this.controls();
    this.draw();
  }

  // The part of Python's data that the picture depends on.
  shown(data) {
    return data;
  }

  load() {
    this.setPlan(this.data.plan && unpacked(this.data.plan));
  }

  setPlan(plan) {
    const { scene, data } = this;
    Object.assign(scene, { plan, byDistrict: Boolean(data.finished && !shared.byVote) });
    if (plan)
      Object.assign(scene, {
        districts: tallyOf(scene.shapes, scene.table, plan),
        borders: bordersOf(scene.shapes, plan),
      });
    for (const district of scene.districts.values())
      district.name = data.districts?.[district.number] ?? district.number;
    tintDistricts(scene.districts, scene.colours);
  }

  controls() {
    const [legend, saves, zooms] = [".legend", ".saves", ".zooms"].map((part) => this.root.querySelector(part));
    legend.innerHTML = legendOf(entriesOf(this.scene));
    if (!saves.firstChild)
      saves.innerHTML = '<button value="shade"></button><button value="png" aria-label="Save as PNG">PNG</button>';
    saves.firstChild.textContent = shared.byVote ? "Shade by district" : "Shade by vote";
    saves.style.visibility = this.data.finished ? "" : "hidden";
    if (!zooms.firstChild) zooms.innerHTML = ZOOMS;
  }

  // The shaded units and the lines are kept between plans, so that a live update draws only borders and labels.
  draw() {
    const { scene, canvas, ground, lines, frame } = this;
    if (scene?.shapes !== shared.shapes || !scene || !frame.clientWidth) return;
    this.zoom.show(shared.view);
    Object.assign(this, { ratio: Math.min(devicePixelRatio, 2), drawnZoom: shared.view.zoom });
    const [width, height] = [frame.clientWidth, frame.clientHeight].map((side) => Math.round(side * this.ratio));
    this.matrix = transformOf(scene.frame, width, height, shared.view);
    const basis = JSON.stringify([
      width,
      height,
      shared.view,
      this.data.votes,
      scene.colours.party,
      scene.byDistrict ? this.data.plan : !scene.plan,
    ]);
    for (const [layer, paint] of basis === this.basis
      ? []
      : [
          [ground, paintUnits],
          [lines, paintLines],
        ]) {
      paint(Object.assign(layer, { width, height }).getContext("2d"), scene, this.matrix, this.ratio);
    }
    this.basis = basis;
    Object.assign(canvas, { width, height });
    this.compose();
  }

  compose() {
    const { scene, canvas, matrix } = this;
    const context = canvas.getContext("2d");
    context.resetTransform();
    context.clearRect(0, 0, canvas.width, canvas.height);
    for (const layer of [this.ground, this.lines]) context.drawImage(layer, 0, 0);
    paintBorders(context, scene, matrix, this.ratio);
    if (this.lit && scene.plan) {
      context.setTransform(matrix);
      Object.assign(context, {
        strokeStyle: scene.colours.accent,
        lineWidth: (4 * this.ratio) / matrix.a,
        lineJoin: "round",
        lineCap: "round",
      });
      context.stroke(borderOfOne(scene.shapes, scene.plan, this.lit));
    }
    paintLabels(context, scene, matrix, this.ratio);
  }

  // Outlines a district. Choosing it zooms to it, and choosing it again zooms out.
  light({ number, chosen }) {
    const { plan, table } = this.scene;
    this.lit = number;
    if (chosen && plan) {
      const again = this.zoomedTo?.number === number && this.zoomedTo.view === shared.view;
      this.zoomTo(again ? () => false : (unit) => plan[unit] === number && table.people[unit] > 0);
      this.zoomedTo = again ? null : { number, view: shared.view };
    } else if (this.matrix) this.compose();
  }

  // To the units that pass `wanted`, or all the way out if none does.
  zoomTo(wanted) {
    const { shapes, frame } = this.scene;
    const [left, top, right, bottom] = boxAround(shapes, wanted);
    if (!(right > left)) return this.share({ zoom: 1, x: 0.5, y: 0.5 });
    const fit =
      Math.min(this.canvas.width / (right - left), this.canvas.height / (bottom - top)) /
      (this.matrix.a / this.drawnZoom);
    const [x, y] = [((left + right) / 2 - frame.left) / frame.width, ((top + bottom) / 2 - frame.top) / frame.height];
    this.share(this.zoom.bounded({ zoom: 0.8 * fit, x, y }));
  }

  // Where a pointer is, in the map's coordinates.
  placeOf(event) {
    const box = this.canvas.getBoundingClientRect();
    return this.matrix
      .inverse()
      .transformPoint({ x: (event.clientX - box.left) * this.ratio, y: (event.clientY - box.top) * this.ratio });
  }

  point(event) {
    if (!this.matrix) return "";
    const { shapes, table, plan, districts, names } = this.scene;
    const at = event && this.placeOf(event);
    const unit = at ? unitAt(shapes, this.canvas.getContext("2d"), at.x, at.y) : -1;
    const district = districts.get(plan?.[unit]);
    if (district?.number !== this.lit)
      dispatchEvent(new CustomEvent("gerry-district", { detail: { map: this.data.key, number: district?.number } }));
    if (unit < 0) return "";
    const tally = (votes) => names.map((party, side) => `${party} ${whole(votes[side])}`).join(", ");
    const name = table.names?.[unit] ? `${table.names[unit]} (${table.ids[unit]})` : `Unit ${table.ids[unit]}`;
    const own = `${name}:\n${tally(table.votes.map((votes) => votes[unit]))}`;
    if (!district) return own;
    return [
      `District ${district.name}: ${resultOf(district.votes, names)}`,
      tally(district.votes),
      `Population ${whole(district.people)}`,
      own,
    ].join("\n");
  }
}
