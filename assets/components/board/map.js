// A map to look at: the board, a legend, a tally on hover, votes against seats, and saving as a picture.

import { barsOf, download, followPointer, totalsOf } from "./captions.js";
import { describe, districtsOf } from "./districts.js";
import {
  PALETTES,
  boardSvg,
  cellAt,
  circle,
  crowding,
  escapeText,
  filled,
  flatten,
  label,
  marginOf,
  mark,
  paletteOf,
  icon,
  pointOf,
  square,
  stroked,
} from "./drawing.js";
import { ZOOM_BUTTONS, Zoom } from "./zoom.js";

// Each entry is a picture one unit wide, a name, and perhaps an explanation.
function legendOf(board, districts, colours) {
  const items = board.names.map((name, party) => [filled(mark(party, 0, 0, 0.38), colours.party[party]), name]);
  if (board.most > 1) {
    const ring = (party) => stroked(circle(0, 0, 0.36), colours.party[party], 0.2);
    items.splice(0, 2, [ring(0), `${board.names[0]} (the number)`], [ring(1), board.names[1]]);
  }
  const victim = board.names[board.victim];
  const uses = (tactic) => districts.some((district) => district.tactic === tactic);
  if (uses("packed")) {
    items.push([
      stroked(`${square(0, 0, 0.45)}M-.45,0L0,-.45M-.45,.45L.45,-.45M0,.45L.45,0`, colours.ink, 0.07),
      `${victim} packed`,
      ": wins too big",
    ]);
  }
  if (uses("cracked")) {
    const dots = [-0.2, 0.2].flatMap((x) => [-0.2, 0.2].map((y) => circle(x, y, 0.08))).join("");
    items.push([
      stroked(square(0, 0, 0.45), colours.ink, 0.07) + filled(dots, colours.ink),
      `${victim} cracked`,
      ": just loses",
    ]);
  }
  if (board.rings?.length) {
    items.push([
      stroked(circle(0, 0, 0.4), colours.ink, 0.11, 'stroke-dasharray=".01 .22"'),
      board.ringName ?? "enclave",
      board.ringName ? "" : ": no like neighbour",
    ]);
  }
  if (board.periodic && districts.length) {
    items.push([
      filled(circle(0, 0, 0.48), colours.ink) +
        label(0, 0, 0.7, colours.paper, "#").replace("<text", '<text text-anchor="middle"'),
      "joins across the edge",
    ]);
  }
  return items;
}

// Saved pictures always use the light colours on white, for slides and paper.
async function savePicture(board, districts, format) {
  const colours = PALETTES.light;
  const [across, down] = [board.columns, board.rows].map((cells) => cells + 2 * marginOf(board));
  const [width, top] = [1600, Math.round(Math.min(1600, (1600 * down) / across))];
  const line = (x, y, text, more = "") => `<text x="${x}" y="${y + 14}" ${more}>${escapeText(text)}</text>`;
  const legend = legendOf(board, districts, colours).map(([picture, name, more = ""], i) => {
    const [x, y] = [40 + 800 * (i % 2), top + 110 + 56 * Math.floor(i / 2)];
    return `<g transform="translate(${x + 20} ${y}) scale(40)" stroke-linecap="round">${picture}</g>${line(x + 56, y, name + more)}`;
  });
  const totals = totalsOf(board.bars).map((text, i) => line(40 + 800 * i, top + 46, text, 'font-weight="700"'));
  const height = top + 110 + 56 * Math.ceil(legend.length / 2);
  const svg =
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
    `font-family="Source Sans, Helvetica, Arial, sans-serif" font-size="40" fill="${colours.ink}"><rect width="100%" height="100%" fill="#fff"/>` +
    `${boardSvg(board, districts, colours).replace('aria-hidden="true"', `width="${width}" height="${top}"`)}${totals.join("")}${legend.join("")}</svg>`;
  let href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  if (format === "png") {
    const image = Object.assign(new Image(), { src: href });
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d").drawImage(image, 0, 0);
    href = canvas.toDataURL("image/png");
  }
  download(href, `gerry-map.${format}`);
}

// Labels are drawn again for each zoom, and a pan only moves the view. The svg element stays, as a touch needs it.
function drawView(root, redraw) {
  const { board, districts, colours } = root.shown;
  const canvas = root.querySelector(".canvas");
  const { zoom, x, y } = root.zoom.view;
  if (redraw) {
    const picture = document.createElement("div");
    picture.innerHTML = boardSvg({ ...board, zoom }, districts, colours);
    if (!canvas.firstChild) canvas.append(picture.firstChild.cloneNode());
    canvas.firstChild.replaceChildren(...picture.firstChild.childNodes);
  }
  const margin = marginOf(board);
  const [width, height] = [board.columns, board.rows].map((cells) => cells + 2 * margin);
  const box = [width * (x - 0.5 / zoom) - margin, height * (y - 0.5 / zoom) - margin, width / zoom, height / zoom];
  canvas.firstChild.setAttribute("viewBox", box.join(" "));
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".board");
  const [canvas, banner, legend, bars, zooms] = [".canvas", ".banner", ".legend", ".bars", ".zooms"].map((part) =>
    root.querySelector(part),
  );
  const colours = paletteOf(root);
  const signature = JSON.stringify([data, colours.paper]);
  if (root.signature === signature) return;
  root.signature = signature;

  const board = flatten(data);
  const districts = districtsOf(board);
  root.shown = { board, districts, colours };
  const size = () =>
    [root.shown.board.columns, root.shown.board.rows].map(
      (cells) => (cells * canvas.firstChild.getScreenCTM().a) / root.zoom.view.zoom,
    );
  root.zoom ??= new Zoom(canvas, zooms, size, (zoomed) => drawView(root, zoomed));
  root.zoom.most = crowding(board) > 1 ? 4 * crowding(board) : 1;
  if (root.zoom.view.zoom > root.zoom.most) root.zoom.view = { zoom: 1, x: 0.5, y: 0.5 };
  zooms.innerHTML = root.zoom.most > 1 ? ZOOM_BUTTONS : "";
  root.style.setProperty("--height", data.height);
  drawView(root, true);
  canvas.setAttribute("aria-label", data.description);
  canvas.classList.toggle("faded", Boolean(data.banner));
  canvas.dataset.plan = JSON.stringify(data.plan);
  banner.textContent = data.banner;
  bars.innerHTML = barsOf(board.bars, colours);
  const entries = data.legend ? legendOf(board, districts, colours) : [];
  legend.innerHTML = entries
    .map(([picture, text, more = ""]) => `<span>${icon(picture)}<div>${escapeText(text)}<i>${more}</i></div></span>`)
    .join("");
  if (data.bars) {
    legend.insertAdjacentHTML(
      "beforeend",
      '<span class="saves"><button aria-label="Save as SVG">SVG</button><button aria-label="Save as PNG">PNG</button></span>',
    );
    for (const button of legend.querySelectorAll("button")) {
      button.onclick = () => savePicture(board, districts, button.textContent.toLowerCase());
    }
  }

  followPointer(root, canvas, (event) => {
    const number = event && board.plan?.[cellAt(board, pointOf(canvas, event))];
    const district = districts.find((each) => each.number === number);
    for (const shape of canvas.querySelectorAll("[data-district]")) {
      shape.style.opacity = district && +shape.dataset.district !== number ? 0.45 : "";
    }
    return district ? describe(board, district) : "";
  });
}
