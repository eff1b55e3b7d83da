// A real map's geometry, brush, colours and words. test_agreement.py compares its faults and measures with Python's.

import assert from "node:assert/strict";
import { test } from "node:test";
import { SIDE, squareMap, squaresContext } from "./samples.js";
import { PALETTES } from "../../assets/components/common/palette.js";
import { assignUnits, unitsAlong, wholeCounties } from "../../assets/components/real_map/brush.js";
import { leadShade, tintDistricts, withHues } from "../../assets/components/real_map/colours.js";
import { districtTableHtml } from "../../assets/components/real_map/district_table.js";
import {
  borderAround,
  bordersBetween,
  boxAround,
  frameOf,
  unitAt,
} from "../../assets/components/real_map/geography.js";
import { statusHtml } from "../../assets/components/real_map/panel.js";
import { unpackPlan } from "../../assets/components/real_map/payloads.js";
import { initialsOf, marginText, resultText } from "../../assets/components/real_map/results.js";
import { balanceText, standingOf } from "../../assets/components/real_map/sketch.js";
import { tallyDistricts } from "../../assets/components/real_map/tally.js";

const NAMES = ["Democrats", "Republicans"];
const COLOURS = withHues(PALETTES.light, ["blue", "red"]);

// What the editor writes beside a row of four units, in two counties.
function panelOf(plan, { constraints = [], group } = {}) {
  const { shapes, table, edges } = squareMap(1, 4);
  const scene = { table, names: NAMES, colours: COLOURS, districts: tallyDistricts(shapes, table, plan) };
  const standing = standingOf(plan, { ...table, edges, counties: [0, 0, 1, 1] }, { constraints, group });
  const options = { rules: { count: 2, range: [18.5, 21.5] }, group, current: 1, locked: [] };
  return { status: statusHtml(scene, standing, options), table: districtTableHtml(scene, standing, options) };
}

test("a plan is unpacked from one or two bytes to a unit", () => {
  assert.deepEqual(unpackPlan("1AQIA"), [1, 2, 0]);
  assert.deepEqual(unpackPlan("2AQAAAQ=="), [1, 256]);
});

test("units have boxes and neighbours, and are found by a point", () => {
  const { shapes } = squareMap(2, 3);
  const lowerRight = boxAround(shapes, (unit) => unit >= 4);
  assert.deepEqual(lowerRight, { left: SIDE, top: SIDE, right: 3 * SIDE, bottom: 2 * SIDE });
  assert.deepEqual(shapes.neighbours[1], [0, 2, 4]);
  assert.equal(unitAt(shapes, squaresContext, { x: 250, y: 150 }), 5);
  assert.equal(unitAt(shapes, squaresContext, { x: 350, y: 150 }), -1);
});

test("empty land is cropped only if it takes much room", () => {
  const { shapes, table } = squareMap(1, 10);
  table.people[0] = 0;
  assert.deepEqual(frameOf(shapes, table), { left: 0, top: 0, width: 10 * SIDE, height: SIDE });
  table.people[1] = 0;
  assert.deepEqual(frameOf(shapes, table), { left: 2 * SIDE, top: 0, width: 8 * SIDE, height: SIDE });
});

test("borders run between districts, and only a district's own outline follows the map's edge", () => {
  const { shapes } = squareMap(1, 3);
  const plan = [1, 1, 2];
  assert.equal(JSON.stringify(bordersBetween(shapes, plan).lines), "[[[200,0],[200,100]]]");
  assert.equal(borderAround(shapes, plan, 1).lines.length, 6);
});

test("a district is tallied, and labelled in its middle unless nobody lives there", () => {
  const { shapes, table } = squareMap(3, 4);
  const plan = [1, 1, 1, 2, 1, 1, 1, 0, 1, 1, 1, 0];
  table.people[3] = 0;
  const districts = tallyDistricts(shapes, table, plan);
  const { people, votes, labelSpot, neighbours } = districts.get(1);
  assert.deepEqual([...districts.keys()], [1, 2]);
  assert.deepEqual({ people, votes }, { people: 90, votes: [54, 36] });
  assert.deepEqual([labelSpot.x, labelSpot.y], shapes.points[5]);
  assert.ok(neighbours.has(2));
  assert.equal(districts.get(2).labelSpot, null);
});

