// Lets Python's tests ask the scripts: `node answers.js QUESTION` reads a list of cases, and writes their answers.

import { json } from "node:stream/consumers";
import { districtsOf, faultsOf } from "../../assets/components/board/districts.js";
import { flatten, positionOf } from "../../assets/components/board/grid.js";
import { MEASURES } from "../../assets/components/real_map/constraints.js";
import { balanceText, standingOf } from "../../assets/components/real_map/sketch.js";

const QUESTIONS = {
  measureKeys() {
    return Object.keys(MEASURES);
  },

  gridDistricts(data) {
    const board = flatten(data);
    return districtsOf(board).map((district) => ({
      number: district.number,
      faults: faultsOf(board, district).map((fault) => fault.kind),
      strays: district.strays.map((cell) => positionOf(board, cell)),
    }));
  },

  mapStanding({ plan, table, extras, constraints }) {
    return standingOf(plan, { ...table, ...extras }, { constraints });
  },

  balance({ people, range }) {
    return balanceText(people, range);
  },
};

const answer = QUESTIONS[process.argv[2]];
const cases = await json(process.stdin);
console.log(JSON.stringify(cases.map((each) => answer(each))));
