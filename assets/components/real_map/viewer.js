// A real map to look at: zoom and pan, a tally at the pointer, votes against seats, and saving as a picture.

import { barsOf, download, followPointer, totalsOf } from "../board/captions.js";
import { PALETTES, escapeText, paletteOf } from "../board/drawing.js";
import { ZOOM_BUTTONS, Zoom } from "../board/zoom.js";
import { bordersOf, borderOfOne, prepared, tallyOf, unitAt } from "./geography.js";
import { FULL_LEAD, initialsOf, paintLabels, paintLines, paintUnits, percentOf, shadeOf, transformOf, winnerOf, withHues } from "./painting.js";

const WHOLE = { zoom: 1, x: 0.5, y: 0.5 };
const LEADS = [1, 0.5, 0.02, -0.02, -0.5, -1].map((part) => part * FULL_LEAD);
const FULL_SCREEN = document.fullscreenEnabled
  ? '<button value="full" aria-label="Full screen"><svg viewBox="0 0 12 12" fill="none" stroke="currentColor" stroke-width="1.5"><path d="M1 4.5V1h3.5m3 0H11v3.5m0 3V11H7.5m-3 0H1V7.5"/></svg></button>'
  : "";
const whole = (number) => Math.round(number).toLocaleString("en-US");
const newCanvas = (width, height) => Object.assign(document.createElement("canvas"), { width, height });

