// The label on each district of a real map. painting.js says what a `scene` and a `surface` are.

import { initialsOf, winnerOf, winningPercent } from "./results.js";

export const CANVAS_FONTS = '"Source Sans", Helvetica, Arial, sans-serif';

// In the page's pixels.
const LABEL = { height: 16, padding: 7, fontSize: 12, cornerRadius: 5 };
// From a label to its district's border. A label never hides a small district: that waits for a zoom.
const CLEARANCE_FOR_NAME = 5;
const CLEARANCE_FOR_RESULT = 20;

// The label with this text, and the size in the canvas's pixels that it then has.
function withText({ context, ratio }, label, text) {
  const height = LABEL.height * ratio;
  const width = Math.max(height, context.measureText(text).width + LABEL.padding * ratio);
  return { ...label, text, width, height };
}

function isOnCanvas({ x, y, width, height }, canvas) {
  const fitsAcross = Math.min(x, canvas.width - x) > width / 2;
  const fitsDown = Math.min(y, canvas.height - y) > height / 2;
  return fitsAcross && fitsDown;
}

function labelsOverlap(one, other) {
  return Math.abs(other.x - one.x) <= (other.width + one.width) / 2 && Math.abs(other.y - one.y) <= one.height;
}

// Names first, from the district with the most room down. Then those that have room also get their result.
// A plan with faults is `numbered`: its messages name districts, so each gets a label if it can, and none a result.
function placeLabels(surface, { districts, names, numbered }) {
  const { context, matrix, ratio } = surface;
  const labels = [];
  const clearanceOf = (district) => (district.labelSpot.clearance * matrix.a) / ratio;
  const clashes = (label) => labels.some((other) => other.district !== label.district && labelsOverlap(label, other));
  const fits = (label) => isOnCanvas(label, context.canvas) && !clashes(label);

  const candidates = [...districts.values()].filter((district) => district.labelSpot);
  candidates.sort((one, other) => other.labelSpot.clearance - one.labelSpot.clearance);
  for (const district of candidates) {
    const { x, y } = matrix.transformPoint(district.labelSpot);
    const winner = numbered ? null : winnerOf(district.votes);
    const label = withText(surface, { district, x, y, winner }, String(district.name));
    const hasRoom = numbered || clearanceOf(district) > CLEARANCE_FOR_NAME;
    if (hasRoom && fits(label)) {
      labels.push(label);
    }
  }

  const initials = initialsOf(names);
  labels.forEach((label, index) => {
    const { district, winner, text } = label;
    if (winner !== null && clearanceOf(district) > CLEARANCE_FOR_RESULT) {
      const longer = withText(surface, label, `${text}: ${initials[winner]} ${winningPercent(district.votes)}`);
      if (fits(longer)) {
        labels[index] = longer;
      }
    }
  });
  return labels;
}

function paintLabel({ context, ratio }, { x, y, width, height, text, winner }, colours) {
  context.fillStyle = winner === null ? colours.ink : colours.party[winner];
  context.strokeStyle = colours.paper;
  context.lineWidth = ratio;
  context.beginPath();
  context.roundRect(x - width / 2, y - height / 2, width, height, LABEL.cornerRadius * ratio);
  context.fill();
  context.stroke();
  context.fillStyle = colours.paper;
  context.fillText(text, x, y + ratio); // a pixel down, where digits look centred
}

// Labels the districts that have room for it at this zoom.
export function paintLabels(surface, scene) {
  const { context, ratio } = surface;
  context.resetTransform();
  context.font = `700 ${LABEL.fontSize * ratio}px ${CANVAS_FONTS}`;
  context.textAlign = "center";
  context.textBaseline = "middle";
  for (const label of placeLabels(surface, scene)) {
    paintLabel(surface, label, scene.colours);
  }
}
