// A board's cells: where they are, and which are neighbours.
//
// A `board` is a grid with its rules, as Python sends it and `flatten` reshapes it:
// - A cell is one number, row * columns + column. `cells` and `plan` are flat lists by that number.
// - `cells` holds party A's votes, out of the `most` that a cell has, or null for a blank cell.
// - `plan`, if there is one, holds each cell's district, where 0 is none. A district has `size` cells.
// A `point` is `x` and `y`, measured in cells from the top left corner.

const ACROSS_SIDES = [
  { down: 0, right: 1 },
  { down: 1, right: 0 },
  { down: 0, right: -1 },
  { down: -1, right: 0 },
];
const ACROSS_CORNERS = [
  { down: 1, right: 1 },
  { down: 1, right: -1 },
  { down: -1, right: 1 },
  { down: -1, right: -1 },
];
const STEPS_BY_ADJACENCY = {
  rook: ACROSS_SIDES,
  queen: [...ACROSS_SIDES, ...ACROSS_CORNERS],
  diagonal: ACROSS_CORNERS,
};

// The board in Python's data, whose tables are lists of rows.
export function flatten(data) {
  return {
    ...data,
    rows: data.cells.length,
    columns: data.cells[0].length,
    cells: data.cells.flat(),
    plan: data.plan?.flat(),
  };
}

// A flat list as a list of rows, for Python.
export function inRows(values, columns) {
  const rows = [];
  for (let start = 0; start < values.length; start += columns) {
    rows.push(values.slice(start, start + columns));
  }
  return rows;
}

// A cell's row and column, from 0.
export function positionOf(board, cell) {
  return { row: Math.floor(cell / board.columns), column: cell % board.columns };
}

// A cell as users count it, from 1: "row 2, column 5".
export function cellName(board, cell) {
  const { row, column } = positionOf(board, cell);
  return `row ${row + 1}, column ${column + 1}`;
}

// The point in the middle of a cell.
export function centreOf(board, cell) {
  const { row, column } = positionOf(board, cell);
  return { x: column + 0.5, y: row + 0.5 };
}

// The cell in which a point lies, or null if it is off the board.
export function cellAt(board, { x, y }) {
  const isOnBoard = x >= 0 && y >= 0 && x < board.columns && y < board.rows;
  return isOnBoard ? Math.floor(y) * board.columns + Math.floor(x) : null;
}

// A cell's links. Each leads `to` a neighbour by a step `down` and `right`, and perhaps `wraps` round the board's edge.
export function linksOf(board, cell) {
  const { row, column } = positionOf(board, cell);
  const links = [];
  for (const { down, right } of STEPS_BY_ADJACENCY[board.adjacency]) {
    const toRow = (row + down + board.rows) % board.rows;
    const toColumn = (column + right + board.columns) % board.columns;
    const to = toRow * board.columns + toColumn;
    const wraps = toRow !== row + down || toColumn !== column + right;
    const isAllowed = board.periodic || !wraps;
    // On a board of one row or one column, a step can wrap round to the cell itself.
    if (isAllowed && to !== cell && board.cells[to] !== null) {
      links.push({ to, down, right, wraps });
    }
  }
  return links;
}

// Whether a link joins cells that share only a corner.
export function crossesCorner(link) {
  return link.down !== 0 && link.right !== 0;
}

// The connected pieces of a list of cells, the largest first. Only the links that pass `follows` connect.
export function piecesOf(board, cells, follows = () => true) {
  const unreached = new Set(cells);
  const pieces = [];
  for (const start of cells) {
    if (!unreached.has(start)) {
      continue;
    }
    unreached.delete(start);
    const piece = [start];
    // A breadth-first search: the loop also visits the cells that it adds.
    for (const cell of piece) {
      for (const link of linksOf(board, cell)) {
        if (unreached.has(link.to) && follows(link)) {
          unreached.delete(link.to);
          piece.push(link.to);
        }
      }
    }
    pieces.push(piece);
  }
  return pieces.sort((one, other) => other.length - one.length);
}
