// A board as SVG, one unit a cell. Colours are written out, so that the picture can be saved as it is.

import { faultsOf, linksOf, piecesOf, placeOf } from "./districts.js";

export const PALETTES = {
  light: {
    party: ["#1c5fb0", "#b85000"],
    tint: ["#cde0f7", "#fbdcbb"],
    paper: "#fffefc",
    ink: "#1e2028",
    cell: "#efede7",
    neutral: "#dcdad4",
    current: "#ddd3fa",
    accent: "#5b3cc4",
    fault: "#c0143c",
    water: "#8fa3ad",
  },
  dark: {
    party: ["#7db8ff", "#ffab52"],
    tint: ["#1c3a60", "#5a3511"],
    paper: "#14161c",
    ink: "#eceef4",
    cell: "#232631",
    neutral: "#3c404d",
    current: "#403475",
    accent: "#b9a5ff",
    fault: "#ff8098",
    water: "#5d707a",
  },
};

export function paletteOf(element) {
  const probe = document.createElement("canvas").getContext("2d");
  probe.fillStyle = getComputedStyle(element).getPropertyValue("--st-background-color") || "#fff";
  return parseInt(probe.fillStyle.slice(3, 5), 16) < 128 ? PALETTES.dark : PALETTES.light;
}

// From one colour towards another, or away from it if `amount` is negative.
export function blend(from, to, amount) {
  const channel = (colour, i) => parseInt(colour.slice(i, i + 2), 16);
  return `rgb(${[1, 3, 5].map((i) => Math.round(channel(from, i) + amount * (channel(to, i) - channel(from, i))))})`;
}

export const escapeText = (text) => String(text).replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const short = (value) => +value.toFixed(3);
// How much smaller the cells are than on a grid of 10 rows and 14 columns.
export const crowding = (board) => Math.max(board.columns, 1.4 * board.rows) / 14;
const boldness = (board) => Math.min(Math.max(crowding(board), 1), 2);
export const marginOf = (board) => (board.periodic && (board.plan || board.arrows) ? 0.45 : 0.08);

// Every shape runs clockwise, so that overlapping ones fill as their union.
const polygon = (points) => `M${points.map((point) => point.map(short)).join("L")}Z`;
export const square = (x, y, r) =>
  polygon([
    [x - r, y - r],
    [x + r, y - r],
    [x + r, y + r],
    [x - r, y + r],
  ]);
const diamond = (x, y, r) =>
  polygon([
    [x, y - r],
    [x + r, y],
    [x, y + r],
    [x - r, y],
  ]);
export const circle = (x, y, r) => `M${short(x - r)},${y}a${r},${r} 0 1 1 ${2 * r},0a${r},${r} 0 1 1 ${-2 * r},0Z`;
export const mark = (party, x, y, r) => (party ? diamond(x, y, r * 1.2) : circle(x, y, r));

function band(x, y, right, down, r) {
  const length = Math.hypot(right, down);
  const [u, v] = [(down / length) * r, (-right / length) * r];
  return polygon([
    [x + u, y + v],
    [x + right + u, y + down + v],
    [x + right - u, y + down - v],
    [x - u, y - v],
  ]);
}

function centreOf(board, cell) {
  const [row, column] = placeOf(board, cell);
  return [column + 0.5, row + 0.5];
}

export const filled = (d, colour) => (d ? `<path d="${d}" fill="${colour}"/>` : "");
export const stroked = (d, colour, width, more = "") =>
  d ? `<path d="${d}" fill="none" stroke="${colour}" stroke-width="${width}" ${more}/>` : "";
// Browsers round tiny font sizes, so text is set large and scaled down.
export const label = (x, y, size, colour, text) =>
  `<text transform="translate(${short(x)} ${short(y)}) scale(${short(size / 10)})" y="3.5" font-size="10" ` +
  `fill="${colour}">${escapeText(text)}</text>`;

function groundOf(board, colours) {
  const paths = { cell: "", water: "", tint: ["", ""] };
  board.cells.forEach((votes, cell) => {
    const [x, y] = centreOf(board, cell);
    if (votes === null) paths.water += `M${x - 0.24},${y}q.12,-.14 .24,0t.24,0`;
    else if (board.plan || board.arrows || 2 * votes === board.most) paths.cell += square(x, y, 0.47);
    else paths.tint[Number(2 * votes < board.most)] += square(x, y, 0.47);
  });
  const tints = paths.tint.map((d, party) => filled(d, colours.tint[party])).join("");
  return filled(paths.cell, colours.cell) + tints + stroked(paths.water, colours.water, 0.05);
}

