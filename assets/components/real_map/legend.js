// What a real map's colours and lines mean. An entry has a `text`, and either `fills` or the style of a `line`.

import { escapeText, tag } from "../common/markup.js";
import { FULL_LEAD, leadShade } from "./colours.js";
import { hasNoVotes } from "./payloads.js";
import { initialsOf } from "./results.js";

const SAMPLE_LEADS = [0.02, 0.5, 1].map((part) => part * FULL_LEAD); // from the palest shade to the darkest
const SAMPLE_TINTS = 3;

function partyEntry({ names, colours, byDistrict }, party) {
  const name = `${names[party]} (${initialsOf(names)[party]})`;
  if (byDistrict) {
    return { text: `Won by ${name}`, fills: colours.tints[party].slice(0, SAMPLE_TINTS) };
  }
  const sign = party === 0 ? 1 : -1; // a lead is party A's
  return { text: `More votes for ${name}`, fills: SAMPLE_LEADS.map((lead) => leadShade(colours, sign * lead)) };
}

// Among shaded districts, a unit with people has its district's colour even if it has no votes.
function hasGreyUnits({ table, byDistrict }) {
  return table.people.some((people, unit) => hasNoVotes(table, unit) && !(byDistrict && people));
}

// An entry for each thing that a scene shows. The two parties come first.
export function mapLegend(scene) {
  const entries = [partyEntry(scene, 0), partyEntry(scene, 1)];
  if (hasGreyUnits(scene)) {
    entries.push({ text: scene.byDistrict ? "Nobody lives here" : "No votes", fills: [scene.colours.neutral] });
  }
  if (scene.table.counties) {
    entries.push({ text: "County line", line: "solid" });
  }
  if (scene.shapes.bridges.length > 0) {
    entries.push({ text: "Counted as neighbours", line: "dashed" });
  }
  return entries;
}

function swatchesHtml({ fills, line }) {
  if (line) {
    return tag("u", { class: line }, "");
  }
  return fills.map((fill) => tag("u", { style: `background:${fill}` }, "")).join("");
}

// The entries as HTML.
export function mapLegendHtml(entries) {
  const items = entries.map((entry) => {
    const key = tag("span", { class: "key" }, swatchesHtml(entry));
    return tag("span", {}, [key, escapeText(entry.text)]);
  });
  return items.join("");
}
