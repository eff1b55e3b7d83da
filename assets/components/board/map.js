// The component that shows a board to look at: with a legend, a tooltip, votes against seats, zoom, and saving.

import { barsHtml } from "../common/bars.js";
import { tag } from "../common/markup.js";
import { paletteOf } from "../common/palette.js";
import { followPointer } from "../common/tooltip.js";
import { WHOLE_VIEW, ZOOM_BUTTONS, Zoom } from "../common/zoom.js";
import { describeDistrict, districtsOf } from "./districts.js";
import { boardSvg, pointOnBoard, showSvg } from "./drawing.js";
import { cellAt, flatten } from "./grid.js";
import { boardLegend, boardLegendHtml } from "./legend.js";
import { saveBoardPicture } from "./saving.js";
import { crowding, extentOf } from "./scale.js";

const MOST_ZOOM_PER_CROWDING = 4; // at full zoom, cells are this many times as large as on a roomy board
const DIMMED_OPACITY = 0.45; // of the other districts, while one is pointed at
const SAVE_BUTTONS = tag("span", { class: "saves" }, [
  tag("button", { value: "svg", "aria-label": "Save as SVG" }, "SVG"),
  tag("button", { value: "png", "aria-label": "Save as PNG" }, "PNG"),
]);

class BoardViewer {
  constructor(root) {
    this.root = root;
    this.canvas = root.querySelector(".canvas");
    this.zoom = new Zoom(this.canvas, {
      buttons: root.querySelector(".zooms"),
      fullSize: () => this.fullSize(),
      // Badges are drawn again for each zoom. A pan only moves the view.
      onChange: (zoomed) => (zoomed ? this.draw() : this.showView()),
    });
    followPointer(root, this.canvas, (event) => this.pointAt(event));
  }

  update(data) {
    const { root, canvas } = this;
    const colours = paletteOf(root);
    // Most reruns change nothing here.
    const signature = JSON.stringify([data, colours.paper]);
    if (signature === this.signature) {
      return;
    }
    this.signature = signature;
    this.colours = colours;
    this.board = flatten(data);
    this.districts = districtsOf(this.board);

    this.offerZoom();
    root.style.setProperty("--height", data.height);
    this.draw();
    canvas.setAttribute("aria-label", data.description);
    canvas.classList.toggle("faded", Boolean(data.banner));
    canvas.dataset.plan = JSON.stringify(data.plan);
    root.querySelector(".banner").textContent = data.banner;
    root.querySelector(".bars").innerHTML = barsHtml(data.bars, colours);
    this.writeLegend();
  }

  // Only a crowded board can be zoomed.
  offerZoom() {
    const { board, zoom } = this;
    const isCrowded = crowding(board) > 1;
    zoom.most = isCrowded ? MOST_ZOOM_PER_CROWDING * crowding(board) : 1;
    if (zoom.view.zoom > zoom.most) {
      zoom.view = WHOLE_VIEW;
    }
    this.root.querySelector(".zooms").innerHTML = isCrowded ? ZOOM_BUTTONS : "";
  }

  // A map that has been scored can also be saved.
  writeLegend() {
    const { board, districts, colours } = this;
    const entries = board.legend ? boardLegend(board, districts, colours) : [];
    const legend = this.root.querySelector(".legend");
    legend.innerHTML = boardLegendHtml(entries) + (board.bars ? SAVE_BUTTONS : "");
    for (const button of legend.querySelectorAll("button")) {
      button.onclick = () => saveBoardPicture(board, districts, button.value);
    }
  }

  // In pixels, at zoom 1.
  fullSize() {
    const cellPixels = this.canvas.firstChild.getScreenCTM().a;
    const { zoom } = this.zoom.view;
    return { width: (this.board.columns * cellPixels) / zoom, height: (this.board.rows * cellPixels) / zoom };
  }

  draw() {
    const zoomedBoard = { ...this.board, zoom: this.zoom.view.zoom };
    showSvg(this.canvas, boardSvg(zoomedBoard, this.districts, this.colours));
    this.showView();
  }

  showView() {
    const { zoom, x, y } = this.zoom.view;
    const { margin, width, height } = extentOf(this.board);
    const left = width * (x - 0.5 / zoom) - margin;
    const top = height * (y - 0.5 / zoom) - margin;
    this.canvas.firstChild.setAttribute("viewBox", [left, top, width / zoom, height / zoom].join(" "));
  }

  districtUnder(event) {
    const cell = cellAt(this.board, pointOnBoard(this.canvas, event));
    const number = this.board.plan?.[cell];
    return this.districts.find((district) => district.number === number);
  }

  // Dims all but the district under the pointer, and returns its tooltip. With no event, the pointer has left.
  pointAt(event) {
    const district = event ? this.districtUnder(event) : undefined;
    for (const shape of this.canvas.querySelectorAll("[data-district]")) {
      const isDimmed = district && Number(shape.dataset.district) !== district.number;
      shape.style.opacity = isDimmed ? DIMMED_OPACITY : "";
    }
    return district ? describeDistrict(this.board, district) : "";
  }
}

// Streamlit calls this at each rerun, with the data from `district_map` in components.py.
export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".board");
  root.viewer ??= new BoardViewer(root);
  root.viewer.update(data);
}
