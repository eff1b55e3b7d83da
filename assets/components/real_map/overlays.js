// What the editor of a real map paints over the picture. painting.js says what a `scene` and a `surface` are.

import { borderAround, boxAround } from "./geography.js";
import { strokePath, toMapLength } from "./painting.js";

const SEAM_WIDTH = 0.6; // in the canvas's pixels
const MOST_MARKS = 50; // each takes a pass over the map, and more would hide it
// In the page's pixels.
const MARK_WIDTH = 3;
const MARK_RING_RADIUS = 16; // an area that is smaller than this gets a ring too, or it could be missed
const CURSOR_RING = { leastRadius: 3, haloWidth: 3, lineWidth: 1.2 };

// Paints over single units with the colour `fillOf(unit)`. An outline in that colour covers the seams between them.
export function repaintUnits({ context, matrix }, shapes, units, fillOf) {
  context.setTransform(matrix);
  context.lineWidth = SEAM_WIDTH / matrix.a;
  for (const unit of units) {
    const fill = fillOf(unit);
    context.fillStyle = fill;
    context.strokeStyle = fill;
    context.fill(shapes.paths[unit], "evenodd");
    context.stroke(shapes.paths[unit]);
  }
}

// The `outline` and the `box` of each area that needs attention. An area is a list of units.
export function marksOf(shapes, areas) {
  return areas.slice(0, MOST_MARKS).map((units) => {
    // A plan whose one district is the area.
    const district = 1;
    const plan = shapes.boxes.map(() => 0);
    for (const unit of units) {
      plan[unit] = district;
    }
    const outline = borderAround(shapes, plan, district);
    const box = boxAround(shapes, (unit) => plan[unit] === district);
    return { outline, box };
  });
}

export function paintMarks(surface, marks, colours) {
  const pen = { colour: colours.fault, width: MARK_WIDTH };
  const radius = toMapLength(surface, MARK_RING_RADIUS);
  for (const { outline, box } of marks) {
    strokePath(surface, outline, pen);
    if (Math.max(box.right - box.left, box.bottom - box.top) < radius) {
      const ring = new Path2D();
      ring.arc((box.left + box.right) / 2, (box.top + box.bottom) / 2, radius, 0, 2 * Math.PI);
      strokePath(surface, ring, pen);
    }
  }
}

// A ring as large as the brush, about a point of the map. Its halo lets it show on any colour.
export function paintCursor({ context, matrix, ratio }, point, { radius, colours }) {
  const { x, y } = matrix.transformPoint(point);
  context.resetTransform();
  context.beginPath();
  context.arc(x, y, Math.max(CURSOR_RING.leastRadius, radius) * ratio, 0, 2 * Math.PI);
  context.strokeStyle = colours.paper;
  context.lineWidth = CURSOR_RING.haloWidth * ratio;
  context.stroke();
  context.strokeStyle = colours.ink;
  context.lineWidth = CURSOR_RING.lineWidth * ratio;
  context.stroke();
}
