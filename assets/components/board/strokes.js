// Which cells a pointer passes over. A fast pointer skips cells, so the line between two of its positions is walked.

import { cellAt } from "./grid.js";

const SAMPLES_PER_CELL = 10;
const CELL_CORE_RADIUS = 0.45; // a circle that leaves out the cell's corners

function isInCellCore({ x, y }) {
  return Math.hypot((x % 1) - 0.5, (y % 1) - 0.5) <= CELL_CORE_RADIUS;
}

// The cells on the way from one point to another, in order, and each as often as it was sampled.
// With `skipCorners`, a diagonal stroke leaves out the cells whose corners it only grazes.
export function cellsAlong(board, from, to, { skipCorners }) {
  const right = to.x - from.x;
  const down = to.y - from.y;
  const steps = Math.ceil(SAMPLES_PER_CELL * Math.hypot(right, down));
  const cells = [];
  for (let step = 1; step <= steps; step++) {
    const point = { x: from.x + (right * step) / steps, y: from.y + (down * step) / steps };
    const cell = cellAt(board, point);
    if (cell !== null && (!skipCorners || isInCellCore(point))) {
      cells.push(cell);
    }
  }
  return cells;
}
