// How large a board is drawn. Lengths in the files that draw a board are in cells, and were chosen by eye.

// The largest grid that needs no help to be read: beyond it lines get bolder, labels larger, and zoom is offered.
const ROOMY_COLUMNS = 14;
const ROOMY_ASPECT = 1.4; // its width over its height

const PLAIN_MARGIN = 0.08; // room for a district's outline
const WRAPPING_MARGIN = 0.45; // room for the links that leave a periodic board

// How many times smaller the cells are than on that grid.
export function crowding(board) {
  return Math.max(board.columns, ROOMY_ASPECT * board.rows) / ROOMY_COLUMNS;
}

// The `width` and `height` of the whole picture, with its `margin` on each side.
export function extentOf(board) {
  const showsWrapping = board.periodic && (board.plan || board.arrows);
  const margin = showsWrapping ? WRAPPING_MARGIN : PLAIN_MARGIN;
  return { margin, width: board.columns + 2 * margin, height: board.rows + 2 * margin };
}
