// What the editor of a real map paints over the picture. painting.js says what a `scene` and a `surface` are.

import { strokePath } from "./painting.js";

const SEAM_WIDTH = 0.6; // in the canvas's pixels
const TOO_MANY_TO_MARK = 200; // units: so large a piece is plain to see, and its outlines would hide it
// In the page's pixels.
const MARK_WIDTH = 3;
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

// Outlines the units of a piece that needs attention.
export function paintMarkedUnits(surface, { shapes, colours }, units) {
  if (units.length >= TOO_MANY_TO_MARK) {
    return;
  }
  for (const unit of units) {
    strokePath(surface, shapes.paths[unit], { colour: colours.fault, width: MARK_WIDTH });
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
