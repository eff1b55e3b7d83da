// Saving a real map as a picture: the whole map, then its title, its totals and its legend. Lengths are in pixels.

import { barsAsText } from "../common/bars.js";
import { clamp } from "../common/numbers.js";
import { PALETTES } from "../common/palette.js";
import { PICTURE_BACKGROUND, PICTURE_MARGIN, PICTURE_WIDTH, download, newCanvas } from "../common/pictures.js";
import { WHOLE_VIEW } from "../common/zoom.js";
import { tintDistricts, unitFill, withHues } from "./colours.js";
import { CANVAS_FONTS, paintLabels } from "./labels.js";
import { mapLegend } from "./legend.js";
import { paintBorders, paintFixedLines, paintUnits, viewMatrix } from "./painting.js";

const LEAST_MAP_HEIGHT = 500;
const PICTURE_RATIO = 2; // lines and labels are as large as on a page of half the picture's width

// A `down` is from the bottom of the map to the middle of a line.
const FOOTER = { height: 320, fontSize: 34, titleDown: 45, lineHeight: 55 };
const PARTY_ROW = { entries: 2, down: 220, spacing: 760, textWidth: 660 };
const OTHER_ROW = { down: 275, spacing: 500, textWidth: 400 };
const LEGEND_KEY = { width: 72, height: 32, textIndent: 84, dashLength: 12, lineWidth: 2 };

// A copy of the scene in the light theme.
function lightScene(scene, hues) {
  const colours = withHues(PALETTES.light, hues);
  const districts = new Map();
  for (const [number, district] of scene.districts) {
    districts.set(number, { ...district, fill: undefined });
  }
  tintDistricts(districts, colours);
  return { ...scene, districts, colours };
}

// On a clear canvas of its own, as `paintUnits` needs to close its seams.
function paintWholeMap(scene) {
  const { frame, shapes } = scene;
  const naturalHeight = (PICTURE_WIDTH * frame.height) / frame.width;
  const canvas = newCanvas(PICTURE_WIDTH, Math.round(clamp(naturalHeight, LEAST_MAP_HEIGHT, PICTURE_WIDTH)));
  const matrix = viewMatrix(frame, canvas, WHOLE_VIEW);
  const surface = { context: canvas.getContext("2d"), matrix, ratio: PICTURE_RATIO };
  paintUnits(surface, shapes, (unit) => unitFill(scene, unit));
  paintFixedLines(surface, scene);
  paintBorders(surface, scene);
  paintLabels(surface, scene);
  return canvas;
}

function paintSwatches(context, fills, x, y) {
  const { width, height } = LEGEND_KEY;
  fills.forEach((fill, index) => {
    context.fillStyle = fill;
    context.fillRect(x + (width * index) / fills.length, y - height / 2, width / fills.length, height);
  });
}

function paintLineSample(context, style, x, y) {
  const { width, dashLength, lineWidth } = LEGEND_KEY;
  const period = style === "dashed" ? 2 * dashLength : dashLength;
  for (let start = 0; start < width; start += period) {
    context.fillRect(x + start, y - lineWidth / 2, dashLength, lineWidth);
  }
}

function paintLegendRow(context, entries, { row, top, ink }) {
  const y = top + row.down;
  entries.forEach(({ text, fills, line }, column) => {
    const x = PICTURE_MARGIN + row.spacing * column;
    if (fills) {
      paintSwatches(context, fills, x, y);
    }
    context.fillStyle = ink;
    if (line) {
      paintLineSample(context, line, x, y);
    }
    context.fillText(text, x + LEGEND_KEY.textIndent, y, row.textWidth);
  });
}

function paintFooter(context, scene, data, top) {
  const { ink } = scene.colours;
  context.font = `${FOOTER.fontSize}px ${CANVAS_FONTS}`;
  context.textBaseline = "middle";
  context.fillStyle = ink;
  const lines = [`${data.title} · ${data.source}`, ...barsAsText(data.bars)];
  lines.forEach((text, index) => {
    const y = top + FOOTER.titleDown + FOOTER.lineHeight * index;
    context.fillText(text, PICTURE_MARGIN, y, PICTURE_WIDTH - 2 * PICTURE_MARGIN);
  });
  const entries = mapLegend(scene);
  paintLegendRow(context, entries.slice(0, PARTY_ROW.entries), { row: PARTY_ROW, top, ink });
  paintLegendRow(context, entries.slice(PARTY_ROW.entries), { row: OTHER_ROW, top, ink });
}

// Such as "montréal-2013-drawn-for-joly.png".
function pictureName({ source, title }) {
  const words = `${source} ${title}`.toLowerCase().match(/[\p{L}\p{N}]+/gu);
  return `${words.join("-")}.png`;
}

// Downloads a scene as a PNG. `data` is what Python sent for it.
export function saveMapPicture(shownScene, data) {
  const scene = lightScene(shownScene, data.hues);
  const map = paintWholeMap(scene);
  const picture = newCanvas(map.width, map.height + FOOTER.height);
  const context = picture.getContext("2d");
  context.fillStyle = PICTURE_BACKGROUND;
  context.fillRect(0, 0, picture.width, picture.height);
  context.drawImage(map, 0, 0);
  paintFooter(context, scene, data, map.height);
  download(picture.toDataURL("image/png"), pictureName(data));
}
