// The colours of a real map, and the short words for a result.

import { PALETTES, blend } from "../board/drawing.js";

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

export function withHues(colours, hues) {
  const theme = colours === PALETTES.dark ? "dark" : "light";
  return { ...colours, theme, tints: hues.map((hue) => TINTS[theme][hue]), party: hues.map((hue) => HUES[theme][hue]) };
}

export function shadeOf(colours, lead, strength = 1) {
  if (Number.isNaN(lead)) return colours.neutral;
  return blend(
    colours.cell,
    colours.party[Number(lead < 0)],
    lead ? strength * (0.14 + 0.66 * Math.min(Math.abs(lead) / FULL_LEAD, 1)) : 0,
  );
}

export const leadOf = ([a, b]) => (a - b) / (a + b);
export const winnerOf = ([a, b]) => (a === b ? null : Number(b > a));
export const whole = (number) => Math.round(number).toLocaleString("en-US");

// Gives each district the `fill` of its winner that the fewest of its neighbours have, and then the least used one.
export function tintDistricts(districts, colours) {
  const used = new Map();
  for (const district of [...districts.values()].sort((a, b) => b.neighbours.size - a.neighbours.size)) {
    const beside = [...district.neighbours].map((number) => districts.get(number)?.fill);
    const cost = (tint) => districts.size * beside.filter((fill) => fill === tint).length + (used.get(tint) ?? 0);
    const tints = colours.tints[winnerOf(district.votes)] ?? [colours.cell];
    district.fill = tints.reduce((best, tint) => (cost(tint) < cost(best) ? tint : best));
    used.set(district.fill, (used.get(district.fill) ?? 0) + 1);
  }
}

// With enough digits that a narrow win does not read as a tie.
export function percentOf(votes) {
  const share = (100 * Math.max(...votes)) / (votes[0] + votes[1]);
  const digits = share >= 51 ? 0 : ([1, 2, 3, 4, 5].find((each) => +share.toFixed(each) > 50) ?? 6);
  return `${share.toFixed(digits)}%`;
}

export function resultOf(votes, names) {
  const winner = winnerOf(votes);
  return winner === null ? (votes[0] ? "a tie" : "no votes") : `${names[winner]} ${percentOf(votes)}`;
}

export function initialsOf(names) {
  const initials = names.map((name) => [...name][0].toUpperCase());
  return initials[0] === initials[1] ? ["●", "◆"] : initials;
}