// One voter is a circle (A) or a diamond (B). Several are a ring, with A's votes written in it.
function votersOf(board, colours) {
  const paths = ["", ""];
  let text = "";
  board.cells.forEach((votes, cell) => {
    if (votes === null) return;
    const [x, y] = centreOf(board, cell);
    if (board.most === 1) paths[1 - votes] += mark(1 - votes, x, y, board.plan ? 0.16 : 0.23);
    else {
      const r = board.plan ? 0.24 : 0.32;
      const angle = 2 * Math.PI * Math.min(Math.max(votes / board.most, 0.0005), 0.9995);
      const [top, turn] = [`${x},${y - r}`, `${short(x + r * Math.sin(angle))},${short(y - r * Math.cos(angle))}`];
      if (votes > 0) paths[0] += `M${top}A${r},${r} 0 ${Number(angle > Math.PI)} 1 ${turn}`;
      if (votes < board.most) paths[1] += `M${turn}A${r},${r} 0 ${Number(angle < Math.PI)} 1 ${top}`;
      if (board.cells.length <= 900) text += label(x, y, r * (board.most > 99 ? 0.85 : 1.2), colours.ink, votes);
    }
  });
  const paint = (d, party) =>
    board.most === 1
      ? filled(d, colours.party[party])
      : stroked(d, colours.party[party], 0.085, 'stroke-linecap="butt"');
  return paths.map(paint).join("") + text;
}

// A district is the union of its cells, bridges across shared edges, and bands across corners and the wrap.
function outlineOf(board, district) {
  const inside = new Set(district.cells);
  const r = board.adjacency === "rook" ? 0.5 - 0.08 * boldness(board) : 0.34;
  const sidePiece = new Map();
  piecesOf(board, district.cells, (link) => !link.wraps && !(link.down && link.right)).forEach((piece, index) =>
    piece.forEach((cell) => sidePiece.set(cell, index)),
  );
  let d = "";
  const stubs = [];
  for (const cell of district.cells) {
    const [x, y] = centreOf(board, cell);
    d += board.adjacency === "diagonal" ? circle(x, y, board.most > 1 ? 0.35 : 0.29) : square(x, y, r);
    const links = linksOf(board, cell).filter((link) => inside.has(link.to));
    const has = (down, right) => links.some((link) => link.down === down && link.right === right && !link.wraps);
    if (has(0, 1) && has(1, 0) && inside.has(cell + board.columns + 1)) d += square(x + 0.5, y + 0.5, 0.3);
    for (const { to, down, right, wraps } of links) {
      const corner = down && right;
      if (corner && sidePiece.get(cell) === sidePiece.get(to)) continue;
      if (wraps) {
        d += band(x, y, right * 0.75, down * 0.75, corner ? 0.1 : 0.22);
        stubs.push([x + right * 0.75, y + down * 0.75]);
      } else if (to > cell) d += band(x, y, right, down, corner ? 0.1 : r);
    }
  }
  return { d, stubs };
}

// Between two voters where there is room, and else below one. The best come first.
function chipPlaces(board, district) {
  const inside = new Set(district.cells);
  const centres = district.cells.map((cell) => centreOf(board, cell));
  const middle = [0, 1].map((axis) => centres.reduce((sum, centre) => sum + centre[axis], 0) / centres.length);
  return district.cells
    .flatMap((cell, i) => {
      const stacked = inside.has(cell + board.columns) && board.adjacency !== "diagonal";
      const [x, y] = centres[i];
      const places = [
        [stacked ? 0.5 : 0.37, stacked ? 0 : 1000],
        [-0.37, 2000],
      ];
      return places.map(([down, cost]) => ({
        x,
        y: y + down,
        cost: Math.hypot(x - middle[0], y + down - middle[1]) + cost,
      }));
    })
    .sort((a, b) => a.cost - b.cost);
}

// A finished district shows its winner and the winner's votes first. One that is being drawn shows A's, then B's.
// It keeps clear of the chips that are `placed`, and joins them.
function chipOf(board, district, colours, placed) {
  const { votes, winner, sound } = district;
  const crowded = crowding(board) / (board.zoom ?? 1);
  const scale = 1.2 * Math.max(1, Math.min(crowded * 1.2, Math.sqrt(board.size) / 1.7));
  const tally = 1.2 * crowded <= scale && board.most * board.size < 100;
  let [text, colour] = [`A${votes[0]} B${votes[1]}`, colours.ink];
  if (sound) {
    text = winner === null ? "tie" : board.names[winner].length > 1 ? "●◆"[winner] : board.names[winner];
    if (tally && winner !== null) text += ` ${votes[winner]}–${votes[1 - winner]}`;
    colour = colours.party[winner] ?? colours.ink;
  } else if (faultsOf(board, district).length) colour = colours.fault;
  if (board.current !== undefined) text = `#${district.number} ${text}`;
  const [width, height] = [(0.116 * text.length + 0.11) * scale, 0.3 * scale];
  const places = chipPlaces(board, district).map(({ x, y }) => ({
    x: Math.min(Math.max(x, width / 2), board.columns - width / 2),
    y,
    width,
  }));
  const isClear = (place) =>
    placed.every(
      (other) => Math.abs(other.y - place.y) >= height || Math.abs(other.x - place.x) >= (other.width + width) / 2,
    );
  placed.push(places.find(isClear) ?? places[0]);
  const { x, y } = placed.at(-1);
  return (
    `<rect x="${short(x - width / 2)}" y="${short(y - height / 2)}" width="${short(width)}" height="${short(height)}" ` +
    `rx="${short(0.09 * scale)}" fill="${colour}"/>${label(x, y, 0.245 * scale, colours.paper, text)}`
  );
}

