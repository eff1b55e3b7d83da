// What the browser needs to know about districts to draw them as they are painted.
// It only shows them: whether a finished map is valid is decided in Python.
// A cell is one number, row * columns + column; `cells` and `plan` are flat arrays.

const SIDES = [
  [0, 1],
  [1, 0],
  [0, -1],
  [-1, 0],
];
const CORNERS = [
  [1, 1],
  [1, -1],
  [-1, 1],
  [-1, -1],
];
const STEPS = { rook: SIDES, queen: [...SIDES, ...CORNERS], diagonal: CORNERS };

export function placeOf(board, cell) {
  return [Math.floor(cell / board.columns), cell % board.columns];
}

export function nameOf(board, cell) {
  const [row, column] = placeOf(board, cell);
  return `row ${row + 1}, column ${column + 1}`;
}

// The neighbours of a cell, each with the step that leads there and whether it wraps around.
export function linksOf(board, cell) {
  const [row, column] = placeOf(board, cell);
  const links = [];
  for (const [down, right] of STEPS[board.adjacency]) {
    const r = (row + down + board.rows) % board.rows;
    const c = (column + right + board.columns) % board.columns;
    const wraps = r !== row + down || c !== column + right;
    const to = r * board.columns + c;
    if ((board.periodic || !wraps) && to !== cell && board.cells[to] !== null) links.push({ to, down, right, wraps });
  }
  return links;
}

// The connected pieces of a set of cells, the largest first.
export function piecesOf(board, cells, follows = () => true) {
  const left = new Set(cells);
  const pieces = [];
  for (const start of cells) {
    if (!left.delete(start)) continue;
    const piece = [start];
    for (const cell of piece) {
      for (const link of linksOf(board, cell)) if (follows(link) && left.delete(link.to)) piece.push(link.to);
    }
    pieces.push(piece);
  }
  return pieces.sort((a, b) => b.length - a.length);
}

// Party 0 is A and party 1 is B. `winner` is null for a tie that nobody wins.
export function districtsOf(board) {
  const members = new Map();
  board.plan?.forEach((number, cell) => {
    if (!number || board.cells[cell] === null) return;
    if (!members.has(number)) members.set(number, []);
    members.get(number).push(cell);
  });
  return [...members]
    .sort((a, b) => a[0] - b[0])
    .map(([number, cells]) => {
      const total = cells.length * board.most;
      const a = cells.reduce((sum, cell) => sum + board.cells[cell], 0);
      const votes = [a, total - a];
      const strays = piecesOf(board, cells).slice(1).flat();
      const sound = cells.length === board.size && !strays.length;
      const tie = board.ties === "favoured" ? board.party : null;
      const winner = 2 * a === total ? tie : Number(2 * a < total);
      const [theirs, ours] = [votes[board.victim], total - votes[board.victim]];
      let tactic = null;
      if (sound && Number.isInteger(board.victim) && total > 2) {
        if (theirs >= 0.7 * total) tactic = "packed";
        if (winner === 1 - board.victim && (ours <= 0.6 * total || ours - theirs <= 1)) tactic = "cracked";
      }
      return { number, cells, votes, strays, sound, winner, tactic };
    });
}

export function faultsOf(board, district) {
  const { number, cells, strays } = district;
  const faults = [];
  if (cells.length !== board.size && !(number === board.current && cells.length < board.size)) {
    const kind = cells.length < board.size ? "small" : "big";
    faults.push(`${board.unit} ${number} is too ${kind}: it has ${cells.length} of ${board.size} cells.`);
  }
  if (strays.length) faults.push(`${board.unit} ${number} is in pieces: ${nameOf(board, strays[0])} is cut off.`);
  return faults;
}

export function describe(board, district) {
  const { number, votes, sound, winner, tactic } = district;
  const [first, second] = board.names;
  const lines = [`${board.unit} ${number}`, `${first}: ${votes[0]}, ${second}: ${votes[1]}`];
  if (sound) lines.push(winner === null ? "A tie, which nobody wins." : `Goes to ${board.names[winner]}.`);
  const other = board.names[board.victim];
  if (tactic === "packed") lines.push(`Packed: ${other} wins with many votes to spare.`);
  if (tactic === "cracked") lines.push(`Cracked: ${other} falls just short.`);
  return [...lines, ...faultsOf(board, district)].join("\n");
}
