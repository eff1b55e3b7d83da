// The bars that set votes against seats under a map.
//
// Python sends each bar as a `title` and three `parts`: party A's, the tied one and party B's. A part has a `share`
// of the bar and a `text`.

import { escapeText, tag } from "./markup.js";

const TIED_PART = 1;
const NARROWEST_CAPTIONED_SHARE = 0.06; // a part that is no wider has no room for its text
// Splits "Democrats 54%" into a name and a figure, so that a narrow part can show the figure alone.
const NAME_AND_FIGURE = /^(?<name>.* (?=\d+%?$))?(?<figure>.*)$/s;

function captionOf({ share, text }) {
  if (!(share > NARROWEST_CAPTIONED_SHARE)) {
    return "";
  }
  const { name = "", figure } = escapeText(text).match(NAME_AND_FIGURE).groups;
  return tag("span", {}, name) + tag("b", {}, figure);
}

function barOf({ title, parts }, colours) {
  const fills = [colours.party[0], colours.neutral, colours.party[1]];
  const pieces = parts.map((part, index) => {
    const textColour = index === TIED_PART ? colours.ink : colours.paper;
    const style = `width:${100 * part.share}%;background:${fills[index]};color:${textColour}`;
    return tag("div", { style }, captionOf(part));
  });
  return tag("span", {}, escapeText(title)) + tag("div", { class: "bar" }, pieces);
}

// The bars as HTML. A map may have none.
export function barsHtml(bars, colours) {
  return (bars ?? []).map((bar) => barOf(bar, colours)).join("");
}

// Each bar as a line of text, such as "Seats: A 3, B 2". Ties are named only if there are some.
export function barsAsText(bars) {
  return (bars ?? []).map(({ title, parts }) => {
    const named = parts.filter((part, index) => index !== TIED_PART || part.share);
    return `${title}: ${named.map((part) => part.text).join(", ")}`;
  });
}
