// Painting districts on a board. Each of the editor's `work.values` is a cell's district, where 0 is none.
// editor.js says what a brush's methods are for.

import { actionButton } from "../common/markup.js";
import { oneTo, stepAround } from "../common/numbers.js";
import { DISTRICT_STEP_KEYS, ERASE_KEYS } from "../page/keys.js";
import { faultsOf } from "./districts.js";

const MOST_FAULT_LINES = 3;

// If there are too many messages, the last line counts the rest, which are `folded` under it.
function faultLines(messages) {
  const lines = messages.map((text) => ({ text, isFault: true }));
  if (messages.length <= MOST_FAULT_LINES) {
    return lines;
  }
  const shown = lines.slice(0, MOST_FAULT_LINES - 1);
  const folded = messages.slice(shown.length);
  return [...shown, { text: `There are ${folded.length} more faults.`, isFault: true, folded }];
}

// The brush of the editor of a grid's districts.
export class DistrictBrush {
  help = "Arrow keys move. Space adds the cell to the district, and Delete takes it out. N and P choose the district.";
  current = 1; // the district that it paints
  isErasing = false;

  constructor(editor) {
    this.editor = editor;
  }

  get districtCount() {
    const { cells, size } = this.editor.data;
    return cells.filter((votes) => votes !== null).length / size;
  }

  sizeOf(number) {
    return this.editor.work.values.filter((district) => district === number).length;
  }

  valuesIn(board) {
    return board.plan;
  }

  // The grid or its rules may have changed since an earlier plan was painted.
  canRestore(earlier) {
    const { data, work } = this.editor;
    if (earlier.columns !== work.columns || earlier.values.length !== work.values.length) {
      return false;
    }
    const { districtCount } = this;
    const isAllowed = (district, cell) => district <= districtCount && !(district && data.cells[cell] === null);
    return earlier.values.every(isAllowed);
  }

  adoptWork() {
    this.moveToDistrictWithRoom();
  }

  // A started district comes before an empty one.
  moveToDistrictWithRoom() {
    const { data, work } = this.editor;
    const { districtCount } = this;
    const sizes = new Map();
    for (const district of work.values) {
      sizes.set(district, (sizes.get(district) ?? 0) + 1);
    }
    const numbers = oneTo(districtCount);
    const started = numbers.find((number) => sizes.has(number) && sizes.get(number) < data.size);
    const empty = numbers.find((number) => !sizes.has(number));
    this.current = started ?? empty ?? Math.min(this.current, districtCount);
  }

  board() {
    const { data, work } = this.editor;
    return { ...data, plan: work.values, current: this.current };
  }

  tools() {
    const progress = `District ${this.current}: ${this.sizeOf(this.current)} of ${this.editor.data.size}`;
    const choices = [
      actionButton("step:-1", "‹", { "aria-label": "Previous district" }),
      actionButton("draw", progress, { "aria-pressed": !this.isErasing }),
      actionButton("step:1", "›", { "aria-label": "Next district" }),
      actionButton("erase", "Erase", { "aria-pressed": this.isErasing }),
    ];
    const commands = [actionButton("clear", "Clear", { title: "Remove every district" })];
    return { choices, commands };
  }

  act(action, argument) {
    const { work } = this.editor;
    // Erase is a toggle, and every other button turns it off.
    this.isErasing = action === "erase" && !this.isErasing;
    if (action === "step") {
      this.current = stepAround(this.current, Number(argument), this.districtCount);
    } else if (action === "clear") {
      work.values = work.values.map(() => 0);
      this.current = 1;
    }
  }

  // A stroke takes cells from other districts only if it starts on one, and never takes back what it has painted.
  beginStroke(cell) {
    const owner = this.editor.work.values[cell];
    this.takesFromOthers = Boolean(owner) && owner !== this.current;
    this.paintedInStroke = new Set();
  }

  paint(cell) {
    const { data, work } = this.editor;
    if (data.cells[cell] === null) {
      return;
    }
    if (this.isErasing) {
      this.erase(cell);
      return;
    }
    const owner = work.values[cell];
    const mayTake = !owner || (this.takesFromOthers && !this.paintedInStroke.has(owner));
    if (owner === this.current || !mayTake) {
      return;
    }
    work.values[cell] = this.current;
    this.paintedInStroke.add(this.current);
    if (this.sizeOf(this.current) === data.size) {
      this.moveToDistrictWithRoom();
    }
  }

  // The district that loses the cell becomes the current one, as it has room again.
  erase(cell) {
    const { values } = this.editor.work;
    if (values[cell]) {
      this.current = values[cell];
    }
    values[cell] = 0;
  }

  // A click that would change nothing takes the cell out of its district.
  click(cell, before) {
    if (before && before === this.editor.work.values[cell]) {
      this.erase(cell);
    }
  }

  pressKey(key, cell) {
    if (key in DISTRICT_STEP_KEYS) {
      this.act("step", DISTRICT_STEP_KEYS[key]);
    } else if (ERASE_KEYS.includes(key)) {
      this.erase(cell);
    } else {
      return false;
    }
    return true;
  }

  describeCell(cell) {
    const { data, work } = this.editor;
    if (data.cells[cell] === null) {
      return "blank";
    }
    const district = work.values[cell] ? `district ${work.values[cell]}` : "no district";
    return `${data.cells[cell]} for A, ${district}`;
  }

  summary(districts) {
    const finished = districts.filter((district) => district.isFinished);
    const wins = (party) => finished.filter((district) => district.winner === party).length;
    const sentences = [
      `${finished.length} of ${this.districtCount} districts finished.`,
      `A wins ${wins(0)}, B wins ${wins(1)}.`,
    ];
    const current = districts.find((district) => district.number === this.current);
    if (current && !current.isFinished) {
      sentences.push(`District ${current.number} so far: A ${current.votes[0]}, B ${current.votes[1]}.`);
    }
    return sentences.join(" ");
  }

  status(board, districts) {
    const faults = districts.flatMap((district) => faultsOf(board, district));
    const lines = faultLines(faults.map((fault) => fault.message));
    return [{ text: this.summary(districts), isFault: false }, ...lines];
  }
}
