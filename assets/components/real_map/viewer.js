// A real map to look at: with zoom and pan, a tooltip, a legend, and votes against seats.
// painting.js says what a `scene` and a `surface` are. editor.js extends this class.

import { barsAsText, barsHtml } from "../common/bars.js";
import { tag } from "../common/markup.js";
import { formatWhole } from "../common/numbers.js";
import { paletteOf } from "../common/palette.js";
import { followPointer } from "../common/tooltip.js";
import { WHOLE_VIEW, ZOOM_BUTTONS, Zoom } from "../common/zoom.js";
import { tintDistricts, unitFill, withHues } from "./colours.js";
import { DISTRICT_POINTED_AT, MAPS_CHANGED, VIEW_CHANGED, announceDistrict, listenWhileShown } from "./events.js";
import { borderAround, bordersBetween, boxAround, frameOf, prepareShapes, unitAt } from "./geography.js";
import { paintLabels } from "./labels.js";
import { mapLegend, mapLegendHtml } from "./legend.js";
import { paintBorders, paintFixedLines, paintUnits, strokePath, viewMatrix } from "./painting.js";
import { cachedPayload, unpackPlan, votesOfUnit } from "./payloads.js";
import { recallPreferences, storePreferences } from "./preferences.js";
import { resultText } from "./results.js";
import { saveMapPicture } from "./saving.js";
import { tallyDistricts } from "./tally.js";

const WIDEST_ASPECT = 1.9; // a wider map would be a thin strip, with no room to zoom in
const MOST_PIXEL_RATIO = 2; // a finer canvas takes longer to paint, for little gain
const LEAST_FULL_ZOOM = 4;
const FULL_ZOOM_PER_UNIT_ACROSS = 2; // at full zoom, an average unit is about twice as wide as the picture
const ZOOM_TO_FILL = 0.8; // of the picture, for what is zoomed to
const HIGHLIGHT_WIDTH = 4; // pixels

const FULL_SCREEN_ICON = tag(
  "svg",
  { viewBox: "0 0 12 12", fill: "none", stroke: "currentColor", "stroke-width": 1.5 },
  tag("path", { d: "M1 4.5V1h3.5m3 0H11v3.5m0 3V11H7.5m-3 0H1V7.5" }),
);
const FULL_SCREEN_BUTTON = tag("button", { value: "full", "aria-label": "Full screen" }, FULL_SCREEN_ICON);
export const VIEW_BUTTONS = document.fullscreenEnabled ? ZOOM_BUTTONS + FULL_SCREEN_BUTTON : ZOOM_BUTTONS;
const SHADE_BUTTON = tag("button", { value: "shade" }, "");
const PNG_BUTTON = tag("button", { value: "png", "aria-label": "Save as PNG" }, "PNG");

// All the maps on a page show the same `shapes`, in the same `view`, and are all shaded `byVote` or not.
window.gerryMaps ??= recallPreferences({ byVote: false });
const allMaps = window.gerryMaps;

function votesText(votes, names) {
  return names.map((name, party) => `${name} ${formatWhole(votes[party])}`).join(", ");
}

function tooltipText({ table, names }, unit, district) {
  const lines = [];
  if (district) {
    lines.push(`District ${district.name}: ${resultText(district.votes, names)}`);
    lines.push(votesText(district.votes, names));
    lines.push(`Population ${formatWhole(district.people)}`);
  }
  const id = table.ids[unit];
  const name = table.names?.[unit];
  lines.push(name ? `${name} (${id}):` : `Unit ${id}:`);
  lines.push(votesText(votesOfUnit(table, unit), names));
  return lines.join("\n");
}

// Shows one map in `root`. It has no `scene` until its payloads have come, and no `matrix` until it has been drawn.
export class Viewer {
  payloadKinds = ["shapes", "votes"];
  // These canvases are kept between plans, so that a live update draws only borders and labels.
  unitLayer = document.createElement("canvas");
  lineLayer = document.createElement("canvas");

  constructor(root) {
    this.root = root;
    this.viewport = root.querySelector(".canvas");
    this.canvas = this.viewport.firstChild;
    this.zoom = new Zoom(this.viewport, {
      buttons: root.querySelector(".zooms"),
      fullSize: () => this.fullSize(),
      onChange: () => this.share(this.zoom.view),
    });
    followPointer(root, this.viewport, (event) => this.pointAt(event));
    root.querySelector(".under").onclick = (event) => this.pressButton(event.target.closest("button")?.value);
    new ResizeObserver(() => this.draw()).observe(this.viewport);
    listenWhileShown(root, MAPS_CHANGED, () => this.update(this.data));
    listenWhileShown(root, VIEW_CHANGED, () => this.draw());
    listenWhileShown(root, DISTRICT_POINTED_AT, (event) => this.highlight(event.detail));
  }

  // ---- Taking Python's data ----

