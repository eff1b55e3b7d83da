// What painting means: votes on the first page, districts on the others. Each brush changes `editor.work`.

import { button } from "../page/edits.js";
import { faultsOf } from "./districts.js";
import { partyIcon } from "./drawing.js";

const pressed = (on) => `aria-pressed="${on}"`;

export class VoterBrush {
  help = "Arrow keys move. Space paints. A, B or a digit sets the cell, and Delete makes it blank.";

  constructor(editor) {
    this.editor = editor;
  }

  read(board) {
    return { values: board.cells, columns: board.columns, most: board.most };
  }

  board() {
    const { data, work } = this.editor;
    if (this.most !== work.most) this.value = this.most = work.most;
    return {
      ...data,
      cells: work.values,
      columns: work.columns,
      rows: work.values.length / work.columns,
      most: work.most,
    };
  }

  tools(colours) {
    const { most, value } = this;
    const choice = (votes, content, more = "") =>
      button(`use:${votes}`, content, `${pressed(value === votes)} ${more}`);
    let between = "";
    if (most > 6) {
      between = `<input type="number" min="0" max="${most}" value="${value ?? ""}" aria-label="Votes for A to paint">`;
    } else
      for (let votes = most - 1; votes > 0; votes--) between += choice(votes, votes, `aria-label="${votes} for A"`);
    const name = (party) => `${partyIcon(party, colours)}${most > 1 ? "All " : ""}${"AB"[party]}`;
    return [
      choice(most, name(0)) + between + choice(0, name(1)) + choice(null, "Blank", 'title="A lake: in no district"'),
      button("swap", "Swap", 'title="Swap the parties"') + button("clear", "Clear", 'title="Give every cell to B"'),
    ];
  }

  act(action, argument) {
    const { work } = this.editor;
    if (action === "use")
      this.value = argument === "null" ? null : Math.min(Math.max(Math.round(+argument) || 0, 0), this.most);
    if (action === "swap") work.values = work.values.map((votes) => (votes === null ? null : this.most - votes));
    if (action === "clear") work.values = work.values.map(() => 0);
  }

  begin() {}

  paint(cell) {
    this.editor.work.values[cell] = this.value;
  }

  // A click that would change nothing flips the cell, so that one brush is enough.
  click(cell, before) {
    const { values } = this.editor.work;
    if (before === this.value && (before === 0 || before === this.most)) values[cell] = this.most - before;
  }

  key(key, cell) {
    const digit = /^\d$/.test(key) && +key <= this.most ? +key : undefined;
    const value = { a: this.most, b: 0, delete: null, backspace: null }[key];
    if (digit === undefined && value === undefined) return false;
    this.editor.work.values[cell] = digit ?? value;
    return true;
  }

  say(cell) {
    const votes = this.editor.work.values[cell];
    return votes === null ? "blank" : `${votes} for A, ${this.most - votes} for B`;
  }

  status() {
    return [];
  }
}

export class DistrictBrush {
  help = "Arrow keys move. Space adds the cell to the district, and Delete takes it out. N and P choose the district.";
  current = 1;
  erasing = false;

  constructor(editor) {
    this.editor = editor;
  }

  read(board) {
    return { values: board.plan, columns: board.columns, most: board.most };
  }

  board() {
    return { ...this.editor.data, plan: this.editor.work.values, current: this.current };
  }

  get count() {
    const { cells, size } = this.editor.data;
    return cells.filter((votes) => votes !== null).length / size;
  }

  sizeOf(number) {
    return this.editor.work.values.filter((label) => label === number).length;
  }

  // Move on to a district that has room: a started one before an empty one.
  settle() {
    const sizes = Array.from({ length: this.count + 1 }, () => 0);
    for (const label of this.editor.work.values) sizes[label]++;
    const started = sizes.findIndex((size, number) => number && size && size < this.editor.data.size);
    const empty = sizes.findIndex((size, number) => number && !size);
    this.current = [started, empty, Math.min(this.current, this.count)].find((number) => number > 0);
  }

  tools() {
    const name = `District ${this.current}: ${this.sizeOf(this.current)} of ${this.editor.data.size}`;
    return [
      button("step:-1", "‹", 'aria-label="Previous district"') +
        button("draw", name, pressed(!this.erasing)) +
        button("step:1", "›", 'aria-label="Next district"') +
        button("erase", "Erase", pressed(this.erasing)),
      button("clear", "Clear", 'title="Remove every district"'),
    ];
  }

  act(action, argument) {
    const { work } = this.editor;
    this.erasing = action === "erase" && !this.erasing;
    if (action === "step") this.current = ((this.current - 1 + this.count + +argument) % this.count) + 1;
    if (action === "clear") [work.values, this.current] = [work.values.map(() => 0), 1];
  }

  // A stroke takes cells from other districts only if it starts on one, and never its own back again.
  begin(cell) {
    const label = this.editor.work.values[cell];
    this.takes = Boolean(label) && label !== this.current;
    this.painted = new Set();
  }

  paint(cell) {
    const { data, work } = this.editor;
    const label = work.values[cell];
    if (data.cells[cell] === null) return;
    if (this.erasing) return this.remove(cell);
    if (label === this.current || (label && (!this.takes || this.painted.has(label)))) return;
    work.values[cell] = this.current;
    this.painted.add(this.current);
    if (this.sizeOf(this.current) === data.size) this.settle();
  }

  remove(cell) {
    const { values } = this.editor.work;
    this.current = values[cell] || this.current;
    values[cell] = 0;
  }

  click(cell, before) {
    if (before && before === this.editor.work.values[cell]) this.remove(cell);
  }

  key(key, cell) {
    if (key === "n" || key === "p") this.act("step", key === "n" ? 1 : -1);
    else if (key === "delete" || key === "backspace") this.remove(cell);
    else return false;
    return true;
  }

  say(cell) {
    const { data, work } = this.editor;
    if (data.cells[cell] === null) return "blank";
    return `${data.cells[cell]} for A, ${work.values[cell] ? `district ${work.values[cell]}` : "no district"}`;
  }

  status(board, districts) {
    const sound = districts.filter((district) => district.sound);
    const won = (party) => sound.filter((district) => district.winner === party).length;
    const faults = districts.flatMap((district) => faultsOf(board, district));
    const shown = faults.length > 3 ? [...faults.slice(0, 2), `There are ${faults.length - 2} more faults.`] : faults;
    const summary = `${sound.length} of ${this.count} districts finished. A wins ${won(0)}, B wins ${won(1)}.`;
    const drawing = districts.find((district) => district.number === this.current && !district.sound);
    const tally = drawing ? ` District ${drawing.number} so far: A ${drawing.votes[0]}, B ${drawing.votes[1]}.` : "";
    return [[summary + tally, ""], ...shown.map((fault) => [fault, "fault"])];
  }
}
