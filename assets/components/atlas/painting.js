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

// A label that would cover its district, or another label, shrinks to its letter, or waits for a zoom.
export function paintLabels(context, scene, matrix, ratio) {
  const { districts, colours, names } = scene;
  const [initials, taken, height] = [initialsOf(names), [], 17 * ratio];
  context.resetTransform();
  Object.assign(context, { font: `700 ${12.5 * ratio}px "Source Sans", Helvetica, Arial, sans-serif`, textAlign: "center", textBaseline: "middle" });
  for (const district of [...districts.values()].filter((each) => each.point).sort((a, b) => b.depth - a.depth)) {
    const { x, y } = matrix.transformPoint({ x: district.point[0], y: district.point[1] });
    const winner = winnerOf(district.votes);
    const widthOf = (text) => context.measureText(text).width + 8 * ratio;
    const fits = (text) => taken.every((other) => Math.abs(other.x - x) > (other.width + widthOf(text)) / 2 || Math.abs(other.y - y) > height);
    const roomy = district.depth * matrix.a > 11 * ratio;
    const text = (winner === null ? ["tie"] : [`${initials[winner]} ${percentOf(district.votes)}`, initials[winner]].slice(roomy ? 0 : 1)).find(fits);
    if (!text) continue;
    taken.push({ x, y, width: widthOf(text) });
    Object.assign(context, { fillStyle: colours.party[winner] ?? colours.ink, strokeStyle: colours.paper, lineWidth: 1.2 * ratio });
    context.beginPath();
    context.roundRect(x - widthOf(text) / 2, y - height / 2, widthOf(text), height, 5 * ratio);
    context.fill();
    context.stroke();
    context.fillStyle = colours.paper;
    context.fillText(text, x, y + ratio);
  }
}
