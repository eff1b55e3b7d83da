// A real map on a canvas: shaded units, and the lines over them.
//
// A `scene` is what there is to show: the `shapes` and `table` from Python, the `frame` round them, the parties'
// `names`, the `colours`, and a `plan` with its `districts` and `borders`. It is shaded `byDistrict` or else by vote.
// A `surface` is where to show it: a canvas's `context`, the `matrix` from the map's coordinates to the canvas's
// pixels, and the `ratio` of those to the page's pixels. Widths are in the page's pixels, and were chosen by eye.

import { boxesMeet } from "./geography.js";

const FRAME_FILL = 0.985; // of the canvas, which leaves room for the line round the map
const SEAM_PASSES = 3;
const FEW_UNITS = 500; // a map with fewer has room for each unit's outline, and for bolder lines

// An `alpha` is the two hexadecimal digits that end a colour.
const UNIT_LINE = { width: 0.6, alpha: "aa" };
const COUNTY_LINE = { width: 0.8, alpha: "55" };
const COAST_WIDTH = { bold: 1.2, thin: 0.7 };
const BRIDGE_LINE = { width: 1, dash: 3 };
const BORDER_WIDTH = { betweenFills: 1.3, overFewUnits: 2.4, overManyUnits: 1.6 };

// The matrix that shows a `view` of the `frame` on a canvas of this size. Its `a` is the scale.
export function viewMatrix(frame, { width, height }, view) {
  const scale = view.zoom * FRAME_FILL * Math.min(width / frame.width, height / frame.height);
  const centreX = frame.left + view.x * frame.width;
  const centreY = frame.top + view.y * frame.height;
  const shiftX = width / 2 - centreX * scale;
  const shiftY = height / 2 - centreY * scale;
  return new DOMMatrix([scale, 0, 0, scale, shiftX, shiftY]);
}

// A length in the page's pixels, in the map's coordinates.
export function toMapLength({ matrix, ratio }, pixels) {
  return (pixels * ratio) / matrix.a;
}

// Draws a line along a `path` in the map's coordinates, whose `width` does not change with the zoom.
export function strokePath(surface, path, { colour, width, join = "bevel" }) {
  const { context, matrix } = surface;
  context.setTransform(matrix);
  context.strokeStyle = colour;
  context.lineWidth = toMapLength(surface, width);
  context.lineJoin = join;
  context.stroke(path);
}

function visibleBox({ context, matrix }) {
  const scale = matrix.a;
  const left = -matrix.e / scale;
  const top = -matrix.f / scale;
  return { left, top, right: left + context.canvas.width / scale, bottom: top + context.canvas.height / scale };
}

// Fills each unit that is in sight with the colour `fillOf(unit)`.
export function paintUnits(surface, shapes, fillOf) {
  const { context, matrix } = surface;
  const visible = visibleBox(surface);
  context.setTransform(matrix);
  shapes.boxes.forEach((box, unit) => {
    if (boxesMeet(box, visible)) {
      context.fillStyle = fillOf(unit);
      context.fill(shapes.paths[unit], "evenodd");
    }
  });
  // The page shows through the seams between units, and would bleach the cities.
  // Laying the picture on itself closes them.
  context.resetTransform();
  for (let pass = 0; pass < SEAM_PASSES; pass++) {
    context.drawImage(context.canvas, 0, 0);
  }
}

function hasFewUnits(shapes) {
  return shapes.paths.length < FEW_UNITS;
}

function paintBridges(surface, { shapes, colours }) {
  const lines = shapes.bridges.map(([one, other]) => `M${shapes.points[one]}L${shapes.points[other]}`);
  surface.context.setLineDash([toMapLength(surface, BRIDGE_LINE.dash)]);
  strokePath(surface, new Path2D(lines.join("")), { colour: colours.ink, width: BRIDGE_LINE.width });
  surface.context.setLineDash([]);
}

// The lines that no plan changes: round units, counties and the map, and between neighbours that do not touch.
export function paintFixedLines(surface, scene) {
  const { shapes, table, plan, colours, byDistrict } = scene;
  const showsOnlyCounties = byDistrict && table.counties;
  if (hasFewUnits(shapes) && !showsOnlyCounties) {
    for (const path of shapes.paths) {
      strokePath(surface, path, { colour: colours.paper + UNIT_LINE.alpha, width: UNIT_LINE.width });
    }
  }
  if (table.countyLines) {
    strokePath(surface, table.countyLines, { colour: colours.ink + COUNTY_LINE.alpha, width: COUNTY_LINE.width });
  }
  strokePath(surface, shapes.coast, {
    colour: plan ? colours.ink : colours.water,
    width: plan && hasFewUnits(shapes) ? COAST_WIDTH.bold : COAST_WIDTH.thin,
  });
  paintBridges(surface, scene);
}

function borderWidth({ shapes, byDistrict }) {
  if (byDistrict) {
    return BORDER_WIDTH.betweenFills;
  }
  return hasFewUnits(shapes) ? BORDER_WIDTH.overFewUnits : BORDER_WIDTH.overManyUnits;
}

// The lines between districts, if there is a plan.
export function paintBorders(surface, scene) {
  if (scene.plan) {
    strokePath(surface, scene.borders, { colour: scene.colours.ink, width: borderWidth(scene) });
  }
}
