// Small boards and maps for the tests.

import "./fake_browser.js";
import { flatten } from "../../assets/components/board/grid.js";
import { prepareShapes } from "../../assets/components/real_map/geography.js";

export const SIDE = 100; // of a unit of `squareMap`

// "10 1." is two rows of two cells, of which the last is blank.
function digitRows(text) {
  const valueOf = (character) => (character === "." ? null : Number(character));
  return text.split(" ").map((row) => Array.from(row, valueOf));
}

// A board with these `votes` and perhaps a `plan`, both written as rows of digits.
export function boardOf({ votes, plan, ...rules }) {
  const defaults = { most: 1, size: 2, adjacency: "rook", ties: "nobody", names: ["A", "B"], unit: "District" };
  return flatten({ ...defaults, ...rules, cells: digitRows(votes), plan: plan && digitRows(plan) });
}

// A real map of squares, numbered in reading order, as Python would send it. Each has 10 people, who vote 6 to 4.
export function squareMap(rows, columns) {
  const shapes = { width: columns * SIDE, height: rows * SIDE, rings: [], points: [], borders: [], bridges: [] };
  const edges = [];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const unit = row * columns + column;
      const x = column * SIDE;
      const y = row * SIDE;
      shapes.rings.push([[x, y, SIDE, 0, 0, SIDE, -SIDE, 0]]);
      shapes.points.push([x + SIDE / 2, y + SIDE / 2]);

      const toRight = column + 1 < columns ? unit + 1 : -1;
      const below = row + 1 < rows ? unit + columns : -1;
      shapes.borders.push([unit, toRight, [x + SIDE, y, 0, SIDE]], [unit, below, [x, y + SIDE, SIDE, 0]]);
      if (column === 0) {
        shapes.borders.push([unit, -1, [x, y, 0, SIDE]]);
      }
      if (row === 0) {
        shapes.borders.push([unit, -1, [x, y, SIDE, 0]]);
      }
      for (const neighbour of [toRight, below].filter((other) => other >= 0)) {
        edges.push(unit, neighbour);
      }
    }
  }
  prepareShapes(shapes);
  const each = (value) => shapes.rings.map(() => value);
  return { shapes, edges, table: { people: each(10), votes: [each(6), each(4)], counties: null } };
}

// Stands for a canvas on a `squareMap`, where a point in a unit's box is in the unit.
export const squaresContext = { resetTransform() {}, isPointInPath: () => true };
