// The colours of a real map while it is being edited. The amounts were chosen by eye.

import { blend } from "../common/palette.js";
import { leadShade } from "./colours.js";
import { hasNoVotes, votesOfUnit } from "./payloads.js";
import { leadOf } from "./results.js";

// What the map can be shaded by, besides a population group.
export const SHADE_BY_DISTRICT = "District";
export const SHADE_BY_VOTES = "Votes";

const GOLDEN_ANGLE = 137.5; // degrees: steps of it keep the hues of districts with near numbers apart
// In per cent. Districts also take turns among the lightnesses, which tells apart those whose hues come close.
const DISTRICT_COLOURS = {
  light: { saturation: 62, lightnesses: [68, 74, 80] },
  dark: { saturation: 38, lightnesses: [30, 35, 40] },
};

const GROUP_COLOUR = "#6a3fd0";
const FULL_GROUP_AMOUNT = 0.85; // of that colour, where everyone is in the group
const PAINTED_GROUP_AMOUNT = 0.1; // more, for a unit that is painted
const UNPAINTED_LEAD_STRENGTH = 0.55;

// A district's own colour, whoever wins it.
export function districtColour(number, colours) {
  const { saturation, lightnesses } = DISTRICT_COLOURS[colours.theme];
  const hue = (number * GOLDEN_ANGLE) % 360;
  const lightness = lightnesses[number % lightnesses.length];
  return `hsl(${hue} ${saturation}% ${lightness}%)`;
}

// The colours for none of a group, half and all, for the legend.
export function groupRamp(colours) {
  return [0, 0.5, 1].map((share) => blend(colours.paper, GROUP_COLOUR, FULL_GROUP_AMOUNT * share));
}

function groupFill(group, unit, { colours, isPainted }) {
  if (!group.everyone[unit]) {
    return colours.neutral;
  }
  const amount = (FULL_GROUP_AMOUNT * group.members[unit]) / group.everyone[unit];
  if (isPainted) {
    return blend(colours.cell, GROUP_COLOUR, PAINTED_GROUP_AMOUNT + amount);
  }
  return blend(colours.paper, GROUP_COLOUR, amount);
}

function votesFill(table, unit, { colours, isPainted }) {
  if (hasNoVotes(table, unit)) {
    return isPainted ? colours.neutral : colours.cell;
  }
  const strength = isPainted ? 1 : UNPAINTED_LEAD_STRENGTH;
  return leadShade(colours, leadOf(votesOfUnit(table, unit)), strength);
}

// A unit's colour under the chosen `shade`, which may be a `group`'s name. What is still unpainted is paler, and
// among districts it shows its votes.
export function editedUnitFill({ table, plan, colours }, unit, { shade, group }) {
  const isPainted = plan[unit] !== 0;
  if (shade === SHADE_BY_DISTRICT && isPainted) {
    return districtColour(plan[unit], colours);
  }
  if (group) {
    return groupFill(group, unit, { colours, isPainted });
  }
  return votesFill(table, unit, { colours, isPainted });
}
