// A real map's shapes as paths, and what follows from a plan on them: tallies, borders, and where labels go.

const NO_BOX = [Infinity, Infinity, -Infinity, -Infinity];

function trace(path, line, close) {
  let [x, y] = line;
  path.moveTo(x, y);
  for (let i = 2; i < line.length; i += 2) path.lineTo((x += line[i]), (y += line[i + 1]));
  if (close) path.closePath();
}

function boxOf(rings) {
  const box = [...NO_BOX];
  for (const ring of rings) {
    for (let [i, x, y] = [0, 0, 0]; i < ring.length; i += 2) {
      [x, y] = [x + ring[i], y + ring[i + 1]];
      [box[0], box[1], box[2], box[3]] = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
    }
  }
  return box;
}

// Worked out once for all the maps of a place.
export function prepared(shapes) {
  if (shapes.paths) return shapes;
  shapes.paths = shapes.rings.map((rings) => {
    const path = new Path2D();
    for (const ring of rings) trace(path, ring, true);
    return path;
  });
  shapes.boxes = shapes.rings.map(boxOf);
  shapes.coast = new Path2D();
  shapes.neighbours = shapes.rings.map(() => []);
  for (const [one, other, line] of shapes.borders) {
    if (other < 0) trace(shapes.coast, line);
    shapes.neighbours[one].push(other);
    shapes.neighbours[other]?.push(one);
  }
  return shapes;
}

// The box round the units that pass `wanted`.
export const boxAround = (shapes, wanted) => shapes.boxes.reduce(
  (all, box, unit) => (wanted(unit) ? all.map((edge, side) => (side < 2 ? Math.min : Math.max)(edge, box[side])) : all), NO_BOX);

// What the picture shows at first: the units in which people live, and all the others too if that costs little room.
export function frameOf(shapes, table) {
  const [left, top, right, bottom] = boxAround(shapes, (unit) => table.people[unit] > 0);
  const lived = { left, top, width: right - left, height: bottom - top };
  const costly = lived.width < 0.85 * shapes.width || lived.height < 0.85 * shapes.height;
  return costly && lived.width > 0 ? lived : { left: 0, top: 0, width: shapes.width, height: shapes.height };
}

// The lines between units that differ in `plan`, which may also be their counties.
export function bordersOf(shapes, plan) {
  const path = new Path2D();
  for (const [one, other, line] of shapes.borders) if (other >= 0 && plan[one] !== plan[other]) trace(path, line);
  return path;
}

export function borderOfOne(shapes, plan, number) {
  const path = new Path2D();
  for (const [one, other, line] of shapes.borders) if ((plan[one] === number) !== (plan[other] === number)) trace(path, line);
  return path;
}

export function unitAt(shapes, context, x, y) {
  context.resetTransform();
  return shapes.boxes.findIndex((box, unit) =>
    box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3] && context.isPointInPath(shapes.paths[unit], x, y, "evenodd"));
}

// Each district by its number. Its label goes on the unit that lies furthest from its border.
export function tallyOf(shapes, table, plan) {
  const width = (unit) => Math.min(shapes.boxes[unit][2] - shapes.boxes[unit][0], shapes.boxes[unit][3] - shapes.boxes[unit][1]) / 2;
  const outside = (unit, number) => plan[unit] !== number || !table.people[unit]; // lakes are no place for a label
  const depth = plan.map((number, unit) =>
    (!table.people[unit] ? 0 : shapes.neighbours[unit].some((other) => outside(other, number)) ? width(unit) : Infinity));
  const queue = [...depth.keys()].filter((unit) => depth[unit] < Infinity && table.people[unit]);
  for (const unit of queue) {
    for (const other of shapes.neighbours[unit]) {
      if (other < 0 || plan[other] !== plan[unit] || depth[other] < Infinity) continue;
      depth[other] = depth[unit] + width(unit) + width(other);
      queue.push(other);
    }
  }
  const districts = new Map();
  plan.forEach((number, unit) => {
    if (!number) return;
    if (!districts.has(number)) districts.set(number, { number, votes: [0, 0], people: 0, depth: -1, neighbours: new Set() });
    const district = districts.get(number);
    district.people += table.people[unit];
    for (const other of shapes.neighbours[unit]) district.neighbours.add(plan[other]);
    for (const party of [0, 1]) district.votes[party] += table.votes[party][unit];
    if (shapes.rings[unit].length && depth[unit] < Infinity && depth[unit] > district.depth) {
      Object.assign(district, { depth: depth[unit], point: shapes.points[unit] });
    }
  });
  return districts;
}