function patternsOf(colours) {
  const pattern = (id, content) =>
    `<pattern id="${id}" width=".2" height=".2" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">${content}</pattern>`;
  return (
    pattern("packed", `<rect width=".035" height=".2" fill="${colours.ink}" opacity=".35"/>`) +
    pattern("cracked", `<circle cx=".1" cy=".1" r=".02" fill="${colours.ink}" opacity=".4"/>`)
  );
}

export function boardSvg(board, districts, colours) {
  let [regions, chips] = ["", ""];
  const placed = [];
  const around = (cells, shape) => (cells ?? []).map((cell) => shape(...centreOf(board, cell))).join("");
  for (const district of districts) {
    const { d, stubs } = outlineOf(board, district);
    const broken = faultsOf(board, district).length > 0;
    const current = district.number === board.current;
    let fill = current ? colours.current : colours.neutral;
    if (district.sound) fill = colours.tint[district.winner] ?? colours.neutral;
    // Districts that cross each other get different shades.
    if (district.sound && board.adjacency === "diagonal")
      fill = blend(fill, colours.paper, 0.2 - 0.55 * (district.number % 3));
    const edge = broken ? colours.fault : current ? colours.accent : colours.ink;
    const width = board.adjacency === "rook" ? 0.19 * boldness(board) : 0.15;
    regions += `<g data-district="${district.number}"${broken ? ' class="broken"' : ""}>`;
    regions += stroked(d, edge, width, broken ? 'stroke-dasharray=".22 .16" stroke-linecap="butt"' : "");
    regions += `<path d="${d}" fill="${fill}" stroke="${fill}" stroke-width="${width / 2.5}"/>`;
    regions += `${district.tactic ? filled(d, `url(#${district.tactic})`) : ""}</g>`;
    for (const [x, y] of stubs) {
      chips += filled(circle(x, y, 0.19), colours.ink) + label(x, y, 0.24, colours.paper, district.number);
    }
    const cross = (x, y) => `M${x - 0.3},${y - 0.3}l.6,.6m0,-.6l-.6,.6`;
    chips += stroked(around(district.strays, cross), colours.fault, 0.08, 'class="stray"');
    if (board.size > 1) chips += chipOf(board, district, colours, placed);
  }

  let marks = stroked(
    around(board.rings, (x, y) => circle(x, y, board.adjacency === "diagonal" ? 0.46 : 0.32)),
    colours.ink,
    0.05,
    'stroke-dasharray=".01 .11"',
  );
  marks += stroked(
    around(board.hint, (x, y) => square(x, y, 0.32)),
    colours.accent,
    0.08,
    'class="hint" stroke-dasharray=".1 .14"',
  );
  for (const cell of board.arrows ?? []) {
    const [x, y] = centreOf(board, cell);
    const links = linksOf(board, cell);
    marks += stroked(
      links.map(({ down, right }) => `M${x},${y}l${right * 0.8},${down * 0.8}`).join(""),
      colours.accent,
      0.08,
    );
    marks += filled(
      links.map(({ down, right }) => circle(x + right * 0.8, y + down * 0.8, 0.13)).join(""),
      colours.accent,
    );
    marks += filled(circle(x, y, 0.32), colours.ink) + label(x, y, 0.42, colours.paper, links.length);
  }
  if (board.cursor !== undefined) {
    marks += stroked(square(...centreOf(board, board.cursor), 0.46), colours.accent, 0.11, 'class="cursor"');
  }

  const margin = marginOf(board);
  const box = [-margin, -margin, board.columns + 2 * margin, board.rows + 2 * margin].map(short);
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${box.join(" ")}" aria-hidden="true" text-anchor="middle" ` +
    'font-family="Source Sans, Helvetica, Arial, sans-serif" font-weight="700" ' +
    `stroke-linejoin="round" stroke-linecap="round"><defs>${patternsOf(colours)}</defs>` +
    `${groundOf(board, colours)}${regions}${board.arrows ? "" : votersOf(board, colours)}${marks}${chips}</svg>`
  );
}

export const icon = (content) =>
  `<svg viewBox="-.5 -.5 1 1" aria-hidden="true" stroke-linecap="round">${content}</svg>`;
export const partyIcon = (party, colours) => icon(filled(mark(party, 0, 0, 0.38), colours.party[party]));

// The pointer's position in cells, as [x, y].
export function pointOf(canvas, event) {
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(canvas.firstChild.getScreenCTM().inverse());
  return [point.x, point.y];
}

export function cellAt(board, [x, y]) {
  const within = x >= 0 && y >= 0 && x < board.columns && y < board.rows;
  return within ? Math.floor(y) * board.columns + Math.floor(x) : null;
}

// Python sends tables as lists of rows.
export function flatten(data) {
  return {
    ...data,
    rows: data.cells.length,
    columns: data.cells[0].length,
    cells: data.cells.flat(),
    plan: data.plan?.flat(),
  };
}
