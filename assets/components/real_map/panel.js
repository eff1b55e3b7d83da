// What the editor of a real map writes: its tools, how the plan stands, and a row for each district.

import { escapeText } from "../board/drawing.js";
import { button } from "../page/edits.js";
import { initialsOf, percentOf, whole, winnerOf } from "./colours.js";

const TOOLS = { brush: "Brush", county: "Counties", eraser: "Eraser", move: "Move" };
export const LARGEST_BRUSH = 80; // its radius, in pixels
const LOCK = (shut) =>
  `<svg viewBox="0 0 12 12" aria-hidden="true" stroke="currentColor" stroke-width="1.2" fill="none"><path d="M3.5 5.5v-2a2.5 2.5 0 0 1 5 0${shut ? "v2" : ""}"/>` +
  `<rect x="2" y="5.5" width="8" height="6" rx="1" fill="${shut ? "currentColor" : "none"}"/></svg>`;
const counted = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;

export function toolsOf({ table, extras }, { tool, size, shade }) {
  const tools = Object.entries(TOOLS)
    .filter(([name]) => name !== "county" || table.counties)
    .map(([name, title]) => button(`tool:${name}`, title, `aria-pressed="${name === tool}"`));
  const shades = ["District", "Votes", ...extras.groups.map(([name]) => name)].map(
    (name) => `<option${name === shade ? " selected" : ""}>${escapeText(name)}</option>`,
  );
  return (
    `<div class="row">${tools.join("")}<label>Size <input name="size" type="range" max="${LARGEST_BRUSH}" value="${size}"></label></div>` +
    `<div class="row"><label>Shade by <select name="shade">${shades.join("")}</select></label><span class="row travel"></span></div>`
  );
}

export function statusOf({ districts, names, table }, standing, { count, range }, groupName) {
  const seats = names.map(
    (name, party) => `${name} ${[...districts.values()].filter(({ votes }) => winnerOf(votes) === party).length}`,
  );
  const measures = standing.constraints.map(({ noun, found, limit }) => {
    const text = escapeText(counted(found, noun)) + (limit === null ? "" : ` (limit ${whole(limit)})`);
    return limit !== null && found > limit ? `<span class="fault">${text}</span>` : text;
  });
  const unpainted = standing.gaps.reduce((sum, { units }) => sum + units.length, 0);
  const showMe = (what, name) => button(`show:${what}`, "Show me", `aria-label="Show me ${name}"`);
  const todo = [
    unpainted &&
      unpainted < table.people.length &&
      `${counted(unpainted, "unpainted unit")} ${showMe("gaps", "an unpainted unit")}`,
    standing.strays.length &&
      `<span class="fault">${counted(standing.strays.length, "stray piece")}</span> ${showMe("strays", "a stray piece")}`,
    unpainted === table.people.length &&
      `Drag over the map to paint ${counted(count, "district")}, each of ${whole(Math.ceil(range[0]))} to ${whole(Math.floor(range[1]))} people.`,
    [...districts.keys()].some((number) => number > count) &&
      `<span class="fault">The rules ask for only ${counted(count, "district")}.</span>`,
  ];
  const majorities = [...standing.members.values()].filter(([part, all]) => 2 * part > all).length;
  const lines = [
    `<b>Seats: ${escapeText(seats.join(", "))}</b>`,
    measures.join(" · "),
    groupName &&
      `${escapeText(groupName)} are a majority in ${counted(majorities, "district")}. This is a count, and no legal test.`,
    todo.filter(Boolean).join(" "),
  ];
  return lines
    .filter(Boolean)
    .map((line) => `<p>${line}</p>`)
    .join("");
}

export const notesOf = (notes) =>
  notes.map(([kind, lines]) => `<p class="${kind}">${lines.map(escapeText).join("<br>")}</p>`).join("");

// How a district's people compare with the target.
export function balanceOf(people, [low, high]) {
  if (people < low - 1e-6) return `${whole(Math.ceil(low - people))} short`;
  return people > high + 1e-6 ? `${whole(Math.ceil(people - high))} over` : "✓ in range";
}

export function rowsOf(
  { districts, names, colours, colourOf },
  standing,
  { count, range },
  { current, locked },
  groupName,
) {
  const numbers = [...new Set([...Array.from({ length: count }, (_, i) => i + 1), ...districts.keys()])].sort(
    (a, b) => a - b,
  );
  const initials = initialsOf(names);
  const rows = numbers.map((number) => {
    const { people = 0, votes = [0, 0] } = districts.get(number) ?? {};
    const [winner, shut, [part, all] = [0, 0]] = [
      winnerOf(votes),
      locked.includes(number),
      standing.members.get(number),
    ];
    const fill = `linear-gradient(90deg,${colourOf(number)} ${Math.min(100, (200 * people) / (range[0] + range[1]))}%,#8883 0) bottom/100% 3px no-repeat`;
    const share = all ? `${2 * part > all ? percentOf([part, all - part]) : `${Math.floor((100 * part) / all)}%`}` : "";
    return (
      `<tr data-action="use:${number}"${number === current ? ' class="current"' : ""}>` +
      `<th>${button(`use:${number}`, number, `aria-label="Paint district ${number}" aria-pressed="${number === current}" style="background:${colourOf(number)}"`)}</th>` +
      `<td style="background:${fill}"><span>${whole(people)}</span> <small>${balanceOf(people, range)}</small></td>` +
      `<td>${votes.map((each) => `<span>${whole(each)}</span>`).join(" – ")}</td>` +
      `<td style="color:${colours.party[winner] ?? "inherit"}">${winner === null ? (votes[0] ? "tie" : "") : escapeText(`${initials[winner]} ${percentOf(votes)}`)}</td>` +
      (groupName ? `<td>${2 * part > all ? `<b>${share}</b>` : share}</td>` : "") +
      `<td>${button(`lock:${number}`, LOCK(shut), `aria-label="Lock district ${number}" title="Lock" aria-pressed="${shut}"`)}</td></tr>`
    );
  });
  const titles = [
    "District",
    "People",
    `Votes: ${initials.join(" – ")}`,
    "Winner",
    ...(groupName ? ["Group"] : []),
    "Lock",
  ];
  return `<table><thead><tr>${titles.map((title) => `<th>${escapeText(title)}</th>`).join("")}</tr></thead><tbody>${rows.join("")}</tbody></table>`;
}
