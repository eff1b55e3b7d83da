// The table beside the editor of a real map, with a row for each district. A click on a row paints with that district.

import { actionButton, escapeText, tag, titledTable } from "../common/markup.js";
import { formatWhole, oneTo } from "../common/numbers.js";
import { districtColour } from "./editor_colours.js";
import { initialsOf, winnerOf, winningPercent } from "./results.js";
import { balanceText, isMajority } from "./sketch.js";

const UNSTARTED_DISTRICT = { people: 0, votes: [0, 0] };
const OPEN_SHACKLE = "M3.5 5.5v-2a2.5 2.5 0 0 1 5 0";
const SHUT_SHACKLE = `${OPEN_SHACKLE}v2`;

function lockIcon(isLocked) {
  const shackle = tag("path", { d: isLocked ? SHUT_SHACKLE : OPEN_SHACKLE });
  const body = tag("rect", { x: 2, y: 5.5, width: 8, height: 6, rx: 1, fill: isLocked ? "currentColor" : "none" });
  const pen = { stroke: "currentColor", "stroke-width": 1.2, fill: "none" };
  return tag("svg", { viewBox: "0 0 12 12", "aria-hidden": true, ...pen }, [shackle, body]);
}

function districtButton(number, { colour, isCurrent }) {
  return actionButton(`use:${number}`, number, {
    "aria-label": `Paint district ${number}`,
    "aria-pressed": isCurrent,
    style: `background:${colour}`,
  });
}

// The table's buttons alone, to stand above the map on a screen that has the table below it.
export function districtButtonsHtml({ colours }, { rules, current }) {
  const buttonOf = (number) =>
    districtButton(number, { colour: districtColour(number, colours), isCurrent: number === current });
  return oneTo(rules.count).map(buttonOf).join("");
}

// A bar under the figure fills up as the district nears the middle of the range.
function peopleCell(people, { colour, range }) {
  const [low, high] = range;
  const target = (low + high) / 2;
  const percentFull = Math.min(100, (100 * people) / target);
  const bar = `linear-gradient(90deg,${colour} ${percentFull}%,#8883 0) bottom/100% 3px no-repeat`;
  const figure = tag("span", {}, formatWhole(people));
  const balance = tag("small", {}, balanceText(people, range));
  return tag("td", { style: `background:${bar}` }, `${figure} ${balance}`);
}

function votesCell(votes) {
  const figures = votes.map((each) => tag("span", {}, formatWhole(each)));
  return tag("td", {}, figures.join(" – "));
}

function winnerCell(votes, { names, colours }) {
  const winner = winnerOf(votes);
  if (winner === null) {
    return tag("td", { style: "color:inherit" }, votes[0] ? "tie" : "");
  }
  const result = `${initialsOf(names)[winner]} ${winningPercent(votes)}`;
  return tag("td", { style: `color:${colours.party[winner]}` }, escapeText(result));
}

// A share below half is rounded down, so that it never reads as a majority.
function groupCell(tally) {
  if (!tally?.everyone) {
    return tag("td", {}, "");
  }
  const { members, everyone } = tally;
  if (isMajority(tally)) {
    return tag("td", {}, tag("b", {}, winningPercent([members, everyone - members])));
  }
  return tag("td", {}, `${Math.floor((100 * members) / everyone)}%`);
}

function lockCell(number, isLocked) {
  const attributes = { "aria-label": `Lock district ${number}`, title: "Lock", "aria-pressed": isLocked };
  return tag("td", {}, actionButton(`lock:${number}`, lockIcon(isLocked), attributes));
}

// It has the districts that the `rules` ask for, and any others that are painted. The `current` one is marked.
export function districtTableHtml(scene, standing, { rules, group, current, locked }) {
  function rowOf(number) {
    const { people, votes } = scene.districts.get(number) ?? UNSTARTED_DISTRICT;
    const colour = districtColour(number, scene.colours);
    const isCurrent = number === current;
    const cells = [
      tag("th", {}, districtButton(number, { colour, isCurrent })),
      peopleCell(people, { colour, range: rules.range }),
      votesCell(votes),
      winnerCell(votes, scene),
      group ? groupCell(standing.groupTallies.get(number)) : "",
      lockCell(number, locked.includes(number)),
    ];
    return tag("tr", { "data-action": `use:${number}`, class: isCurrent ? "current" : undefined }, cells);
  }

  const titles = ["District", "People", `Votes: ${initialsOf(scene.names).join(" – ")}`, "Winner"];
  if (group) {
    titles.push("Group");
  }
  titles.push("Lock");
  const numbers = new Set([...oneTo(rules.count), ...scene.districts.keys()]);
  const inOrder = [...numbers].sort((one, other) => one - other);
  return titledTable(titles, inOrder.map(rowOf));
}
