// Editing a real map with the keys. Each function takes the `UnitEditor` of editor.js.

import { clamp, formatWhole, stepAround } from "../common/numbers.js";
import { MIDDLE_OFFSET, ZOOM_STEP } from "../common/zoom.js";
import { ARROW_KEYS, DISTRICT_STEP_KEYS, ERASE_KEYS, PAINT_KEYS, isPlainKeyOn, undoActionOf } from "../page/keys.js";
import { toMapLength } from "./painting.js";
import { balanceText } from "./sketch.js";
import { LARGEST_BRUSH } from "./toolbar.js";

export const KEYS_HELP =
  "Your districts. Arrow keys move the brush, and with Shift they paint. Space paints and Delete erases. " +
  "N and P choose the district, L locks it, [ and ] size the brush, and + and - zoom.";

// In the page's pixels.
const ARROW_STEP = 12;
const PANNING_MARGIN = 15; // once the brush is this near the edge of the picture, the map moves along with it
const BRUSH_SIZE_KEYS = { "[": -4, "]": 4 };

const ZOOM_KEYS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP }; // = is + without Shift

// Where the keys last left the brush: a `point` on a `map`. It outlasts the editor, which a new session builds again.
window.gerryKeysBrush ??= {};
const keysBrush = window.gerryKeysBrush;

function isInSight({ matrix, canvas }, point) {
  const { x, y } = matrix.transformPoint(point);
  return x >= 0 && x <= canvas.width && y >= 0 && y <= canvas.height;
}

// Where the brush is, in the map's coordinates: under the pointer, or where the keys left it, or else in the middle.
export function brushPoint(editor) {
  const { cursor, matrix, canvas, data } = editor;
  if (cursor) {
    return cursor;
  }
  if (keysBrush.map === data.map && isInSight(editor, keysBrush.point)) {
    return keysBrush.point;
  }
  return matrix.inverse().transformPoint({ x: canvas.width / 2, y: canvas.height / 2 });
}

// A point of the map as an offset, as zoom.js measures those.
function offsetOfPoint({ matrix, canvas, ratio }, point) {
  const { x, y } = matrix.transformPoint(point);
  return { x: (x - canvas.width / 2) / ratio, y: (y - canvas.height / 2) / ratio };
}

function isNearEdge(editor, point) {
  const { clientWidth, clientHeight } = editor.viewport;
  const { x, y } = offsetOfPoint(editor, point);
  return Math.abs(x) > clientWidth / 2 - PANNING_MARGIN || Math.abs(y) > clientHeight / 2 - PANNING_MARGIN;
}

function moveBrush(editor, { down, right }, { paints }) {
  const { left, top, width, height } = editor.scene.frame;
  const step = { x: right * ARROW_STEP, y: down * ARROW_STEP };
  const from = brushPoint(editor);
  const to = {
    x: clamp(from.x + toMapLength(editor, step.x), left, left + width),
    y: clamp(from.y + toMapLength(editor, step.y), top, top + height),
  };
  if (paints) {
    editor.paint(from, to);
  }
  editor.cursor = to;
  if (isNearEdge(editor, to)) {
    editor.zoom.move(1, step, MIDDLE_OFFSET);
  }
}

// Returns whether the key meant something.
function obeyPlainKey(editor, event) {
  const { settings, data } = editor;
  const key = event.key.toLowerCase();
  const point = brushPoint(editor);
  if (key in ARROW_KEYS) {
    moveBrush(editor, ARROW_KEYS[key], { paints: event.shiftKey });
  } else if (PAINT_KEYS.includes(key)) {
    editor.paint(point, point);
  } else if (ERASE_KEYS.includes(key)) {
    editor.paint(point, point, { erases: true });
  } else if (key in DISTRICT_STEP_KEYS) {
    editor.act("use", stepAround(settings.current, DISTRICT_STEP_KEYS[key], data.count));
  } else if (key === "l") {
    editor.act("lock", settings.current);
  } else if (key in BRUSH_SIZE_KEYS) {
    settings.size = clamp(settings.size + BRUSH_SIZE_KEYS[key], 0, LARGEST_BRUSH);
  } else if (key in ZOOM_KEYS) {
    editor.zoom.move(ZOOM_KEYS[key], offsetOfPoint(editor, point), MIDDLE_OFFSET);
  } else {
    return false;
  }
  return true;
}

// Tells a screen reader how the current district stands, or why the brush did nothing.
function speakCurrentDistrict({ board, banner, scene, settings, data }) {
  const people = scene.districts.get(settings.current)?.people ?? 0;
  const words = `District ${settings.current}: ${formatWhole(people)} people, ${balanceText(people, data.range)}`;
  board.querySelector(".spoken").textContent = banner.textContent || words;
}

// Does what a key press asks of the editor, if anything.
export function pressEditorKey(editor, event) {
  const undoAction = undoActionOf(event);
  if (undoAction) {
    editor.act(undoAction);
  } else if (!isPlainKeyOn(editor.viewport, event) || !obeyPlainKey(editor, event)) {
    return;
  }
  event.preventDefault();
  event.stopPropagation();
  keysBrush.point = brushPoint(editor);
  keysBrush.map = editor.data.map;
  editor.commit();
  speakCurrentDistrict(editor);
}
