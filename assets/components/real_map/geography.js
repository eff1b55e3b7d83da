// A real map's shapes as paths, and what follows from a plan on them: tallies, borders, and where labels go.

function trace(path, line, close) {
  let [x, y] = line;
  path.moveTo(x, y);
  for (let i = 2; i < line.length; i += 2) path.lineTo((x += line[i]), (y += line[i + 1]));
  if (close) path.closePath();
}

function boxOf(rings) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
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
  const depth = plan.map((number, unit) => (shapes.neighbours[unit].some((other) => plan[other] !== number) ? width(unit) : Infinity));
  const queue = [...depth.keys()].filter((unit) => depth[unit] < Infinity);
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
    if (!districts.has(number)) districts.set(number, { number, votes: [0, 0], people: 0, depth: -1 });
    const district = districts.get(number);
    district.people += table.people[unit];
    for (const party of [0, 1]) district.votes[party] += table.votes[party][unit];
    if (shapes.rings[unit].length && depth[unit] < Infinity && depth[unit] > district.depth) {
      Object.assign(district, { depth: depth[unit], point: shapes.points[unit] });
    }
  });
  return districts;
}
