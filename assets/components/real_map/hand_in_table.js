// The table of hand-ins, with a button in each row that opens it. Its styles build on page.css.

import { escapeText, tag, titledTable } from "../common/markup.js";
import { guard } from "../page/navigation_guard.js";

// A cell is its main text, and a smaller one to go below it.
function handInCellContent([text, detail]) {
  return escapeText(text) + tag("small", {}, escapeText(detail));
}

function handInRowHtml({ id, isOpen, cells }, titles) {
  const [nameCell, ...otherCells] = cells;
  const label = isOpen ? "On show" : "Open";
  const attributes = { type: "button", value: id, "aria-label": `${label}: ${nameCell.join(", ")}` };
  const button = tag("button", attributes, label);
  const heading = tag("th", { scope: "row" }, [button, handInCellContent(nameCell)]);
  // On a narrow screen page.css stacks the cells, and labels each with its data-column.
  const others = otherCells.map((cell, index) =>
    tag("td", { "data-column": titles[index + 1] }, handInCellContent(cell)),
  );
  return tag("tr", { "aria-current": isOpen }, [heading, ...others]);
}

export function handInTableHtml({ titles, rows }) {
  const rowsHtml = rows.map((row) => handInRowHtml(row, titles));
  return tag("div", { class: "gerry-table gerry-hand-ins" }, titledTable(titles, rowsHtml));
}

export default function ({ data, parentElement, setTriggerValue }) {
  const holder = parentElement.querySelector("div");
  const html = handInTableHtml(data);
  // Writing it again at every rerun would take the keyboard's focus, and the button from under a click.
  if (holder.writtenHtml !== html) {
    holder.writtenHtml = html;
    holder.innerHTML = html;
  }
  holder.onclick = (event) => {
    const button = event.target.closest("button");
    if (button) {
      guard.send(setTriggerValue, "open", button.value);
      document.querySelector(".st-key-map-title").scrollIntoView();
    }
  };
}
