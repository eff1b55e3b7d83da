// Painting votes on a board. Each of the editor's `work.values` is a cell's votes for A, or null for a blank cell.
// editor.js says what a brush's methods are for.

import { actionButton, tag } from "../common/markup.js";
import { clamp } from "../common/numbers.js";
import { icon } from "../common/svg.js";
import { ERASE_KEYS } from "../page/keys.js";
import { partySymbol } from "./voters.js";

const MOST_VOTES_WITH_BUTTONS = 6; // with more in a cell, one box for a number replaces the row of buttons

// The brush of the editor of voters.
export class VoterBrush {
  help = "Arrow keys move. Space paints. A, B or a digit sets the cell, and Delete makes it blank.";
  most; // the votes in a cell
  value; // what the brush paints

  constructor(editor) {
    this.editor = editor;
  }

  valuesIn(board) {
    return board.cells;
  }

  // Undo may bring back a grid of any shape.
  canRestore() {
    return true;
  }

  // When the votes in a cell change, the brush goes back to giving them all to A.
  adoptWork() {
    const { most } = this.editor.work;
    if (this.most !== most) {
      this.most = most;
      this.value = most;
    }
  }

  board() {
    const { data, work } = this.editor;
    const rows = work.values.length / work.columns;
    return { ...data, cells: work.values, columns: work.columns, rows, most: work.most };
  }

  choiceButton(votes, content, attributes = {}) {
    return actionButton(`use:${votes}`, content, { "aria-pressed": this.value === votes, ...attributes });
  }

  // The ways to choose a cell that the parties share.
  mixedChoices() {
    if (this.most > MOST_VOTES_WITH_BUTTONS) {
      const value = this.value ?? "";
      return tag("input", { type: "number", min: 0, max: this.most, value, "aria-label": "Votes for A to paint" });
    }
    let buttons = "";
    for (let votes = this.most - 1; votes > 0; votes--) {
      buttons += this.choiceButton(votes, votes, { "aria-label": `${votes} for A` });
    }
    return buttons;
  }

  tools(colours) {
    const all = this.most > 1 ? "All " : "";
    const choices = [
      this.choiceButton(this.most, `${icon(partySymbol(0, colours))}${all}A`),
      this.mixedChoices(),
      this.choiceButton(0, `${icon(partySymbol(1, colours))}${all}B`),
      this.choiceButton(null, "Blank", { title: "A lake: in no district" }),
    ];
    const commands = [
      actionButton("swap", "Swap", { title: "Swap the parties" }),
      actionButton("clear", "Clear", { title: "Give every cell to B" }),
    ];
    return { choices, commands };
  }

  act(action, argument) {
    const { work } = this.editor;
    if (action === "use") {
      this.choose(argument);
    } else if (action === "swap") {
      work.values = work.values.map((votes) => (votes === null ? null : this.most - votes));
    } else if (action === "clear") {
      work.values = work.values.map(() => 0);
    }
  }

  // `text` comes from a button, or is whatever was typed in the box.
  choose(text) {
    if (text === "null") {
      this.value = null;
      return;
    }
    const votes = Math.round(Number(text)) || 0;
    this.value = clamp(votes, 0, this.most);
  }

  beginStroke() {}

  paint(cell) {
    this.editor.work.values[cell] = this.value;
  }

  // A click that would change nothing gives the cell to the other party, so that one brush is enough.
  click(cell, before) {
    const wasOneParty = before === 0 || before === this.most;
    if (wasOneParty && before === this.value) {
      this.editor.work.values[cell] = this.most - before;
    }
  }

  pressKey(key, cell) {
    const { values } = this.editor.work;
    if (key === "a") {
      values[cell] = this.most;
    } else if (key === "b") {
      values[cell] = 0;
    } else if (ERASE_KEYS.includes(key)) {
      values[cell] = null;
    } else if (/^\d$/.test(key) && Number(key) <= this.most) {
      values[cell] = Number(key);
    } else {
      return false;
    }
    return true;
  }

  describeCell(cell) {
    const votes = this.editor.work.values[cell];
    return votes === null ? "blank" : `${votes} for A, ${this.most - votes} for B`;
  }

  status() {
    return [];
  }
}
