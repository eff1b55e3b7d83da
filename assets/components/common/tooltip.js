// The tooltip that follows the pointer over a map.

import { clamp } from "./numbers.js";

const GAP_ABOVE_POINTER = 14; // pixels
const GAP_BELOW_POINTER = 22; // more, to clear the pointer's own arrow
const LINGER_AFTER_TOUCH_MS = 3000; // a finger has to lift before the text can be read

// Above the pointer if there is room, and never past the sides of `root`. The style sheet anchors it by its bottom.
function placeTooltip(tooltip, root, event) {
  const box = root.getBoundingClientRect();
  const x = event.clientX - box.left;
  const y = event.clientY - box.top;
  const halfWidth = tooltip.offsetWidth / 2;
  tooltip.style.left = `${clamp(x, halfWidth, box.width - halfWidth)}px`;

  const fitsAbove = y > tooltip.offsetHeight + GAP_ABOVE_POINTER;
  const bottom = fitsAbove ? y - GAP_ABOVE_POINTER : y + tooltip.offsetHeight + GAP_BELOW_POINTER;
  tooltip.style.top = `${bottom}px`;
}

// Shows `textFor(event)` while a pointer is over `element`. When it has left, `textFor` is called with no event.
export function followPointer(root, element, textFor) {
  const tooltip = root.querySelector(".tip");
  const show = (event) => {
    clearTimeout(tooltip.timer);
    tooltip.textContent = textFor(event);
    placeTooltip(tooltip, root, event);
  };
  const hide = () => {
    tooltip.textContent = textFor();
  };
  element.onpointermove = show;
  element.onpointerdown = show;
  element.onpointerleave = (event) => {
    const delay = event.pointerType === "touch" ? LINGER_AFTER_TOUCH_MS : 0;
    tooltip.timer = setTimeout(hide, delay);
  };
}
