// The colours of the light and the dark theme. They are written out, so that a picture can be saved as it is.

// `party` and `tint` hold party A's colour, then party B's.
export const PALETTES = {
  light: {
    party: ["#1c5fb0", "#b85000"],
    tint: ["#cde0f7", "#fbdcbb"],
    paper: "#fffefc",
    ink: "#1e2028",
    cell: "#efede7",
    neutral: "#dcdad4",
    current: "#ddd3fa",
    accent: "#5b3cc4",
    fault: "#c0143c",
    water: "#8fa3ad",
  },
  dark: {
    party: ["#7db8ff", "#ffab52"],
    tint: ["#1c3a60", "#5a3511"],
    paper: "#14161c",
    ink: "#eceef4",
    cell: "#232631",
    neutral: "#3c404d",
    current: "#403475",
    accent: "#b9a5ff",
    fault: "#ff8098",
    water: "#5d707a",
  },
};

const HALF_BRIGHT = 128; // of a channel's 256 levels

// `colour` is written as "#rrggbb".
function channelsOf(colour) {
  return {
    red: parseInt(colour.slice(1, 3), 16),
    green: parseInt(colour.slice(3, 5), 16),
    blue: parseInt(colour.slice(5, 7), 16),
  };
}

// The palette that suits the page behind `element`.
export function paletteOf(element) {
  // A canvas reads a colour in any of CSS's forms, and gives it back as "#rrggbb".
  const probe = document.createElement("canvas").getContext("2d");
  probe.fillStyle = getComputedStyle(element).getPropertyValue("--st-background-color") || "#fff";
  const isDark = channelsOf(probe.fillStyle).green < HALF_BRIGHT;
  return isDark ? PALETTES.dark : PALETTES.light;
}

// From one "#rrggbb" colour towards another, which it reaches when `amount` is 1. A negative amount leads away.
export function blend(from, to, amount) {
  const start = channelsOf(from);
  const end = channelsOf(to);
  const mix = (first, last) => Math.round(first + amount * (last - first));
  return `rgb(${mix(start.red, end.red)},${mix(start.green, end.green)},${mix(start.blue, end.blue)})`;
}
