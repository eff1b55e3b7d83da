// What a board's symbols mean. An entry has a `symbol` one unit wide, a `name`, and perhaps a `detail` to follow it.

import { escapeText, tag } from "../common/markup.js";
import { circle, filled, icon, square, stroked, textAt } from "../common/svg.js";
import { partySymbol } from "./voters.js";

const SWATCH = square(0, 0, 0.45);
const SWATCH_LINE_WIDTH = 0.07;
const SWATCH_STRIPES = "M-.45,0L0,-.45M-.45,.45L.45,-.45M0,.45L.45,0";
const SWATCH_DOT = { offset: 0.2, radius: 0.08 };
const VOTER_RING_SYMBOL = { radius: 0.36, width: 0.2 };
const DOTTED_RING_SYMBOL = { radius: 0.4, width: 0.11, dashes: ".01 .22" };
const STUB_SYMBOL = { radius: 0.48, textSize: 0.7 };

function partyEntries(board, colours) {
  if (board.most === 1) {
    return board.names.map((name, party) => ({ symbol: partySymbol(party, colours), name }));
  }
  const { radius, width } = VOTER_RING_SYMBOL;
  const ring = (party) => stroked(circle(0, 0, radius), colours.party[party], width);
  return [
    { symbol: ring(0), name: `${board.names[0]} (the number)` },
    { symbol: ring(1), name: board.names[1] },
  ];
}

function packedEntry(victim, colours) {
  const symbol = stroked(SWATCH + SWATCH_STRIPES, colours.ink, SWATCH_LINE_WIDTH);
  return { symbol, name: `${victim} packed`, detail: ": wins too big" };
}

function crackedEntry(victim, colours) {
  const offsets = [-SWATCH_DOT.offset, SWATCH_DOT.offset];
  let dots = "";
  for (const x of offsets) {
    for (const y of offsets) {
      dots += circle(x, y, SWATCH_DOT.radius);
    }
  }
  const symbol = stroked(SWATCH, colours.ink, SWATCH_LINE_WIDTH) + filled(dots, colours.ink);
  return { symbol, name: `${victim} cracked`, detail: ": just loses" };
}

function dottedRingEntry(board, colours) {
  const { radius, width, dashes } = DOTTED_RING_SYMBOL;
  const symbol = stroked(circle(0, 0, radius), colours.ink, width, { "stroke-dasharray": dashes });
  if (board.ringName) {
    return { symbol, name: board.ringName };
  }
  return { symbol, name: "enclave", detail: ": no like neighbour" };
}

function stubEntry(colours) {
  const disc = filled(circle(0, 0, STUB_SYMBOL.radius), colours.ink);
  const number = textAt(0, 0, "#", { size: STUB_SYMBOL.textSize, colour: colours.paper, anchor: "middle" });
  return { symbol: disc + number, name: "joins across the edge" };
}

// An entry for each symbol that this board shows.
export function boardLegend(board, districts, colours) {
  const entries = partyEntries(board, colours);
  const tactics = new Set(districts.map((district) => district.tactic));
  const victim = board.names[board.victim];
  if (tactics.has("packed")) {
    entries.push(packedEntry(victim, colours));
  }
  if (tactics.has("cracked")) {
    entries.push(crackedEntry(victim, colours));
  }
  if (board.rings?.length) {
    entries.push(dottedRingEntry(board, colours));
  }
  if (board.periodic && districts.length > 0) {
    entries.push(stubEntry(colours));
  }
  return entries;
}

// The entries as HTML. The style sheet hides their details where there is little room.
export function boardLegendHtml(entries) {
  const items = entries.map(({ symbol, name, detail = "" }) => {
    const words = tag("div", {}, [escapeText(name), tag("i", {}, detail)]);
    return tag("span", {}, [icon(symbol), words]);
  });
  return items.join("");
}
