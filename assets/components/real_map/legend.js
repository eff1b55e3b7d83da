// What a real map's colours and lines mean: under the map, and on a saved picture.

import { download, totalsOf } from "../board/captions.js";
import { PALETTES, escapeText } from "../board/drawing.js";
import { FULL_LEAD, initialsOf, shadeOf, tintDistricts, withHues } from "./colours.js";
import { hasNoVotes, paintBorders, paintLabels, paintLines, paintUnits, transformOf } from "./painting.js";

const LEADS = [1, 0.5, 0.02].map((part) => part * FULL_LEAD);

// Each entry has a text, and either `fills` or the style of a `line`.
export function entriesOf({ shapes, table, names, colours, byDistrict }) {
  const entries = names.map((name, party) => ({
    text: `${byDistrict ? "Won by" : "More votes for"} ${name} (${initialsOf(names)[party]})`,
    fills: byDistrict
      ? colours.tints[party].slice(0, 3)
      : LEADS.map((lead) => shadeOf(colours, party ? -lead : lead)).reverse(),
  }));
  const grey = table.people.some((people, unit) => hasNoVotes(table, unit) && !(byDistrict && people));
  if (grey) entries.push({ text: byDistrict ? "Nobody lives here" : "No votes", fills: [colours.neutral] });
  if (table.counties) entries.push({ text: "County line", line: "solid" });
  if (shapes.bridges.length) entries.push({ text: "Counted as neighbours", line: "dashed" });
  return entries;
}

export const legendOf = (entries) =>
  entries
    .map(({ text, fills, line }) => {
      const key = line ? `<u class="${line}"></u>` : fills.map((fill) => `<u style="background:${fill}"></u>`).join("");
      return `<span><span class="key">${key}</span>${escapeText(text)}</span>`;
    })
    .join("");

// Saved pictures always use the light colours on white, for slides and paper.
export function savePicture(shown, data) {
  const districts = new Map(
    [...shown.districts].map(([number, district]) => [number, { ...district, fill: undefined }]),
  );
  const scene = { ...shown, districts, colours: withHues(PALETTES.light, data.hues) };
  tintDistricts(districts, scene.colours);
  const [width, height] = [
    1600,
    Math.round(Math.min(1600, Math.max(500, (1600 * scene.frame.height) / scene.frame.width))),
  ];
  const [map, picture] = [height, height + 320].map((tall) =>
    Object.assign(document.createElement("canvas"), { width, height: tall }),
  );
  for (const paint of [paintUnits, paintLines, paintBorders, paintLabels]) {
    paint(map.getContext("2d"), scene, transformOf(scene.frame, width, height, { zoom: 1, x: 0.5, y: 0.5 }), 2);
  }
  const context = picture.getContext("2d");
  context.fillStyle = "#fff";
  context.fillRect(0, 0, width, picture.height);
  context.drawImage(map, 0, 0);
  Object.assign(context, {
    font: '34px "Source Sans", Helvetica, Arial, sans-serif',
    textBaseline: "middle",
    fillStyle: scene.colours.ink,
  });
  [`${data.title} · ${data.source}`, ...totalsOf(data.bars)].forEach((text, line) =>
    context.fillText(text, 40, height + 45 + 55 * line, width - 80),
  );
  entriesOf(scene).forEach(({ text, fills, line }, i) => {
    const [x, y] = [40 + (i < 2 ? 760 * i : 500 * (i - 2)), height + (i < 2 ? 220 : 275)];
    (fills ?? []).forEach((fill, part) => {
      context.fillStyle = fill;
      context.fillRect(x + (72 * part) / fills.length, y - 16, 72 / fills.length, 32);
    });
    context.fillStyle = scene.colours.ink;
    for (const from of { solid: [0, 12, 24, 36, 48, 60], dashed: [0, 24, 48] }[line] ?? [])
      context.fillRect(x + from, y - 1, 12, 2);
    context.fillText(text, x + 84, y, i < 2 ? 660 : 400);
  });
  download(
    picture.toDataURL("image/png"),
    `${`${data.source} ${data.title}`
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      .join("-")}.png`,
  );
}
