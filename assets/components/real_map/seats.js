// Every seat of a plan, however small its district: a bar each in order of share, and a table. Both point to the map.

import { escapeText, paletteOf } from "../board/drawing.js";
import { initialsOf, leadOf, resultOf, whole, winnerOf, withHues } from "./colours.js";

const NAMED_BARS = 20; // more have no room for their numbers

function stripOf(districts, names, colours) {
  const leads = districts.map(({ votes }) => leadOf(votes) || 0);
  const [up, down] = [Math.max(0.08, ...leads), Math.max(0.08, ...leads.map((lead) => -lead))];
  const percent = (lead) => `${(100 * lead) / (up + down)}%`;
  return districts
    .map(({ number, name, votes }, i) => {
      const place = leads[i] > 0 ? `bottom:${percent(down)}` : `top:${percent(up)}`;
      const bar = `<b style="${place};height:${percent(Math.abs(leads[i]))};background:${colours.party[winnerOf(votes)] ?? colours.water}"></b>`;
      return (
        `<div data-district="${number}" title="District ${escapeText(`${name}: ${resultOf(votes, names)}`)}">` +
        `<div>${bar}<hr style="top:${percent(up)}"></div>${districts.length <= NAMED_BARS ? escapeText(name) : ""}</div>`
      );
    })
    .join("");
}

function marginText(votes, names) {
  const [winner, points] = [winnerOf(votes), 100 * Math.abs(leadOf(votes))];
  if (winner === null) return resultOf(votes, names);
  return `${initialsOf(names)[winner]} by ${points < 0.1 ? points.toPrecision(1) : points.toFixed(1)}%`;
}

function tableOf(districts, names, colours) {
  const head = ["District", "People", ...names, "Margin"].map((title) => `<th>${escapeText(title)}</th>`).join("");
  const rows = districts.map(
    ({ number, name, people, votes }) =>
      `<tr data-district="${number}"><th><button aria-label="Zoom to district ${escapeText(name)}">${escapeText(name)}</button></th>` +
      [people, ...votes].map((value) => `<td>${whole(value)}</td>`).join("") +
      `<td style="color:${colours.party[winnerOf(votes)] ?? "inherit"}">${escapeText(marginText(votes, names))}</td></tr>`,
  );
  return `<table><thead><tr>${head}</tr></thead><tbody>${rows.join("")}</tbody></table>`;
}

function link(root) {
  const tell = (target, chosen) => {
    const number = +target?.closest("[data-district]")?.dataset.district || undefined;
    dispatchEvent(
      new CustomEvent("gerry-district", { detail: { map: root.map, number, chosen: chosen && Boolean(number) } }),
    );
  };
  for (const name of ["pointerover", "focusin", "click"])
    root.addEventListener(name, ({ target }) => tell(target, name === "click"));
  root.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || tell());
  const light = ({ detail }) => {
    if (!root.isConnected) removeEventListener("gerry-district", light);
    if (detail.map !== root.map) return;
    for (const each of root.querySelectorAll("[data-district]"))
      each.classList.toggle("lit", +each.dataset.district === detail.number);
  };
  addEventListener("gerry-district", light);
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".board");
  const colours = withHues(paletteOf(root), data.hues);
  const signature = JSON.stringify([data, colours.paper]);
  if (!root.map) link(root);
  if (root.signature === signature) return;
  Object.assign(root, { signature, map: data.map });
  const districts = data.rows.map(([number, name, people, ...votes]) => ({ number, name, people, votes }));
  const ordered = districts.toSorted((a, b) => (leadOf(b.votes) || 0) - (leadOf(a.votes) || 0));
  const [caption, strip, table] = root.children;
  caption.textContent = `Each seat's margin: up for ${data.names[0]}, down for ${data.names[1]}.`;
  strip.innerHTML = stripOf(ordered, data.names, colours);
  strip.setAttribute(
    "aria-label",
    ordered.map(({ name, votes }) => `District ${name}: ${resultOf(votes, data.names)}`).join(". "),
  );
  table.hidden = !data.table;
  table.innerHTML = data.table ? tableOf(ordered, data.names, colours) : "";
}