  async update(data) {
    this.data = data;
    const colours = withHues(paletteOf(this.root), data.hues);
    this.writeCaptions(colours);

    const payloads = this.payloadKinds.map((kind) => cachedPayload(kind, data[kind]));
    if (!payloads.every(Boolean)) {
      return; // this is called again when each one comes
    }
    const [shapes, table, extras] = await Promise.all(payloads);
    const wasOvertaken = data !== this.data;
    const signature = JSON.stringify([this.pictureData(), colours.paper, allMaps.byVote]);
    if (wasOvertaken || signature === this.signature) {
      return;
    }
    this.signature = signature;
    this.setScene({ shapes, table, extras, colours });
    this.load();
    this.writeControls();
    this.draw();
  }

  // The part of Python's data that the picture depends on.
  pictureData() {
    return this.data;
  }

  // What can be shown without the payloads. A place that has no shapes shows nothing more.
  writeCaptions(colours) {
    const { root, viewport, data } = this;
    root.querySelector(".bars").innerHTML = barsHtml(data.bars, colours);
    root.querySelector(".title").textContent = data.title;
    viewport.setAttribute("aria-label", [data.title, ...barsAsText(data.bars)].join(". "));
    viewport.style.maxHeight = data.height;
    viewport.hidden = !data.shapes;
    if (!data.shapes) {
      for (const selector of [".legend", ".saves", ".zooms"]) {
        root.querySelector(selector).replaceChildren();
      }
    }
  }

  setScene({ shapes, table, extras, colours }) {
    if (allMaps.shapes !== shapes) {
      prepareShapes(shapes);
      allMaps.shapes = shapes;
      allMaps.view = WHOLE_VIEW;
    }
    // Kept on the table, so that they are worked out once for all the maps.
    table.frame ??= frameOf(shapes, table);
    if (table.counties) {
      table.countyLines ??= bordersBetween(shapes, table.counties);
    }
    const { frame } = table;
    const { names, numbered } = this.data;
    this.scene = { shapes, table, extras, colours, frame, names, numbered, districts: new Map() };
    this.viewport.style.aspectRatio = Math.min(frame.width / frame.height, WIDEST_ASPECT);
    const unitsAcross = Math.sqrt(shapes.paths.length);
    this.zoom.most = Math.max(LEAST_FULL_ZOOM, FULL_ZOOM_PER_UNIT_ACROSS * unitsAcross);
  }

  // Puts the plan in a new scene.
  load() {
    const { plan } = this.data;
    this.setPlan(plan ? unpackPlan(plan) : null);
  }

  setPlan(plan) {
    const { scene, data } = this;
    scene.plan = plan;
    scene.byDistrict = Boolean(data.finished) && !allMaps.byVote;
    if (plan) {
      scene.districts = tallyDistricts(scene.shapes, scene.table, plan);
      scene.borders = bordersBetween(scene.shapes, plan);
    }
    for (const district of scene.districts.values()) {
      district.name = data.districts?.[district.number] ?? district.number;
    }
    tintDistricts(scene.districts, scene.colours);
  }

  // ---- The legend and the buttons ----

  // Buttons that are already there stay, so that they keep the focus.
  writeControls() {
    const { root } = this;
    root.querySelector(".legend").innerHTML = mapLegendHtml(mapLegend(this.scene));

    const saves = root.querySelector(".saves");
    if (!saves.firstChild) {
      saves.innerHTML = SHADE_BUTTON + PNG_BUTTON;
    }
    saves.firstChild.textContent = allMaps.byVote ? "Shade by district" : "Shade by vote";
    saves.style.visibility = this.data.finished ? "" : "hidden";

    const zooms = root.querySelector(".zooms");
    if (!zooms.firstChild) {
      zooms.innerHTML = VIEW_BUTTONS;
    }
  }

  pressButton(name) {
    if (name === "full") {
      this.toggleFullScreen();
    } else if (name === "png") {
      saveMapPicture(this.scene, this.data);
    } else if (name === "shade") {
      allMaps.byVote = !allMaps.byVote;
      storePreferences({ byVote: allMaps.byVote });
      dispatchEvent(new Event(MAPS_CHANGED));
    }
  }

  toggleFullScreen() {
    if (document.fullscreenElement) {
      document.exitFullscreen();
    } else {
      this.root.closest(".board").requestFullscreen();
    }
  }

  // ---- Drawing ----

  surfaceOn(canvas) {
    return { context: canvas.getContext("2d"), matrix: this.matrix, ratio: this.ratio };
  }

  fillOf(unit) {
    return unitFill(this.scene, unit);
  }

  // Draws the shared view at the viewport's present size.
  draw() {
    const { scene, canvas, viewport } = this;
    const isShowable = scene && scene.shapes === allMaps.shapes && viewport.clientWidth > 0;
    if (!isShowable) {
      return;
    }
    this.zoom.setView(allMaps.view);
    this.drawnZoom = allMaps.view.zoom;
    this.ratio = Math.min(devicePixelRatio, MOST_PIXEL_RATIO);
    const width = Math.round(viewport.clientWidth * this.ratio);
    const height = Math.round(viewport.clientHeight * this.ratio);
    this.matrix = viewMatrix(scene.frame, { width, height }, allMaps.view);
    this.updateLayers(width, height);
    canvas.width = width;
    canvas.height = height;
    this.compose();
  }

