// The words beside the editor of a real map: how the plan stands, and Python's notes.
//
// `rules` has the `count` of districts that is wanted, and the `range` of people that each may have.

import { actionButton, escapeText, tag } from "../common/markup.js";
import { counted, formatWhole, sum } from "../common/numbers.js";
import { winnerOf } from "./results.js";
import { isMajority, rangeText } from "./sketch.js";

function asFault(html) {
  return tag("span", { class: "fault" }, html);
}

function seatsLine({ districts, names }) {
  const winners = [...districts.values()].map((district) => winnerOf(district.votes));
  const seatsOf = (party) => winners.filter((winner) => winner === party).length;
  const seats = names.map((name, party) => `${name} ${seatsOf(party)}`);
  return tag("b", {}, escapeText(`Seats: ${seats.join(", ")}`));
}

// Only what is painted is `found`, so the count may yet rise: to `forced` at least, if the locked districts stay.
function constraintHtml({ noun, found, limit, forced = 0 }, { isAllPainted }) {
  let amount = escapeText(counted(found, noun));
  if (!isAllPainted) {
    amount += " so far";
  }
  if (forced > found) {
    amount += `, at least ${formatWhole(forced)} with these locks`;
  }
  if (limit === null) {
    return amount;
  }
  const withLimit = `${amount} (limit ${formatWhole(limit)})`;
  return Math.max(found, forced) > limit ? asFault(withLimit) : withLimit;
}

function groupLine(group, { groupTallies }) {
  const majorities = [...groupTallies.values()].filter(isMajority).length;
  const fact = `${escapeText(group.name)} are a majority in ${counted(majorities, "district")}.`;
  return `${fact} This is a count, and no legal test.`;
}

// `list` is "gaps" or "strays", of the standing, or "noted" for the areas that Python's notes speak of.
function showMeButton(list, description) {
  return actionButton(`show:${list}`, "Show me", { "aria-label": `Show me ${description}` });
}

function toDoLine({ districts, table }, { gaps, strays }, { count, range }) {
  const unpainted = sum(gaps.map((gap) => gap.units.length));
  if (unpainted === table.people.length) {
    return `Drag over the map to paint ${counted(count, "district")}, each of ${rangeText(range)}.`;
  }
  const parts = [];
  if (unpainted > 0) {
    parts.push(counted(unpainted, "unpainted unit"), showMeButton("gaps", "an unpainted unit"));
  }
  if (strays.length > 0) {
    parts.push(asFault(counted(strays.length, "stray piece")), showMeButton("strays", "a stray piece"));
  }
  if ([...districts.keys()].some((number) => number > count)) {
    parts.push(asFault(`The rules ask for only ${counted(count, "district")}.`));
  }
  return parts.join(" ");
}

// A paragraph each for the seats, the constraints, the population `group` if one is chosen, and what is left to do.
export function statusHtml(scene, standing, { rules, group }) {
  const isAllPainted = standing.gaps.length === 0;
  const lines = [
    seatsLine(scene),
    standing.constraints.map((constraint) => constraintHtml(constraint, { isAllPainted })).join(" · "),
    group ? groupLine(group, standing) : "",
    toDoLine(scene, standing, rules),
  ];
  const paragraphs = lines.filter(Boolean).map((line) => tag("p", {}, line));
  return paragraphs.join("");
}

function noteHtml([kind, lines, areas]) {
  const text = lines.map(escapeText).join("<br>");
  const button = areas.length > 0 ? ` ${showMeButton("noted", "the area that is cut off")}` : "";
  return tag("p", { class: kind }, text + button);
}

// Python sends each note as its kind, such as "success", its lines, and the units of each area that it speaks of.
export function notesHtml(notes) {
  return notes.map(noteHtml).join("");
}

// The areas of all the notes.
export function notedAreas(notes) {
  return notes.flatMap(([, , areas]) => areas);
}
