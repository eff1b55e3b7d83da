// A real map's shapes: as paths for a canvas, and the boxes round them.
//
// Python sends the `shapes` in whole numbers, from (0, 0) at the top left to their `width` and `height`:
// - A line is a flat list: the x and y of its start, then each step from there as an x and a y.
// - `rings` holds each unit's closed lines, and `points` an [x, y] inside each unit.
// - `borders` lists [unit, unit, line]. The second unit is negative along the edge of the map.
// - `bridges` lists the pairs of units that count as neighbours, although they do not touch.

const EMPTY_BOX = Object.freeze({ left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity });
const LEAST_LIVED_SHARE = 0.85; // of the map's width and height: with less, empty land and water are cropped

// The points of a line, each as an `x` and a `y`.
export function pointsOf(line) {
  const points = [];
  let x = 0;
  let y = 0;
  for (let i = 0; i < line.length; i += 2) {
    x += line[i];
    y += line[i + 1];
    points.push({ x, y });
  }
  return points;
}

// This runs for every border at each step of a brush, so it makes no list of points.
function traceLine(path, line) {
  let x = line[0];
  let y = line[1];
  path.moveTo(x, y);
  for (let i = 2; i < line.length; i += 2) {
    x += line[i];
    y += line[i + 1];
    path.lineTo(x, y);
  }
}

function pathOfRings(rings) {
  const path = new Path2D();
  for (const ring of rings) {
    traceLine(path, ring);
    path.closePath();
  }
  return path;
}

function boxOfRings(rings) {
  const box = { ...EMPTY_BOX };
  for (const ring of rings) {
    for (const { x, y } of pointsOf(ring)) {
      box.left = Math.min(box.left, x);
      box.top = Math.min(box.top, y);
      box.right = Math.max(box.right, x);
      box.bottom = Math.max(box.bottom, y);
    }
  }
  return box;
}

function boxArea({ left, top, right, bottom }) {
  return (right - left) * (bottom - top);
}

// Whether two boxes overlap or touch.
export function boxesMeet(one, other) {
  return one.left <= other.right && other.left <= one.right && one.top <= other.bottom && other.top <= one.bottom;
}

// Adds to `shapes` what all the maps of a place need: each unit's `paths`, `boxes` and `neighbours`; the units
// `bySize`, the largest first; and the path of the map's edge, its `coast`. A second call does nothing.
export function prepareShapes(shapes) {
  if (shapes.paths) {
    return;
  }
  shapes.paths = shapes.rings.map(pathOfRings);
  shapes.boxes = shapes.rings.map(boxOfRings);
  const areas = shapes.boxes.map(boxArea);
  shapes.bySize = [...areas.keys()].sort((one, other) => areas[other] - areas[one]);
  shapes.coast = new Path2D();
  shapes.neighbours = shapes.rings.map(() => []);
  for (const [one, other, line] of shapes.borders) {
    if (other < 0) {
      traceLine(shapes.coast, line);
    } else {
      shapes.neighbours[one].push(other);
      shapes.neighbours[other].push(one);
    }
  }
}

// The box round the units that pass `isWanted`. If none does, its right is less than its left.
export function boxAround(shapes, isWanted) {
  const around = { ...EMPTY_BOX };
  shapes.boxes.forEach((box, unit) => {
    if (isWanted(unit)) {
      around.left = Math.min(around.left, box.left);
      around.top = Math.min(around.top, box.top);
      around.right = Math.max(around.right, box.right);
      around.bottom = Math.max(around.bottom, box.bottom);
    }
  });
  return around;
}

// What the picture shows at first: the units in which people live, and all the others too if that costs little room.
export function frameOf(shapes, table) {
  const { left, top, right, bottom } = boxAround(shapes, (unit) => table.people[unit] > 0);
  const lived = { left, top, width: right - left, height: bottom - top };
  const isNarrower = lived.width < LEAST_LIVED_SHARE * shapes.width;
  const isShorter = lived.height < LEAST_LIVED_SHARE * shapes.height;
  if (lived.width > 0 && (isNarrower || isShorter)) {
    return lived;
  }
  return { left: 0, top: 0, width: shapes.width, height: shapes.height };
}

// The path of the lines between regions, such as districts or counties. `regions` holds each unit's.
export function bordersBetween(shapes, regions) {
  const path = new Path2D();
  for (const [one, other, line] of shapes.borders) {
    if (other >= 0 && regions[one] !== regions[other]) {
      traceLine(path, line);
    }
  }
  return path;
}

// The path round one district, along the edge of the map too.
export function borderAround(shapes, plan, number) {
  const path = new Path2D();
  for (const [one, other, line] of shapes.borders) {
    const isOneInside = plan[one] === number;
    const isOtherInside = plan[other] === number;
    if (isOneInside !== isOtherInside) {
      traceLine(path, line);
    }
  }
  return path;
}

// Whether a point lies in a unit. The canvas `context` does the exact test, and must have no transform.
export function unitContains(shapes, context, unit, { x, y }) {
  const { left, top, right, bottom } = shapes.boxes[unit];
  const isInBox = left <= x && x <= right && top <= y && y <= bottom;
  return isInBox && context.isPointInPath(shapes.paths[unit], x, y, "evenodd");
}

// The unit in which a point lies, or -1.
export function unitAt(shapes, context, point) {
  context.resetTransform();
  return shapes.boxes.findIndex((_, unit) => unitContains(shapes, context, unit, point));
}