  // Paints the kept layers again, if anything that shows in them has changed.
  updateLayers(width, height) {
    const { scene, data, unitLayer, lineLayer } = this;
    // Under shading by vote, they only show whether there is a plan at all.
    const planShown = scene.byDistrict ? data.plan : Boolean(scene.plan);
    const signature = JSON.stringify([width, height, allMaps.view, data.votes, scene.colours.party, planShown]);
    if (signature === this.layerSignature) {
      return;
    }
    this.layerSignature = signature;
    for (const layer of [unitLayer, lineLayer]) {
      layer.width = width; // setting a size also clears a canvas
      layer.height = height;
    }
    paintUnits(this.surfaceOn(unitLayer), scene.shapes, (unit) => this.fillOf(unit));
    paintFixedLines(this.surfaceOn(lineLayer), scene);
  }

  // Copies the kept layers to the page, and draws over them what changes often.
  compose() {
    const { scene, canvas } = this;
    const surface = this.surfaceOn(canvas);
    const { context } = surface;
    context.resetTransform();
    context.clearRect(0, 0, canvas.width, canvas.height);
    context.drawImage(this.unitLayer, 0, 0);
    context.drawImage(this.lineLayer, 0, 0);
    paintBorders(surface, scene);
    if (this.highlighted && scene.plan) {
      const outline = borderAround(scene.shapes, scene.plan, this.highlighted);
      context.lineCap = "round";
      strokePath(surface, outline, { colour: scene.colours.accent, width: HIGHLIGHT_WIDTH, join: "round" });
    }
    paintLabels(surface, scene);
  }

  // ---- Zooming ----

  // Shows this view on all the maps.
  share(view) {
    allMaps.view = view;
    dispatchEvent(new Event(VIEW_CHANGED));
  }

  // The canvas's pixels to one of the map's coordinates, at zoom 1.
  get baseScale() {
    return this.matrix.a / this.drawnZoom;
  }

  // In the page's pixels, at zoom 1.
  fullSize() {
    const { frame } = this.scene;
    const scale = this.baseScale / this.ratio;
    return { width: frame.width * scale, height: frame.height * scale };
  }

  // To the units that pass `isWanted`, or all the way out if none does.
  zoomTo(isWanted) {
    const { shapes, frame } = this.scene;
    const { left, top, right, bottom } = boxAround(shapes, isWanted);
    if (right <= left) {
      this.share(WHOLE_VIEW);
      return;
    }
    const fillingScale = Math.min(this.canvas.width / (right - left), this.canvas.height / (bottom - top));
    const zoom = ZOOM_TO_FILL * (fillingScale / this.baseScale);
    const x = ((left + right) / 2 - frame.left) / frame.width;
    const y = ((top + bottom) / 2 - frame.top) / frame.height;
    this.share(this.zoom.bounded({ zoom, x, y }));
  }

  // Choosing a district again, with the view unmoved, zooms out.
  toggleZoomToDistrict(number) {
    const { plan, table } = this.scene;
    const isThereAlready = this.zoomedTo?.number === number && this.zoomedTo.view === allMaps.view;
    if (isThereAlready) {
      this.share(WHOLE_VIEW);
      this.zoomedTo = null;
    } else {
      this.zoomTo((unit) => plan[unit] === number && table.people[unit] > 0);
      this.zoomedTo = { number, view: allMaps.view };
    }
  }

  // ---- Pointing ----

  // Outlines the district that is pointed at, on this map or among its seats.
  highlight({ map, number, chosen }) {
    if (map !== this.data.key || !this.scene) {
      return;
    }
    this.highlighted = number;
    if (chosen && this.scene.plan) {
      this.toggleZoomToDistrict(number);
    } else if (this.matrix) {
      this.compose();
    }
  }

  // Where a pointer is, in the map's coordinates.
  pointOf(event) {
    const box = this.canvas.getBoundingClientRect();
    const onCanvas = { x: (event.clientX - box.left) * this.ratio, y: (event.clientY - box.top) * this.ratio };
    return this.matrix.inverse().transformPoint(onCanvas);
  }

  // Announces the district under the pointer, and returns the tooltip. With no event, the pointer has left.
  pointAt(event) {
    if (!this.matrix) {
      return "";
    }
    const { shapes, plan, districts } = this.scene;
    const unit = event ? unitAt(shapes, this.canvas.getContext("2d"), this.pointOf(event)) : -1;
    const district = districts.get(plan?.[unit]);
    if (district?.number !== this.highlighted) {
      announceDistrict({ map: this.data.key, number: district?.number });
    }
    return unit < 0 ? "" : tooltipText(this.scene, unit, district);
  }
}
