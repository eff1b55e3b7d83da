// H_BO by update, or the weights that were tried. Plotly.react redraws in place: st.plotly_chart would remount, and flash.

const REPLAY_STEPS = 16; // a run that was already worked out is played back in this many, not shown all at once
const RECENT = 8;
// None is a party's blue, orange or red.
const WEIGHT_STYLES = [
  ["#1f9d78", "circle"],
  ["#8468e8", "diamond"],
  ["#c957b6", "square"],
  ["#8a9a1c", "triangle-up"],
  ["#8b8e99", "cross"],
  ["#9a7250", "star"],
  ["#5a7d78", "x"],
];

function scoresOf(data, numbers, ink, accent) {
  const points = (valid, name, marker) => {
    const x = numbers.filter((number) => data.valid[number - 1] === valid);
    const y = x.map((number) => data.objectives[number - 1]);
    return { x, y, name, marker, mode: "markers", hovertemplate: `Update %{x}: %{y}<extra>${name}</extra>` };
  };
  let best = Infinity;
  const bests = numbers.map((number) => {
    if (data.valid[number - 1]) best = Math.min(best, data.objectives[number - 1]);
    return best === Infinity ? null : best;
  });
  const averages = numbers
    .slice(RECENT - 1)
    .map((number) => data.objectives.slice(number - RECENT, number).reduce((a, b) => a + b) / RECENT);
  const size = data.length > 200 ? 4 : 8;
  const traces = [
    {
      x: [0, data.length + 1],
      y: [data.bound, data.bound],
      name: data.boundName,
      mode: "lines",
      line: { color: ink, dash: "dot", width: 1.5 },
      hoverinfo: "skip",
    },
    {
      x: numbers,
      y: bests,
      name: "Best so far",
      mode: "lines",
      line: { color: accent, shape: "hv", width: 2.5 },
      hoverinfo: "skip",
    },
    {
      x: numbers.slice(RECENT - 1),
      y: averages,
      name: `Mean of last ${RECENT}`,
      mode: "lines",
      line: { color: "#1f9d78", width: 2 },
      hoverinfo: "skip",
    },
    points(true, "Valid", { color: accent, size }),
    points(false, "Invalid", { color: "#8b8e99", size: size - 1, symbol: "x-thin-open", line: { width: 1.6 } }),
  ];
  if (data.chosen) {
    const marker = { color: ink, size: 16, symbol: "circle-open", line: { width: 2 } };
    traces.push({
      x: [data.chosen],
      y: [data.objectives[data.chosen - 1]],
      marker,
      mode: "markers",
      showlegend: false,
      hoverinfo: "skip",
    });
  }
  const top = Math.max(data.bound + 3, ...data.objectives);
  const pad = (top - data.bound) * 0.1;
  const range = [Math.min(data.bound, ...data.objectives) - pad, top + pad];
  return [traces, "Score H<sub>BO</sub>", { range, tickformat: "d", dtick: top - data.bound < 7 ? 1 : undefined }];
}

function weightsOf(data, numbers) {
  const traces = Object.entries(data.weights).map(([name, values], i) => {
    const [color, symbol] = WEIGHT_STYLES[i % WEIGHT_STYLES.length];
    return {
      x: numbers,
      y: values,
      name,
      mode: "lines+markers",
      line: { color, width: 1 },
      marker: { color, symbol, size: 5 },
      hovertemplate: "Update %{x}: %{y}",
    };
  });
  return [traces, "Value tried", { type: "log", dtick: 1 }];
}

const heightOf = (data, view) => data.height + (view === "weights" ? 40 : 0); // its legend takes more rows

function figureOf(data, shown, view, style) {
  const [ink, grid, accent] = ["text-color", "border-color-light", "primary-color"].map((name) =>
    style.getPropertyValue(`--st-${name}`),
  );
  const numbers = Array.from({ length: shown }, (_, i) => i + 1);
  const [traces, title, scale] = (view === "weights" ? weightsOf : scoresOf)(data, numbers, ink, accent);
  const axis = (text) => ({ title: { text, standoff: 4 }, gridcolor: grid, zeroline: false, automargin: true });
  const layout = {
    height: heightOf(data, view),
    margin: { l: 44, r: 4, t: 22, b: 32 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { color: ink, family: style.getPropertyValue("--st-font"), size: 12 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    xaxis: { ...axis("Update: one try with new weights"), range: [0, data.length + 1], showgrid: false },
    yaxis: { ...axis(title), ...scale },
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    uirevision: data.run + view,
  };
  return [traces, layout, { displayModeBar: false, responsive: true }];
}

export default function ({ data, parentElement, setTriggerValue }) {
  const [plot, title] = [".gerry-plot", ".gerry-plot-head b"].map((part) => parentElement.querySelector(part));
  const buttons = [...parentElement.querySelectorAll("button")];
  plot.style.height = `${heightOf(data, plot.view)}px`;
  plot.setAttribute("aria-label", data.description);
  if (plot.run !== data.run) Object.assign(plot, { run: data.run, shown: 0 });
  plot.draw = async () => {
    const Plotly = await window.gerryPlotly;
    clearTimeout(plot.timer);
    if (!plot.isConnected) return;
    const view = plot.view ?? "scores";
    plot.style.height = `${heightOf(data, view)}px`;
    title.textContent = data.titles[view];
    parentElement.querySelector(".gerry-plot-lesson").textContent = view === "weights" ? data.lesson : "";
    for (const button of buttons) button.setAttribute("aria-pressed", button.value === view);
    const step = matchMedia("(prefers-reduced-motion)").matches ? Infinity : Math.ceil(data.length / REPLAY_STEPS);
    const shown = (plot.shown = Math.min(plot.shown + step, data.objectives.length));
    await Plotly.react(plot, ...figureOf(data, shown, view, getComputedStyle(plot)));
    plot.dataset.updates = plot.shown;
    if (plot.shown < data.objectives.length) plot.timer = setTimeout(() => plot.draw(), 60);
    plot.removeAllListeners("plotly_click");
    plot.on("plotly_click", (event) => setTriggerValue("clicked", event.points[0].x));
    plot.observer ??= new ResizeObserver(() => plot.offsetWidth && Plotly.Plots.resize(plot));
    plot.observer.observe(plot);
  };
  for (const button of buttons) button.onclick = () => Object.assign(plot, { view: button.value }).draw();
  if (window.gerryPlotly) plot.draw();
  else window.addEventListener("gerry-plotly", () => plot.draw(), { once: true });
  return () => plot.observer?.disconnect();
}
