// What the saved pictures of grids and of real maps share. They use the light colours on white, for slides and paper.

export const PICTURE_WIDTH = 1600; // pixels
export const PICTURE_MARGIN = 40; // pixels to the left of the text under the map
export const PICTURE_BACKGROUND = "#fff";

// A blank canvas of this many pixels, which is not on the page.
export function newCanvas(width, height) {
  const canvas = document.createElement("canvas");
  canvas.width = width;
  canvas.height = height;
  return canvas;
}

// Has the browser save what is at `address` as a file.
export function download(address, fileName) {
  const link = document.createElement("a");
  link.href = address;
  link.download = fileName;
  link.click();
}
