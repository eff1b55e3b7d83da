// A real map on a canvas: units shaded by vote or by district, lines over them, and a label for each district.

import { initialsOf, leadOf, percentOf, shadeOf, winnerOf } from "./colours.js";

// From the map's coordinates to the canvas's pixels.
export function transformOf(frame, width, height, { zoom, x, y }) {
  const scale = zoom * 0.985 * Math.min(width / frame.width, height / frame.height);
  const centre = [frame.left + x * frame.width, frame.top + y * frame.height];
  return new DOMMatrix([scale, 0, 0, scale, width / 2 - centre[0] * scale, height / 2 - centre[1] * scale]);
}

export const hasNoVotes = (table, unit) => !(table.votes[0][unit] + table.votes[1][unit]);

function fillOf({ table, plan, districts, colours, byDistrict }, unit) {
  if (byDistrict && plan[unit] && (table.people[unit] || !hasNoVotes(table, unit)))
    return districts.get(plan[unit]).fill;
  return shadeOf(colours, leadOf([table.votes[0][unit], table.votes[1][unit]]));
}

export function paintUnits(context, scene, matrix) {
  const { shapes } = scene;
  const [left, top] = [-matrix.e / matrix.a, -matrix.f / matrix.a];
  const [right, bottom] = [left + context.canvas.width / matrix.a, top + context.canvas.height / matrix.a];
  context.setTransform(matrix);
  shapes.boxes.forEach((box, unit) => {
    if (box[2] < left || box[0] > right || box[3] < top || box[1] > bottom) return;
    context.fillStyle = (scene.fillOf ?? fillOf)(scene, unit);
    context.fill(shapes.paths[unit], "evenodd");
  });
  // The page shows through the seams between units, and would bleach the cities. Laying the picture on itself closes them.
  context.resetTransform();
  for (let layer = 0; layer < 3; layer++) context.drawImage(context.canvas, 0, 0);
}

// `ratio` is the canvas's pixels to one of the page's.
const strokerOf = (context, matrix, ratio) => (path, colour, pixels) => {
  context.setTransform(matrix);
  Object.assign(context, { strokeStyle: colour, lineWidth: (pixels * ratio) / matrix.a, lineJoin: "bevel" });
  context.stroke(path);
};
const FEW_UNITS = 500;

// Those that no plan changes.
export function paintLines(context, scene, matrix, ratio) {
  const { shapes, table, plan, colours } = scene;
  const [stroke, few] = [strokerOf(context, matrix, ratio), shapes.paths.length < FEW_UNITS];
  if (few && !(scene.byDistrict && table.counties))
    for (const path of shapes.paths) stroke(path, `${colours.paper}aa`, 0.6);
  if (table.countyLines) stroke(table.countyLines, `${colours.ink}55`, 0.8);
  stroke(shapes.coast, plan ? colours.ink : colours.water, few && plan ? 1.2 : 0.7);
  const bridges = new Path2D(
    shapes.bridges.map(([one, other]) => `M${shapes.points[one]}L${shapes.points[other]}`).join(""),
  );
  context.setLineDash([(3 * ratio) / matrix.a]);
  stroke(bridges, colours.ink, 1);
  context.setLineDash([]);
}

export function paintBorders(context, scene, matrix, ratio) {
  const pixels = scene.byDistrict ? 1.3 : scene.shapes.paths.length < FEW_UNITS ? 2.4 : 1.6;
  if (scene.plan) strokerOf(context, matrix, ratio)(scene.borders, scene.colours.ink, pixels);
}

const ROOM = { name: 5, result: 20 }; // the pixels from a label to its district's border that each needs

// A label never hides a small district: that waits for a zoom. Those with room also get their result.
function placeLabels(context, { districts, names, numbered }, matrix, ratio) {
  const [initials, labels, height] = [initialsOf(names), [], 16 * ratio];
  const sized = (label, text) => ({
    ...label,
    text,
    height,
    width: Math.max(height, context.measureText(text).width + 7 * ratio),
  });
  const inside = ({ x, y, width }) =>
    Math.min(x, context.canvas.width - x) > width / 2 && Math.min(y, context.canvas.height - y) > height / 2;
  const fits = (label) =>
    inside(label) &&
    labels.every(
      (other) =>
        other.district === label.district ||
        Math.abs(other.x - label.x) > (other.width + label.width) / 2 ||
        Math.abs(other.y - label.y) > height,
    );
  const room = (district) => (district.depth * matrix.a) / ratio;
  for (const district of [...districts.values()].filter((each) => each.point).sort((a, b) => b.depth - a.depth)) {
    const { x, y } = matrix.transformPoint({ x: district.point[0], y: district.point[1] });
    const label = sized({ district, x, y, winner: numbered ? null : winnerOf(district.votes) }, `${district.name}`);
    if ((numbered || room(district) > ROOM.name) && fits(label)) labels.push(label);
  }
  labels.forEach((label, i) => {
    const full = sized(label, `${label.text}: ${initials[label.winner]} ${percentOf(label.district.votes)}`);
    if (label.winner !== null && room(label.district) > ROOM.result && fits(full)) labels[i] = full;
  });
  return labels;
}

export function paintLabels(context, scene, matrix, ratio) {
  const { colours } = scene;
  context.resetTransform();
  Object.assign(context, {
    font: `700 ${12 * ratio}px "Source Sans", Helvetica, Arial, sans-serif`,
    textAlign: "center",
    textBaseline: "middle",
  });
  for (const { x, y, width, height, text, winner } of placeLabels(context, scene, matrix, ratio)) {
    Object.assign(context, {
      fillStyle: colours.party[winner] ?? colours.ink,
      strokeStyle: colours.paper,
      lineWidth: ratio,
    });
    context.beginPath();
    context.roundRect(x - width / 2, y - height / 2, width, height, 5 * ratio);
    context.fill();
    context.stroke();
    context.fillStyle = colours.paper;
    context.fillText(text, x, y + ratio);
  }
}
