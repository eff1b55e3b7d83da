// A real map's shapes as paths, and what follows from a plan on them: tallies, borders, and where labels go.

const LABEL_TRIES = 40;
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
      [box[0], box[1], box[2], box[3]] = [
        Math.min(box[0], x),
        Math.min(box[1], y),
        Math.max(box[2], x),
        Math.max(box[3], y),
      ];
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
  const area = (unit) =>
    (shapes.boxes[unit][2] - shapes.boxes[unit][0]) * (shapes.boxes[unit][3] - shapes.boxes[unit][1]) || 0;
  shapes.bySize = [...shapes.boxes.keys()].sort((a, b) => area(b) - area(a));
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
export const boxAround = (shapes, wanted) =>
  shapes.boxes.reduce(
    (all, box, unit) =>
      wanted(unit) ? all.map((edge, side) => (side < 2 ? Math.min : Math.max)(edge, box[side])) : all,
    NO_BOX,
  );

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
  for (const [one, other, line] of shapes.borders)
    if ((plan[one] === number) !== (plan[other] === number)) trace(path, line);
  return path;
}

export function unitAt(shapes, context, x, y) {
  context.resetTransform();
  return shapes.boxes.findIndex(
    (box, unit) =>
      box[0] <= x &&
      x <= box[2] &&
      box[1] <= y &&
      y <= box[3] &&
      context.isPointInPath(shapes.paths[unit], x, y, "evenodd"),
  );
}

// A few points along a line, as x and y in turn.
function pointsAlong(line) {
  const [points, stride] = [[], 2 * Math.ceil(line.length / 10)];
  for (let [i, x, y] = [0, 0, 0]; i < line.length; i += 2) {
    [x, y] = [x + line[i], y + line[i + 1]];
    if (i % stride === 0) points.push(x, y);
  }
  return points;
}

// Each district by its number, with its tallies and its neighbours.
export function tallyOf(shapes, table, plan) {
  const districts = new Map();
  for (const unit of shapes.bySize) {
    const number = plan[unit];
    if (!number) continue;
    if (!districts.has(number))
      districts.set(number, { number, votes: [0, 0], people: 0, neighbours: new Set(), lived: [], rim: [] });
    const district = districts.get(number);
    district.people += table.people[unit];
    for (const party of [0, 1]) district.votes[party] += table.votes[party][unit];
    if (table.people[unit] && shapes.rings[unit].length) district.lived.push(unit);
  }
  for (const [one, other, line] of shapes.borders) {
    if (plan[one] === plan[other]) continue;
    for (const [own, across] of [
      [one, other],
      [other, one],
    ]) {
      districts.get(plan[own])?.neighbours.add(plan[across]);
      districts.get(plan[own])?.rim.push(...pointsAlong(line));
    }
  }
  for (const district of districts.values()) Object.assign(district, labelPlaceOf(shapes, district));
  return districts;
}

// Of a district's largest units and a spread of the others, the one that is furthest from its border.
function labelPlaceOf(shapes, { lived, rim }) {
  let best = { depth: -1 };
  const stride = Math.ceil(lived.length / LABEL_TRIES);
  for (const unit of lived.filter((_, rank) => rank < LABEL_TRIES || rank % stride === 0)) {
    const point = shapes.points[unit];
    let nearest = Infinity;
    for (let i = 0; i < rim.length; i += 2)
      nearest = Math.min(nearest, (rim[i] - point[0]) ** 2 + (rim[i + 1] - point[1]) ** 2);
    if (Math.sqrt(nearest) > best.depth) best = { point, depth: Math.sqrt(nearest) };
  }
  return best;
}
