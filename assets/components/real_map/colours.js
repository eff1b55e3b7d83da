// The colours of a real map.

import { PALETTES, blend } from "../common/palette.js";
import { hasNoVotes, votesOfUnit } from "./payloads.js";
import { leadOf, winnerOf } from "./results.js";

const HUES = {
  light: { blue: "#1c5fb0", red: "#c0243a", orange: "#b85000" },
  dark: { blue: "#7db8ff", red: "#ff8c96", orange: "#ffab52" },
};
// For the districts that one party wins. They differ enough to tell neighbours apart, and all read as that party's.
const TINTS = {
  light: {
    blue: ["#8fbcf0", "#4a88d8", "#c3defa", "#6cc0dc", "#9c9fe8"],
    red: ["#f09a9a", "#da5560", "#fbd0cc", "#ee7b6c", "#e690b0"],
    orange: ["#f5b672", "#e0832c", "#fbdfba", "#e8c552", "#cf9868"],
  },
  dark: {
    blue: ["#2f68b4", "#1b3f7c", "#4f8fd8", "#1f7396", "#4a52b0"],
    red: ["#b23a48", "#772230", "#d05c66", "#b0492f", "#a03a66"],
    orange: ["#b06a1c", "#75430f", "#cf8c3a", "#96791a", "#8f5a36"],
  },
};

export const FULL_LEAD = 0.5; // the lead, as a share of the votes, at which a unit gets its darkest shade
// How much of its leader's colour a unit has: the `least` for any lead, and so much `more` at a full one.
const LEAD_SHADING = { least: 0.14, more: 0.66 };

// A palette in which the parties have the `hues` that Python names, and a list of `tints` each.
export function withHues(palette, hues) {
  const theme = palette === PALETTES.dark ? "dark" : "light";
  const party = hues.map((hue) => HUES[theme][hue]);
  const tints = hues.map((hue) => TINTS[theme][hue]);
  return { ...palette, theme, party, tints };
}

// The colour for a lead of party A's, which is NaN where nobody voted. A `strength` below 1 makes it paler.
export function leadShade(colours, lead, strength = 1) {
  if (Number.isNaN(lead)) {
    return colours.neutral;
  }
  const leader = lead < 0 ? 1 : 0;
  const fullness = Math.min(Math.abs(lead) / FULL_LEAD, 1);
  const amount = lead === 0 ? 0 : strength * (LEAD_SHADING.least + LEAD_SHADING.more * fullness);
  return blend(colours.cell, colours.party[leader], amount);
}

// A unit's colour on a map to look at. Where nobody lives or votes, it is grey even among shaded districts.
export function unitFill({ table, plan, districts, colours, byDistrict }, unit) {
  const isEmpty = !table.people[unit] && hasNoVotes(table, unit);
  if (byDistrict && plan[unit] && !isEmpty) {
    return districts.get(plan[unit]).fill;
  }
  return leadShade(colours, leadOf(votesOfUnit(table, unit)));
}

// Gives each district the `fill` of its winner that the fewest of its neighbours have, and then the least used one.
// It is a greedy colouring, in which the districts with the most neighbours choose first.
export function tintDistricts(districts, colours) {
  const timesUsed = new Map();
  const uses = (tint) => timesUsed.get(tint) ?? 0;
  const clashCost = districts.size; // more than any number of uses
  const inOrder = [...districts.values()].sort((one, other) => other.neighbours.size - one.neighbours.size);
  for (const district of inOrder) {
    const fillsBeside = [...district.neighbours].map((number) => districts.get(number)?.fill);
    const clashes = (tint) => fillsBeside.filter((fill) => fill === tint).length;
    const cost = (tint) => clashCost * clashes(tint) + uses(tint);

    const winner = winnerOf(district.votes);
    const tints = winner === null ? [colours.cell] : colours.tints[winner];
    district.fill = tints.reduce((best, tint) => (cost(tint) < cost(best) ? tint : best));
    timesUsed.set(district.fill, uses(district.fill) + 1);
  }
}
