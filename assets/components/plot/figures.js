// The two plotly figures of an Ising run: the score H_BO of each update, and the weights that were tried.
//
// Updates are numbered from 1. Python sends their `objectives`, whether each was `valid`, and the `weights` by name.
// The run will have `length` updates in the end, and no score can be lower than `bound`.

import { oneTo, sum } from "../common/numbers.js";

const MEAN_WINDOW = 8; // updates in the running mean
const MANY_UPDATES = 200; // more get smaller markers
const MARKER_SIZE = { few: 8, many: 4 }; // pixels
const LEAST_SCORE_SPAN = 3; // so that a run that starts at the bound still has a scale
const SCORE_PADDING = 0.1; // of that span, above and below
const WIDEST_SPAN_WITH_EVERY_TICK = 7; // below this, plotly would put ticks between whole numbers
const WEIGHTS_LEGEND_HEIGHT = 40; // pixels: that legend takes more rows
const TRANSPARENT = "rgba(0,0,0,0)";

// None is a party's blue, orange or red.
const GREEN = "#1f9d78";
const GREY = "#8b8e99";
const WEIGHT_STYLES = [
  { color: GREEN, symbol: "circle" },
  { color: "#8468e8", symbol: "diamond" },
  { color: "#c957b6", symbol: "square" },
  { color: "#8a9a1c", symbol: "triangle-up" },
  { color: GREY, symbol: "cross" },
  { color: "#9a7250", symbol: "star" },
  { color: "#5a7d78", symbol: "x" },
];

// The lowest valid score up to each update, or null before the first valid one.
function bestSoFar(data, updates) {
  let best = Infinity;
  return updates.map((update) => {
    if (data.valid[update - 1]) {
      best = Math.min(best, data.objectives[update - 1]);
    }
    return best === Infinity ? null : best;
  });
}

function lineTrace(name, { x, y, line }) {
  return { x, y, name, mode: "lines", line, hoverinfo: "skip" };
}

function runningMeanTrace(data, updates) {
  const x = updates.slice(MEAN_WINDOW - 1);
  const y = x.map((update) => sum(data.objectives.slice(update - MEAN_WINDOW, update)) / MEAN_WINDOW);
  return lineTrace(`Mean of last ${MEAN_WINDOW}`, { x, y, line: { color: GREEN, width: 2 } });
}

function markerTrace(name, data, updates, marker) {
  return {
    x: updates,
    y: updates.map((update) => data.objectives[update - 1]),
    name,
    marker,
    mode: "markers",
    hovertemplate: `Update %{x}: %{y}<extra>${name}</extra>`,
  };
}

// A ring round the update that is being inspected.
function chosenTrace(data, theme) {
  return {
    x: [data.chosen],
    y: [data.objectives[data.chosen - 1]],
    marker: { color: theme.ink, size: 16, symbol: "circle-open", line: { width: 2 } },
    mode: "markers",
    showlegend: false,
    hoverinfo: "skip",
  };
}

function scoreTraces(data, updates, theme) {
  const size = data.length > MANY_UPDATES ? MARKER_SIZE.many : MARKER_SIZE.few;
  const valid = updates.filter((update) => data.valid[update - 1]);
  const invalid = updates.filter((update) => !data.valid[update - 1]);
  const traces = [
    lineTrace(data.boundName, {
      x: [0, data.length + 1],
      y: [data.bound, data.bound],
      line: { color: theme.ink, dash: "dot", width: 1.5 },
    }),
    lineTrace("Best so far", {
      x: updates,
      y: bestSoFar(data, updates),
      line: { color: theme.accent, shape: "hv", width: 2.5 },
    }),
    runningMeanTrace(data, updates),
    markerTrace("Valid", data, valid, { color: theme.accent, size }),
    markerTrace("Invalid", data, invalid, { color: GREY, size: size - 1, symbol: "x-thin-open", line: { width: 1.6 } }),
  ];
  if (data.chosen) {
    traces.push(chosenTrace(data, theme));
  }
  return traces;
}

function weightTraces(data, updates) {
  return Object.entries(data.weights).map(([name, values], index) => {
    const { color, symbol } = WEIGHT_STYLES[index % WEIGHT_STYLES.length];
    return {
      x: updates,
      y: values,
      name,
      mode: "lines+markers",
      line: { color, width: 1 },
      marker: { color, symbol, size: 5 },
      hovertemplate: "Update %{x}: %{y}",
    };
  });
}

function axisTitled(text, theme) {
  return { title: { text, standoff: 4 }, gridcolor: theme.grid, zeroline: false, automargin: true };
}

// It fits all the scores that have come, shown yet or not, so that it stays still during a replay.
function scoreAxis(data, theme) {
  const lowest = Math.min(data.bound, ...data.objectives);
  const highest = Math.max(data.bound + LEAST_SCORE_SPAN, ...data.objectives);
  const span = highest - data.bound;
  const padding = span * SCORE_PADDING;
  return {
    ...axisTitled("Score H<sub>BO</sub>", theme),
    range: [lowest - padding, highest + padding],
    tickformat: "d",
    dtick: span < WIDEST_SPAN_WITH_EVERY_TICK ? 1 : undefined,
  };
}

function weightAxis(theme) {
  return { ...axisTitled("Value tried", theme), type: "log", dtick: 1 };
}

// The height in pixels of the `view`, which is "scores" or "weights".
export function figureHeight(data, view) {
  return view === "weights" ? data.height + WEIGHTS_LEGEND_HEIGHT : data.height;
}

// The traces and layout of a `view` of the first `shown` updates. `theme` has the page's colours and font.
export function figureOf(data, { view, shown, theme, isTouchScreen }) {
  const updates = oneTo(shown);
  const showsWeights = view === "weights";
  const traces = showsWeights ? weightTraces(data, updates) : scoreTraces(data, updates, theme);
  const layout = {
    height: figureHeight(data, view),
    margin: { l: 44, r: 4, t: 22, b: 32 },
    paper_bgcolor: TRANSPARENT,
    plot_bgcolor: TRANSPARENT,
    font: { color: theme.ink, family: theme.font, size: 12 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    xaxis: { ...axisTitled("Update: one try with new weights", theme), range: [0, data.length + 1], showgrid: false },
    yaxis: showsWeights ? weightAxis(theme) : scoreAxis(data, theme),
    dragmode: isTouchScreen ? false : "zoom", // a finger must be able to scroll the page
    uirevision: data.run + view, // plotly keeps the user's zoom while this stays the same
  };
  return { traces, layout };
}
