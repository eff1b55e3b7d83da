// The component that shows every seat of a plan, however small its district: a bar each in order of lead, and perhaps
// a table. Pointing at either highlights the district on its map, and a click zooms to it.

import { escapeText, tag, titledTable } from "../common/markup.js";
import { formatWhole } from "../common/numbers.js";
import { paletteOf } from "../common/palette.js";
import { withHues } from "./colours.js";
import { DISTRICT_POINTED_AT, announceDistrict, listenWhileShown } from "./events.js";
import { leadOf, marginText, resultText, winnerOf } from "./results.js";

const MOST_NAMED_BARS = 20; // more have no room for their names
const LEAST_LEAD_EACH_WAY = 0.08; // keeps the line of a tie off the strip's edge, when one party wins every seat

// Python sends each seat as a list.
function seatOf([number, name, people, forA, forB]) {
  const votes = [forA, forB];
  const lead = leadOf(votes) || 0; // where nobody voted
  return { number, name, people, votes, lead, winner: winnerOf(votes) };
}

function seatText({ name, votes }, names) {
  return `District ${name}: ${resultText(votes, names)}`;
}

// Party A's bars rise from the line of a tie, and party B's hang from it.
function stripHtml(seats, names, colours) {
  const roomAbove = Math.max(LEAST_LEAD_EACH_WAY, ...seats.map((seat) => seat.lead));
  const roomBelow = Math.max(LEAST_LEAD_EACH_WAY, ...seats.map((seat) => -seat.lead));
  const asHeight = (lead) => `${(100 * lead) / (roomAbove + roomBelow)}%`;
  const tieLine = tag("hr", { style: `top:${asHeight(roomAbove)}` });

  const columns = seats.map((seat) => {
    const anchor = seat.lead > 0 ? `bottom:${asHeight(roomBelow)}` : `top:${asHeight(roomAbove)}`;
    const colour = seat.winner === null ? colours.water : colours.party[seat.winner];
    const bar = tag("b", { style: `${anchor};height:${asHeight(Math.abs(seat.lead))};background:${colour}` }, "");
    const caption = seats.length <= MOST_NAMED_BARS ? escapeText(seat.name) : "";
    const attributes = { "data-district": seat.number, title: seatText(seat, names) };
    return tag("div", attributes, [tag("div", {}, [bar, tieLine]), caption]);
  });
  return columns.join("");
}

function seatRow({ number, name, people, votes, winner }, names, colours) {
  const button = tag("button", { "aria-label": `Zoom to district ${name}` }, escapeText(name));
  const figures = [people, ...votes].map((figure) => tag("td", {}, formatWhole(figure)));
  const colour = winner === null ? "inherit" : colours.party[winner];
  const margin = tag("td", { style: `color:${colour}` }, escapeText(marginText(votes, names)));
  return tag("tr", { "data-district": number }, [tag("th", {}, button), ...figures, margin]);
}

function seatTableHtml(seats, names, colours) {
  const rows = seats.map((seat) => seatRow(seat, names, colours));
  return titledTable(["District", "People", ...names, "Margin"], rows);
}

class SeatList {
  constructor(root) {
    this.root = root;
    root.addEventListener("pointerover", (event) => this.announce(event.target, { isClick: false }));
    root.addEventListener("focusin", (event) => this.announce(event.target, { isClick: false }));
    root.addEventListener("click", (event) => this.announce(event.target, { isClick: true }));
    root.addEventListener("pointerleave", (event) => {
      // A finger leaves as soon as it lifts, and its district should stay highlighted.
      if (event.pointerType !== "touch") {
        announceDistrict({ map: this.mapKey, number: undefined });
      }
    });
    listenWhileShown(root, DISTRICT_POINTED_AT, (event) => this.highlight(event.detail));
  }

  announce(target, { isClick }) {
    const seat = target.closest("[data-district]");
    const number = seat ? Number(seat.dataset.district) : undefined;
    announceDistrict({ map: this.mapKey, number, chosen: isClick && seat !== null });
  }

  highlight({ map, number }) {
    if (map !== this.mapKey) {
      return;
    }
    for (const seat of this.root.querySelectorAll("[data-district]")) {
      seat.classList.toggle("lit", Number(seat.dataset.district) === number);
    }
  }

  update(data) {
    const { root } = this;
    const colours = withHues(paletteOf(root), data.hues);
    // Most reruns change nothing here.
    const signature = JSON.stringify([data, colours.paper]);
    if (signature === this.signature) {
      return;
    }
    this.signature = signature;
    this.mapKey = data.map;

    const { names } = data;
    const seats = data.rows.map(seatOf).sort((one, other) => other.lead - one.lead);
    root.querySelector(".caption").textContent = `Each seat's margin: up for ${names[0]}, down for ${names[1]}.`;
    const strip = root.querySelector(".strip");
    strip.innerHTML = stripHtml(seats, names, colours);
    strip.setAttribute("aria-label", seats.map((seat) => seatText(seat, names)).join(". "));
    const table = root.querySelector(".districts");
    table.hidden = !data.table;
    table.innerHTML = data.table ? seatTableHtml(seats, names, colours) : "";
  }
}

// Streamlit calls this at each rerun, with the data from `seats` in real_map.py.
export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".board");
  root.seatList ??= new SeatList(root);
  root.seatList.update(data);
}
