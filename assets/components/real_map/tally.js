// What follows from a plan on a real map: each district's people, votes and neighbours, and where its label goes.

import { pointsOf } from "./geography.js";

// Both trade the best spot for a label against time: a plan is tallied at each step of a brush.
const LABEL_TRIES = 40; // of a district's largest units, and as many again of the others
const SAMPLES_PER_BORDER = 5;

function emptyDistrict(number) {
  return { number, votes: [0, 0], people: 0, neighbours: new Set(), livedUnits: [], borderPoints: [] };
}

function addUnits(districts, shapes, table, plan) {
  for (const unit of shapes.bySize) {
    const number = plan[unit];
    if (!number) {
      continue;
    }
    if (!districts.has(number)) {
      districts.set(number, emptyDistrict(number));
    }
    const district = districts.get(number);
    district.people += table.people[unit];
    district.votes[0] += table.votes[0][unit];
    district.votes[1] += table.votes[1][unit];
    const hasShape = shapes.rings[unit].length > 0;
    if (table.people[unit] && hasShape) {
      district.livedUnits.push(unit);
    }
  }
}

function samplesAlong(line) {
  const points = pointsOf(line);
  const stride = Math.ceil(points.length / SAMPLES_PER_BORDER);
  return points.filter((_, index) => index % stride === 0);
}

// Unpainted land counts as the neighbour 0, and the outside of the map as the neighbour undefined.
function addBorders(districts, shapes, plan) {
  function addSide(own, across, samples) {
    const district = districts.get(own);
    if (district) {
      district.neighbours.add(across);
      district.borderPoints.push(...samples);
    }
  }

  for (const [one, other, line] of shapes.borders) {
    if (plan[one] !== plan[other]) {
      const samples = samplesAlong(line);
      addSide(plan[one], plan[other], samples);
      addSide(plan[other], plan[one], samples);
    }
  }
}

function distanceToNearest(points, x, y) {
  let leastSquared = Infinity;
  for (const point of points) {
    leastSquared = Math.min(leastSquared, (point.x - x) ** 2 + (point.y - y) ** 2);
  }
  return Math.sqrt(leastSquared);
}

// Of a district's largest units and a spread of the others, the one that is furthest from its border.
function labelSpotOf(shapes, { livedUnits, borderPoints }) {
  const stride = Math.ceil(livedUnits.length / LABEL_TRIES);
  const candidates = livedUnits.filter((_, rank) => rank < LABEL_TRIES || rank % stride === 0);
  let best = null;
  for (const unit of candidates) {
    const [x, y] = shapes.points[unit];
    const clearance = distanceToNearest(borderPoints, x, y);
    if (best === null || clearance > best.clearance) {
      best = { x, y, clearance };
    }
  }
  return best;
}

// Each district by its number. Its `labelSpot` is a point with its `clearance` from the border, or null if nobody
// lives in the district.
export function tallyDistricts(shapes, table, plan) {
  const districts = new Map();
  addUnits(districts, shapes, table, plan);
  addBorders(districts, shapes, plan);
  for (const district of districts.values()) {
    district.labelSpot = labelSpotOf(shapes, district);
  }
  return districts;
}
