// Which units a step of the brush changes. A step is the line `from` one point `to` another, in the map's coordinates.

import { clamp } from "../common/numbers.js";
import { boxesMeet, pointsOf, unitContains } from "./geography.js";

const SAMPLES_ACROSS_UNIT = 8; // more would catch thinner slivers of a unit, and take longer

function distanceToStep(point, { from, to }) {
  const right = to.x - from.x;
  const down = to.y - from.y;
  const squaredLength = right * right + down * down || 1; // a step may have no length
  const projection = ((point.x - from.x) * right + (point.y - from.y) * down) / squaredLength;
  const along = clamp(projection, 0, 1);
  return Math.hypot(from.x + along * right - point.x, from.y + along * down - point.y);
}

function hasCornerWithin(rings, step, radius) {
  const isNear = (corner) => distanceToStep(corner, step) <= radius;
  return rings.some((ring) => pointsOf(ring).some(isNear));
}

// Tries points along the step, closer together for a smaller unit.
function isCrossedBy(shapes, context, unit, { from, to }) {
  const box = shapes.boxes[unit];
  const right = to.x - from.x;
  const down = to.y - from.y;
  const shorterSide = Math.max(1, Math.min(box.right - box.left, box.bottom - box.top));
  const intervals = Math.max(1, Math.ceil((SAMPLES_ACROSS_UNIT * Math.hypot(right, down)) / shorterSide));
  for (let sample = 0; sample <= intervals; sample++) {
    const point = { x: from.x + (right * sample) / intervals, y: from.y + (down * sample) / intervals };
    if (unitContains(shapes, context, unit, point)) {
      return true;
    }
  }
  return false;
}

// The units that a step crosses, or that have a corner within `radius` of it. `context` is any canvas's.
export function unitsAlong(shapes, context, step, radius) {
  const { from, to } = step;
  const reach = {
    left: Math.min(from.x, to.x) - radius,
    top: Math.min(from.y, to.y) - radius,
    right: Math.max(from.x, to.x) + radius,
    bottom: Math.max(from.y, to.y) + radius,
  };
  context.resetTransform();
  const inReach = [...shapes.boxes.keys()].filter((unit) => boxesMeet(shapes.boxes[unit], reach));
  return inReach.filter((unit) => {
    const isBrushed = radius > 0 && hasCornerWithin(shapes.rings[unit], step, radius);
    return isBrushed || isCrossedBy(shapes, context, unit, step);
  });
}

// All the units of the counties that these units are in. `counties` holds each unit's.
export function wholeCounties(units, counties) {
  const touched = new Set(units.map((unit) => counties[unit]));
  return [...counties.keys()].filter((unit) => touched.has(counties[unit]));
}

// Those of these units that may be put in the district `number`. A locked district neither gains nor loses any.
export function paintableUnits({ values, locked }, units, number) {
  return locked.includes(number) ? [] : units.filter((unit) => !locked.includes(values[unit]));
}

// Puts units in the district `number` as far as the locks allow, and returns those that moved.
export function assignUnits(work, units, number) {
  const moved = paintableUnits(work, units, number).filter((unit) => work.values[unit] !== number);
  for (const unit of moved) {
    work.values[unit] = number;
  }
  return moved;
}

// Says which lock keeps the brush from all of these units. Empty if it can paint any.
export function lockedOutText(work, units, number) {
  if (work.locked.includes(number)) {
    return `District ${number} is locked. Unlock it to paint with it, or choose another.`;
  }
  if (units.length > 0 && paintableUnits(work, units, number).length === 0) {
    return `District ${work.values[units[0]]} is locked. Unlock it to change it.`;
  }
  return "";
}