test("the brush takes the units that it crosses, and those with a corner in its reach", () => {
  const { shapes } = squareMap(3, 3);
  const centre = { x: 150, y: 150 };
  const brushed = (from, to, radius) => unitsAlong(shapes, squaresContext, { from, to }, radius);
  assert.deepEqual(brushed(centre, centre, 0), [4]);
  assert.deepEqual(brushed({ x: 10, y: 150 }, { x: 290, y: 150 }, 10), [3, 4, 5]);
  assert.deepEqual(brushed({ x: 110, y: 110 }, { x: 110, y: 110 }, 20), [0, 1, 3, 4]);
  assert.deepEqual(brushed({ x: 50, y: 60 }, { x: 250, y: 260 }, 0), [0, 3, 4, 7, 8]);
});

test("the tool for counties takes each whole", () => {
  assert.deepEqual(wholeCounties([2], [0, 1, 0, 1]), [0, 2]);
});

test("a locked district neither gains nor loses units", () => {
  const work = { values: [0, 1, 2, 3], locked: [2] };
  assert.deepEqual(assignUnits(work, [0, 1, 2, 3], 2), []);
  assert.deepEqual(assignUnits(work, [0, 1, 2, 3], 1), [0, 3]);
  assert.deepEqual(work.values, [1, 1, 2, 1]);
});

test("neighbours that one party wins get different tints of its colour", () => {
  const { shapes, table } = squareMap(5, 5);
  const plan = shapes.rings.map((_, unit) => unit + 1);
  const districts = tallyDistricts(shapes, table, plan);
  tintDistricts(districts, COLOURS);
  for (const { fill, neighbours } of districts.values()) {
    assert.ok(COLOURS.tints[0].includes(fill));
    assert.ok([...neighbours].every((number) => districts.get(number)?.fill !== fill));
  }
});

test("a shade deepens with the lead up to a full one, and no votes are grey", () => {
  const shade = (lead) => leadShade(COLOURS, lead);
  assert.equal(new Set([0, 0.001, -0.001, 0.3, 0.5].map(shade)).size, 5);
  assert.equal(shade(0.9), shade(0.5));
  assert.equal(shade(NaN), COLOURS.neutral);
});

test("a narrow win never reads as a tie", () => {
  assert.equal(resultText([540, 460], NAMES), "Democrats 54%");
  assert.equal(resultText([496, 504], NAMES), "Republicans 50.4%");
  assert.equal(resultText([50001, 49999], NAMES), "Democrats 50.001%");
  assert.equal(marginText([50001, 49999], NAMES), "D by 0.002%");
  assert.equal(resultText([5, 5], NAMES), "a tie");
  assert.equal(marginText([0, 0], NAMES), "no votes");
});

test("parties with one initial get shapes", () => {
  assert.deepEqual(initialsOf(["labour", "Liberal"]), ["●", "◆"]);
});

test("a district at the very end of the range is in it", () => {
  assert.equal(balanceText(0.1 + 0.2, [0.1, 0.3]), "✓ in range");
  assert.equal(balanceText(999.5, [1000, 1100]), "1 short");
  assert.equal(balanceText(2100, [1000, 1100]), "1,000 over");
});

test("the status lists the constraints that Python sends, and marks those over their limits", () => {
  const splits = { key: "county_splits", noun: "county split", limit: 1 };
  const cuts = { key: "cut_edges", noun: "cut edge", limit: null };
  const status = (plan, constraints) => panelOf(plan, { constraints }).status;
  assert.match(status([1, 2, 2, 2], [splits, cuts]), /<p>1 county split \(limit 1\) · 1 cut edge<\/p>/);
  assert.match(status([1, 2, 2, 1], [splits]), /<p><span class="fault">2 county splits \(limit 1\)<\/span><\/p>/);
});

test("the status says what is left to do", () => {
  assert.match(panelOf([0, 0, 0, 0]).status, /paint 2 districts, each of 19 to 21 people/);
  assert.match(panelOf([1, 0, 1, 3]).status, /1 unpainted unit .*1 stray piece.*ask for only 2 districts/);
  assert.equal(panelOf([1, 1, 2, 2]).status, "<p><b>Seats: Democrats 2, Republicans 0</b></p>");
});

test("a group is a majority only above half, and never reads as one below it", () => {
  const group = { name: "Renters", members: [501, 501, 499, 499], everyone: [1000, 1000, 1000, 1000] };
  const { status, table } = panelOf([1, 1, 2, 2], { group });
  assert.match(status, /Renters are a majority in 1 district\./);
  assert.match(table, /<td><b>50\.1%<\/b><\/td>.*<td>49%<\/td>/);
});
