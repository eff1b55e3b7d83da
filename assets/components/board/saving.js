// Saving a board as a picture: the map, a line of totals, and the legend in two columns. Lengths are in pixels.

import { barsAsText } from "../common/bars.js";
import { escapeText, tag } from "../common/markup.js";
import { PALETTES } from "../common/palette.js";
import { PICTURE_BACKGROUND, PICTURE_MARGIN, PICTURE_WIDTH, download, newCanvas } from "../common/pictures.js";
import { SVG_FONTS, SVG_NAMESPACE } from "../common/svg.js";
import { boardSvg } from "./drawing.js";
import { boardLegend } from "./legend.js";
import { extentOf } from "./scale.js";

const CAPTION = {
  columns: 2,
  fontSize: 40, // also the size of a symbol
  baseline: 14, // below the middle of a line
  lineHeight: 56,
  indent: 56, // of the text beside a symbol
  totalsDown: 46, // from the bottom of the map to the middle of that line
  legendDown: 110,
};

function columnLeft(column) {
  return PICTURE_MARGIN + (PICTURE_WIDTH / CAPTION.columns) * column;
}

function captionText(x, y, text, attributes = {}) {
  return tag("text", { x, y: y + CAPTION.baseline, ...attributes }, escapeText(text));
}

function legendSvg(entries, top) {
  const items = entries.map(({ symbol, name, detail = "" }, index) => {
    const x = columnLeft(index % CAPTION.columns);
    const y = top + CAPTION.lineHeight * Math.floor(index / CAPTION.columns);
    const transform = `translate(${x + CAPTION.fontSize / 2} ${y}) scale(${CAPTION.fontSize})`;
    const placedSymbol = tag("g", { transform, "stroke-linecap": "round" }, symbol);
    return placedSymbol + captionText(x + CAPTION.indent, y, name + detail);
  });
  return items.join("");
}

function captionedBoard(board, districts) {
  const colours = PALETTES.light;
  const extent = extentOf(board);
  const width = PICTURE_WIDTH;
  const mapHeight = Math.round(Math.min(width, (width * extent.height) / extent.width));
  const entries = boardLegend(board, districts, colours);
  const legendTop = mapHeight + CAPTION.legendDown;
  const height = legendTop + CAPTION.lineHeight * Math.ceil(entries.length / CAPTION.columns);

  const totals = barsAsText(board.bars).map((text, column) =>
    captionText(columnLeft(column), mapHeight + CAPTION.totalsDown, text, { "font-weight": 700 }),
  );
  const layers = [
    tag("rect", { width: "100%", height: "100%", fill: PICTURE_BACKGROUND }),
    boardSvg(board, districts, colours, { width, height: mapHeight }),
    ...totals,
    legendSvg(entries, legendTop),
  ];
  const attributes = {
    xmlns: SVG_NAMESPACE,
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    "font-family": SVG_FONTS,
    "font-size": CAPTION.fontSize,
    fill: colours.ink,
  };
  return { svg: tag("svg", attributes, layers), width, height };
}

async function pngAddressOf(svgAddress, width, height) {
  const image = new Image();
  image.src = svgAddress;
  await image.decode();
  const canvas = newCanvas(width, height);
  canvas.getContext("2d").drawImage(image, 0, 0);
  return canvas.toDataURL("image/png");
}

// Downloads the board in a `format`: "svg" or "png".
export async function saveBoardPicture(board, districts, format) {
  const { svg, width, height } = captionedBoard(board, districts);
  const svgAddress = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  const address = format === "png" ? await pngAddressOf(svgAddress, width, height) : svgAddress;
  download(address, `gerry-map.${format}`);
}
