// The tools above the editor of a real map.

import { actionButton, escapeText, presentIf, tag } from "../common/markup.js";
import { SHADE_BY_DISTRICT, SHADE_BY_VOTES } from "./editor_colours.js";

const TOOL_TITLES = { brush: "Brush", county: "Counties", eraser: "Eraser", move: "Move" };
export const LARGEST_BRUSH = 80; // its radius, in pixels

function toolButtons(chosen, { hasCounties }) {
  const offered = Object.keys(TOOL_TITLES).filter((tool) => tool !== "county" || hasCounties);
  return offered.map((tool) => actionButton(`tool:${tool}`, TOOL_TITLES[tool], { "aria-pressed": tool === chosen }));
}

function sizeSlider(size) {
  const slider = tag("input", { name: "size", type: "range", max: LARGEST_BRUSH, value: size });
  return tag("label", {}, ["Size ", slider]);
}

function shadeMenu(chosen, groups) {
  const shades = [SHADE_BY_DISTRICT, SHADE_BY_VOTES, ...groups.map((group) => group.name)];
  const options = shades.map((shade) => tag("option", { selected: presentIf(shade === chosen) }, escapeText(shade)));
  return tag("label", {}, ["Shade by ", tag("select", { name: "shade" }, options)]);
}

// The toolbar for the editor's settings. It leaves an empty place for Undo and Redo, which change more often.
export function toolbarHtml({ tool, size, shade }, { hasCounties, groups }) {
  const left = tag("div", { class: "row" }, [...toolButtons(tool, { hasCounties }), sizeSlider(size)]);
  const undoPlace = tag("span", { class: "row undo-redo" }, "");
  const right = tag("div", { class: "row" }, [shadeMenu(shade, groups), undoPlace]);
  return left + right;
}
