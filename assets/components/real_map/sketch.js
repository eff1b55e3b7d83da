// How a plan stands while it is being painted. This is only shown: whether a plan is valid is decided in Python.

import { formatWhole } from "../common/numbers.js";
import { measureConstraints } from "./constraints.js";

const ROUNDING_SLACK = 1e-6; // people may be fractions, whose sums are not exact

// Union-find, with path halving.
class DisjointSets {
  constructor(size) {
    this.parent = Array.from({ length: size }, (_, member) => member);
  }

  rootOf(member) {
    const { parent } = this;
    let node = member;
    while (parent[node] !== node) {
      parent[node] = parent[parent[node]];
      node = parent[node];
    }
    return node;
  }

  join(one, other) {
    const root = this.rootOf(one);
    this.parent[root] = this.rootOf(other);
  }
}

// The connected pieces of a plan, the most populous first. Unpainted units form pieces too, with the `number` 0.
function piecesOfPlan(plan, { edges, people }) {
  const sets = new DisjointSets(plan.length);
  for (let i = 0; i < edges.length; i += 2) {
    const one = edges[i];
    const other = edges[i + 1];
    if (plan[one] === plan[other]) {
      sets.join(one, other);
    }
  }
  const pieces = new Map();
  plan.forEach((number, unit) => {
    const root = sets.rootOf(unit);
    if (!pieces.has(root)) {
      pieces.set(root, { number, units: [], people: 0 });
    }
    const piece = pieces.get(root);
    piece.units.push(unit);
    piece.people += people[unit];
  });
  return [...pieces.values()].sort((one, other) => other.people - one.people || other.units.length - one.units.length);
}

// A district's most populous piece is the district itself, and the rest are its strays.
function gapsAndStrays(plan, units) {
  const gaps = [];
  const strays = [];
  const districtsSeen = new Set();
  for (const piece of piecesOfPlan(plan, units)) {
    if (piece.number === 0) {
      gaps.push(piece);
    } else if (districtsSeen.has(piece.number)) {
      strays.push(piece);
    } else {
      districtsSeen.add(piece.number);
    }
  }
  return { gaps, strays };
}

function groupByDistrict(plan, group) {
  const tallies = new Map();
  plan.forEach((number, unit) => {
    if (!number) {
      return;
    }
    if (!tallies.has(number)) {
      tallies.set(number, { members: 0, everyone: 0 });
    }
    const tally = tallies.get(number);
    tally.members += group.members[unit];
    tally.everyone += group.everyone[unit];
  });
  return tallies;
}

// A plan's unpainted pieces (`gaps`) and `strays`, its measured `constraints`, and the `groupTallies` by district
// if a population group is chosen. `units` is the table and the extras together.
export function standingOf(plan, units, { constraints, group }) {
  const { gaps, strays } = gapsAndStrays(plan, units);
  return {
    gaps,
    strays,
    constraints: measureConstraints(constraints, plan, units),
    groupTallies: group ? groupByDistrict(plan, group) : new Map(),
  };
}

// Whether a group is more than half of a district.
export function isMajority({ members, everyone }) {
  return 2 * members > everyone;
}

// How a district's people compare with the `range` that is allowed: "120 short", "35 over" or "✓ in range".
export function balanceText(people, [low, high]) {
  if (people < low - ROUNDING_SLACK) {
    return `${formatWhole(Math.ceil(low - people))} short`;
  }
  if (people > high + ROUNDING_SLACK) {
    return `${formatWhole(Math.ceil(people - high))} over`;
  }
  return "✓ in range";
}

// The `range` of a district's people, in whole numbers: "990 to 1,010 people".
export function rangeText([low, high]) {
  return `${formatWhole(Math.ceil(low))} to ${formatWhole(Math.floor(high))} people`;
}