// The reverse of `_packed` in real_map.py.
function unpacked(text) {
  const { buffer } = Uint8Array.from(atob(text.slice(1)), (byte) => byte.charCodeAt(0));
  return Array.from(new { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[text[0]](buffer));
}

class Viewer {
  constructor(root) {
    const frame = root.querySelector(".canvas");
    Object.assign(this, { root, frame, canvas: frame.firstChild, ground: newCanvas(1, 1), lines: newCanvas(1, 1) });
    const size = () => [this.scene.shapes.width, this.scene.shapes.height].map((side) => (side * this.matrix.a) / this.zoom.view.zoom / this.ratio);
    this.zoom = new Zoom(frame, root.querySelector(".zooms"), size, () => this.draw());
    followPointer(root, frame, (event) => this.point(event));
    root.addEventListener("click", ({ target }) => {
      if (target.closest('[value="full"]')) void (document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen());
    });
    new ResizeObserver(() => this.draw()).observe(frame);
    // Sent when shapes or votes have come, and when the shading, which all the maps share, has changed.
    const redraw = () => (root.isConnected ? this.update(this.data) : removeEventListener("gerry-map", redraw));
    addEventListener("gerry-map", redraw);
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
    const cached = ["shapes", "votes"].map((kind) => window.gerryMapCache?.[kind]?.key === data[kind] && window.gerryMapCache?.[kind]?.content);
    if (!data.shapes) for (const part of [".legend", ".zooms"]) root.querySelector(part).replaceChildren();
    if (!cached.every(Boolean)) return;
    const [shapes, table] = await Promise.all(cached);
    const signature = JSON.stringify([data, colours.paper, window.gerryByWinner]);
    if (data !== this.data || signature === this.signature) return;
    if (this.scene?.shapes !== shapes) this.zoom.view = WHOLE;
    this.signature = signature;
    frame.style.aspectRatio = shapes.width / shapes.height;
    const { names, numbered } = data;
    const plan = data.plan && unpacked(data.plan);
    this.scene = { shapes: prepared(shapes), table, plan, names, numbered, colours, byWinner: window.gerryByWinner, districts: new Map() };
    if (plan) Object.assign(this.scene, { districts: tallyOf(shapes, table, plan), borders: bordersOf(shapes, plan) });
    for (const district of this.scene.districts.values()) district.name = data.districts?.[district.number] ?? district.number;
    this.zoom.most = Math.max(4, Math.sqrt(shapes.paths.length));
    this.controls();
    this.draw();
  }

  controls() {
    const { colours, names, plan, byWinner } = this.scene;
    const [first, second] = names.map((name, party) => escapeText(`${name} (${initialsOf(names)[party]})`));
    const ramp = `<div class="ramp" style="background:linear-gradient(90deg,${LEADS.map((lead) => shadeOf(colours, lead))})"></div>`;
    const buttons = plan ? `<button value="shade">Shade by ${byWinner ? "vote" : "winner"}</button><button value="png" aria-label="Save as PNG">PNG</button>` : "";
    const html = `<span class="scale"><div>${first}</div>${ramp}<div>${second}</div></span><span class="saves">${buttons}</span>`;
    const legend = this.root.querySelector(".legend");
    const focused = legend.querySelector('[value="shade"]:focus');
    if (html !== this.legend || !legend.firstChild) legend.innerHTML = this.legend = html;
    if (focused) legend.querySelector("button")?.focus();
    if (!this.root.querySelector(".zooms button")) this.root.querySelector(".zooms").innerHTML = ZOOM_BUTTONS + FULL_SCREEN;
    legend.onclick = ({ target }) => {
      if (target.value === "png") this.save();
      if (target.value !== "shade") return;
      window.gerryByWinner = !byWinner;
      dispatchEvent(new Event("gerry-map"));
    };
  }

  // The shaded units are kept between plans, so that a live update draws only borders and labels.
  draw() {
    const { scene, canvas, ground, lines, frame } = this;
    if (!scene || !frame.clientWidth) return;
    this.ratio = Math.min(devicePixelRatio, 2);
    const [width, height] = [frame.clientWidth, frame.clientHeight].map((side) => Math.round(side * this.ratio));
    this.matrix = transformOf(scene.shapes, width, height, this.zoom.view);
    const basis = JSON.stringify([width, height, this.zoom.view, this.data.votes, scene.colours.party, scene.byWinner && this.data.plan]);
    if (basis !== this.basis) paintUnits(Object.assign(ground, { width, height }).getContext("2d"), scene, this.matrix);
    this.basis = basis;
    paintLines(Object.assign(lines, { width, height }).getContext("2d"), scene, this.matrix, this.ratio);
    Object.assign(canvas, { width, height });
    this.compose();
  }

  compose(number) {
    const { scene, canvas, matrix } = this;
    const context = canvas.getContext("2d");
    this.lit = number;
    context.resetTransform();
    context.clearRect(0, 0, canvas.width, canvas.height);
    for (const layer of [this.ground, this.lines]) context.drawImage(layer, 0, 0);
    if (number) {
      context.setTransform(matrix);
      Object.assign(context, { strokeStyle: scene.colours.accent, lineWidth: (4 * this.ratio) / matrix.a, lineJoin: "round", lineCap: "round" });
      context.stroke(borderOfOne(scene.shapes, scene.plan, number));
    }
    paintLabels(context, scene, matrix, this.ratio);
  }

  point(event) {
    if (!this.matrix) return "";
    const { shapes, table, plan, districts, names } = this.scene;
    const box = this.canvas.getBoundingClientRect();
    const at = event && this.matrix.inverse().transformPoint({ x: (event.clientX - box.left) * this.ratio, y: (event.clientY - box.top) * this.ratio });
    const unit = at ? unitAt(shapes, this.canvas.getContext("2d"), at.x, at.y) : -1;
    const district = districts.get(plan?.[unit]);
    if (district?.number !== this.lit) this.compose(district?.number);
    if (unit < 0) return "";
    const tally = (votes) => names.map((party, side) => `${party} ${whole(votes[side])}`).join(", ");
    const name = table.names?.[unit] ? `${table.names[unit]} (${table.ids[unit]})` : `Unit ${table.ids[unit]}`;
    const own = `${name}:\n${tally(table.votes.map((votes) => votes[unit]))}`;
    if (!district) return own;
    const winner = winnerOf(district.votes);
    const result = winner === null ? (district.votes[0] ? "a tie" : "no votes") : `${names[winner]} ${percentOf(district.votes)}`;
    return [`District ${district.name}: ${result}`, tally(district.votes), `Population ${whole(district.people)}`, own].join("\n");
  }

  // Saved pictures always use the light colours on white, for slides and paper.
  save() {
    const { data } = this;
    const scene = { ...this.scene, colours: withHues(PALETTES.light, data.hues) };
    const [width, height] = [1600, Math.round(Math.min(1600, Math.max(500, (1600 * scene.shapes.height) / scene.shapes.width)))];
    const picture = newCanvas(width, height + 260);
    const context = picture.getContext("2d");
    const matrix = transformOf(scene.shapes, width, height, WHOLE);
    context.fillStyle = "#fff";
    context.fillRect(0, 0, width, picture.height);
    for (const paint of [paintUnits, paintLines, paintLabels]) paint(context, scene, matrix, 2);
    context.resetTransform();
    Object.assign(context, { font: '36px "Source Sans", Helvetica, Arial, sans-serif', textAlign: "left", fillStyle: scene.colours.ink });
    [`${data.title} · ${data.source}`, ...totalsOf(data.bars)].forEach((text, line) => context.fillText(text, 40, height + 45 + 55 * line, width - 80));
    const [first, second] = data.names.map((name, party) => `${name} (${initialsOf(data.names)[party]}) ahead`);
    context.fillText(`${first} … ${second}`, 310, height + 215, width - 350);
    LEADS.forEach((lead, i) => {
      context.fillStyle = shadeOf(scene.colours, lead);
      context.fillRect(40 + 42 * i, height + 196, 42, 36);
    });
    download(picture.toDataURL("image/png"), `${data.title.toLowerCase().match(/[\p{L}\p{N}]+/gu).join("-")}.png`);
  }
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".board");
  (root.viewer ??= new Viewer(root)).update(data);
}
