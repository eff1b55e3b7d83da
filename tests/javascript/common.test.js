// What grids and real maps share, and the figures of the live plot.

import assert from "node:assert/strict";
import { test } from "node:test";
import "./fake_browser.js";
import { barsAsText, barsHtml } from "../../assets/components/common/bars.js";
import { tag } from "../../assets/components/common/markup.js";
import { PALETTES, blend } from "../../assets/components/common/palette.js";
import { MIDDLE_OFFSET, WHOLE_VIEW, Zoom } from "../../assets/components/common/zoom.js";
import { figureOf } from "../../assets/components/plot/figures.js";

// On a picture of 400 by 200 pixels, at the window's top left.
function newZoom() {
  const size = { width: 400, height: 200 };
  const element = { style: {}, addEventListener() {}, getBoundingClientRect: () => ({ left: 0, top: 0, ...size }) };
  const zoom = new Zoom(element, { buttons: {}, fullSize: () => size, onChange() {} });
  zoom.most = 8;
  return zoom;
}

test("attributes are escaped, and undefined ones are left out", () => {
  const attributes = { title: '"><', hidden: undefined, "aria-pressed": false };
  assert.equal(tag("b", attributes, ["x", "y"]), '<b title="&#34;&#62;&#60;" aria-pressed="false">xy</b>');
  assert.equal(tag("hr", {}), "<hr/>");
  assert.equal(tag("u", {}, ""), "<u></u>");
});

test("colours blend towards each other, or away", () => {
  assert.equal(blend("#000000", "#ff8000", 0.5), "rgb(128,64,0)");
  assert.equal(blend("#404040", "#606060", -1), "rgb(32,32,32)");
});

test("a bar sets each figure apart from its name, and mentions no empty tie", () => {
  const parts = [
    { share: 0.95, text: "Party <2> 19" },
    { share: 0, text: "0 tied" },
    { share: 0.05, text: "Others 1" },
  ];
  const bars = [{ title: "Seats", parts }];
  const html = barsHtml(bars, PALETTES.light);
  assert.match(html, /<span>Party &#60;2&#62; <\/span><b>19<\/b>/);
  assert.doesNotMatch(html, /Others/, "that part is too narrow");
  assert.deepEqual(barsAsText(bars), ["Seats: Party <2> 19, Others 1"]);
});

test("zooming keeps what is under the pointer there", () => {
  const zoom = newZoom();
  const pointer = { x: 100, y: 0 };
  zoom.move(2, pointer, pointer);
  assert.deepEqual(zoom.view, { zoom: 2, x: 0.625, y: 0.5 });
});

test("the view stays within the picture, and within the zoom that is allowed", () => {
  const zoom = newZoom();
  zoom.move(100, MIDDLE_OFFSET, { x: 9999, y: -9999 });
  assert.deepEqual(zoom.view, { zoom: 8, x: 1 / 16, y: 15 / 16 });
  zoom.move(0.01, MIDDLE_OFFSET, MIDDLE_OFFSET);
  assert.deepEqual(zoom.view, WHOLE_VIEW);
});

test("a pinch zooms by how far the fingers spread", () => {
  const zoom = newZoom();
  zoom.pointers.set(1, { x: -20, y: 0 });
  zoom.pointers.set(2, { x: 20, y: 0 });
  zoom.drag({ pointerId: 2, clientX: 300, clientY: 100 });
  assert.equal(zoom.view.zoom, 3);
});

test("the plot's best score counts only the valid updates that are shown", () => {
  const data = { objectives: [-9, -1, -2, -3], valid: [false, true, true, true], length: 4, bound: -3 };
  const { traces } = figureOf(data, { view: "scores", shown: 3, theme: {} });
  const trace = (name) => traces.find((each) => each.name === name);
  assert.deepEqual(trace("Best so far").y, [null, -1, -2]);
  assert.deepEqual(trace("Invalid").x, [1]);
});
