// What goes with any map: votes against seats, a tally at the pointer, and the caption of a saved picture.

import { escapeText } from "./drawing.js";

export function barsOf(bars, colours) {
  const fills = [colours.party[0], colours.neutral, colours.party[1]];
  return (bars ?? [])
    .map(({ title, parts }) => {
      const pieces = parts.map(({ share, text }, i) => {
        const [, name = "", figure] = escapeText(text).match(/^(.* (?=\d+%?$))?(.*)$/s);
        return (
          `<div style="width:${100 * share}%;background:${fills[i]};color:${i === 1 ? colours.ink : colours.paper}">` +
          `${share > 0.06 ? `<span>${name}</span><b>${figure}</b>` : ""}</div>`
        );
      });
      return `<span>${escapeText(title)}</span><div class="bar">${pieces.join("")}</div>`;
    })
    .join("");
}

export const totalsOf = (bars) =>
  (bars ?? []).map(
    ({ title, parts }) =>
      `${title}: ${parts
        .filter((part, i) => part.share || i !== 1)
        .map((part) => part.text)
        .join(", ")}`,
  );

// `at(event)` gives the text for a pointer, and `at()` is called when it has left.
export function followPointer(root, element, at) {
  const tip = root.querySelector(".tip");
  element.onpointermove = element.onpointerdown = (event) => {
    clearTimeout(tip.timer);
    tip.textContent = at(event);
    const box = root.getBoundingClientRect();
    const half = tip.offsetWidth / 2;
    tip.style.left = `${Math.min(Math.max(event.clientX - box.left, half), box.width - half)}px`;
    const y = event.clientY - box.top;
    tip.style.top = `${y > tip.offsetHeight + 14 ? y - 14 : y + tip.offsetHeight + 22}px`;
  };
  element.onpointerleave = (event) => {
    tip.timer = setTimeout(() => (tip.textContent = at()), event.pointerType === "touch" ? 3000 : 0);
  };
}

export function download(href, name) {
  Object.assign(document.createElement("a"), { href, download: name }).click();
}
