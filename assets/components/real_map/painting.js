// A real map on a canvas: units shaded by vote, district borders over them, and a label for each district.

import { PALETTES, blend } from "../board/drawing.js";

const HUES = { light: { blue: "#1c5fb0", red: "#c0243a", orange: "#b85000" }, dark: { blue: "#7db8ff", red: "#ff8c96", orange: "#ffab52" } };
export const FULL_LEAD = 0.5; // the lead, as a share of the votes, at which a unit gets its darkest shade

export const withHues = (colours, hues) => ({ ...colours, party: hues.map((hue) => HUES[colours === PALETTES.dark ? "dark" : "light"][hue]) });

export function shadeOf(colours, lead) {
  if (Number.isNaN(lead)) return colours.cell;
  return blend(colours.cell, colours.party[Number(lead < 0)], lead ? 0.14 + 0.66 * Math.min(Math.abs(lead) / FULL_LEAD, 1) : 0);
}

const leadOf = ([a, b]) => (a - b) / (a + b);
export const winnerOf = ([a, b]) => (a === b ? null : Number(b > a));

// A narrow win must not read as 50%.
export function percentOf(votes) {
  const share = (100 * Math.max(...votes)) / (votes[0] + votes[1]);
  return share < 50.05 ? "50+%" : `${share.toFixed(share < 51 ? 1 : 0)}%`;
}

export function initialsOf(names) {
  const initials = names.map((name) => [...name][0].toUpperCase());
  return initials[0] === initials[1] ? ["●", "◆"] : initials;
}

// From the map's coordinates to the canvas's pixels.
export function transformOf(shapes, width, height, { zoom, x, y }) {
  const scale = zoom * 0.985 * Math.min(width / shapes.width, height / shapes.height);
  return new DOMMatrix([scale, 0, 0, scale, width / 2 - x * shapes.width * scale, height / 2 - y * shapes.height * scale]);
}

// With `byWinner`, a unit takes the shade of its district's result.
export function paintUnits(context, scene, matrix) {
  const { shapes, table, plan, districts, colours, byWinner } = scene;
  const [left, top] = [-matrix.e / matrix.a, -matrix.f / matrix.a];
  const [right, bottom] = [left + context.canvas.width / matrix.a, top + context.canvas.height / matrix.a];
  const shades = new Map();
  context.setTransform(matrix);
  shapes.boxes.forEach((box, unit) => {
    if (box[2] < left || box[0] > right || box[3] < top || box[1] > bottom) return;
    let lead = leadOf([table.votes[0][unit], table.votes[1][unit]]);
    if (byWinner && plan && !Number.isNaN(lead)) {
      lead = leadOf(districts.get(plan[unit])?.votes ?? [0, 0]);
      lead = Math.sign(lead) * 0.15 + 0.7 * lead;
    }
    const step = Math.sign(lead) * Math.ceil(Math.abs(lead) * 40);
    if (!shades.has(step)) shades.set(step, shadeOf(colours, step / 40));
    context.fillStyle = shades.get(step);
    context.fill(shapes.paths[unit], "evenodd");
  });
}

// `ratio` is the canvas's pixels to one of the page's.
export function paintLines(context, scene, matrix, ratio) {
  const { shapes, plan, colours } = scene;
  const stroke = (path, colour, pixels) => {
    Object.assign(context, { strokeStyle: colour, lineWidth: (pixels * ratio) / matrix.a, lineJoin: "bevel" });
    context.stroke(path);
  };
  context.setTransform(matrix);
  const few = shapes.paths.length < 500;
  if (few && !(scene.byWinner && plan)) for (const path of shapes.paths) stroke(path, colours.paper, 0.6);
  stroke(shapes.coast, plan ? colours.ink : colours.water, few && plan ? 1.4 : 0.7);
  const bridges = new Path2D(shapes.bridges.map(([one, other]) => `M${shapes.points[one]}L${shapes.points[other]}`).join(""));
  context.setLineDash([(3 * ratio) / matrix.a]);
  stroke(bridges, colours.ink, 1);
  context.setLineDash([]);
  if (plan) stroke(scene.borders, colours.ink, few ? 2.4 : 1.5);
}

// Where a crowded label may go instead, in label heights from its district, the nearest first.
const ASIDE = [1.3, 2.4, 3.5].flatMap((far) => [0, 4, 2, 6, 1, 3, 5, 7].map((turn) => [Math.cos, Math.sin].map((of) => far * of((turn * Math.PI) / 4))));
const FEW_DISTRICTS = 30;

// First each district gets its letter, then those with room get their share too. Of many districts, some wait for a zoom.
function placeLabels(context, { districts, names, numbered }, matrix, ratio) {
  const [initials, labels, height] = [initialsOf(names), [], 17 * ratio];
  const sized = (label, text) => ({ ...label, text, height, width: context.measureText(text).width + 8 * ratio });
  const inside = ({ x, y, width }) => Math.min(x, context.canvas.width - x) > width / 2 && Math.min(y, context.canvas.height - y) > height / 2;
  const fits = (label) => inside(label) && labels.every((other) =>
    other.district === label.district || Math.abs(other.x - label.x) > (other.width + label.width) / 2 || Math.abs(other.y - label.y) > height);
  for (const district of [...districts.values()].filter((each) => each.point).sort((a, b) => b.depth - a.depth)) {
    const at = matrix.transformPoint({ x: district.point[0], y: district.point[1] });
    const winner = numbered ? null : winnerOf(district.votes);
    const label = sized({ district, winner, at }, numbered ? `#${district.name}` : initials[winner] ?? (district.votes[0] ? "tie" : "none"));
    const shifts = [[0, 0], ...(districts.size <= FEW_DISTRICTS && inside({ x: at.x, y: at.y + 1, width: 0 }) ? ASIDE : [])];
    const placed = shifts.map(([dx, dy]) => ({ ...label, x: at.x + dx * height, y: at.y + dy * height })).find(fits);
    if (placed) labels.push(placed);
  }
  labels.forEach((label, i) => {
    const full = sized(label, `${label.text} ${percentOf(label.district.votes)}`);
    if (label.winner !== null && label.district.depth * matrix.a > 11 * ratio && fits(full)) labels[i] = full;
  });
  return labels;
}

export function paintLabels(context, scene, matrix, ratio) {
  const { colours } = scene;
  context.resetTransform();
  Object.assign(context, { font: `700 ${12.5 * ratio}px "Source Sans", Helvetica, Arial, sans-serif`, textAlign: "center", textBaseline: "middle" });
  const labels = placeLabels(context, scene, matrix, ratio);
  Object.assign(context, { strokeStyle: colours.ink, lineWidth: 1.2 * ratio });
  context.stroke(new Path2D(labels.map(({ x, y, at }) => `M${x} ${y}L${at.x} ${at.y}`).join("")));
  for (const { x, y, width, height, text, winner } of labels) {
    Object.assign(context, { fillStyle: colours.party[winner] ?? colours.ink, strokeStyle: colours.paper });
    context.beginPath();
    context.roundRect(x - width / 2, y - height / 2, width, height, 5 * ratio);
    context.fill();
    context.stroke();
    context.fillStyle = colours.paper;
    context.fillText(text, x, y + ratio);
  }
}
