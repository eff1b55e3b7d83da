import assert from "node:assert/strict";
import { test } from "node:test";
import "./fake_browser.js";
import { handInTableHtml } from "../../assets/components/real_map/hand_in_table.js";

test("whatever a hand-in says stays text in the table", () => {
  const markup = '"><img src=x>';
  const cell = [markup, markup];
  const html = handInTableHtml({ titles: ["Name", "Map"], rows: [{ id: markup, isOpen: false, cells: [cell, cell] }] });
  assert.doesNotMatch(html, /<img/);
  assert.match(html, /<small>&#34;&#62;&#60;img src=x&#62;<\/small>/);
});
