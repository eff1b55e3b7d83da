// H_BO by update. Plotly.react redraws in place: st.plotly_chart would remount, and flash, at each change.

function figureOf(data, style) {
  const [ink, grid, accent] = ["text-color", "border-color-light", "primary-color"].map((name) => style.getPropertyValue(`--st-${name}`));
  const numbers = data.objectives.map((_, i) => i + 1);
  const points = (valid, name, marker) => {
    const x = numbers.filter((number) => data.valid[number - 1] === valid);
    const y = x.map((number) => data.objectives[number - 1]);
    return { x, y, name, marker, mode: "markers", hovertemplate: `Update %{x}: %{y}<extra>${name}</extra>` };
  };
  let best = Infinity;
  const bests = data.objectives.map((objective, i) => {
    if (data.valid[i]) best = Math.min(best, objective);
    return best === Infinity ? null : best;
  });
  const size = data.length > 200 ? 4 : 8;
  const traces = [
    { x: [0, data.length + 1], y: [data.bound, data.bound], name: data.boundName, mode: "lines", line: { color: ink, dash: "dot", width: 1.5 }, hoverinfo: "skip" },
    { x: numbers, y: bests, name: "Best valid so far", mode: "lines", line: { color: accent, shape: "hv", width: 2.5 }, hoverinfo: "skip" },
    points(true, "Valid", { color: accent, size }),
    points(false, "Invalid", { color: "#8b8e99", size: size - 1, symbol: "x-thin-open", line: { width: 1.6 } }),
  ];
  if (data.chosen) {
    const marker = { color: ink, size: 16, symbol: "circle-open", line: { width: 2 } };
    traces.push({ x: [data.chosen], y: [data.objectives[data.chosen - 1]], marker, mode: "markers", showlegend: false, hoverinfo: "skip" });
  }
  const axis = (text) => ({ title: { text, standoff: 4 }, gridcolor: grid, zeroline: false, automargin: true });
  const top = Math.max(data.bound + 3, ...data.objectives);
  const pad = (top - data.bound) * 0.1;
  const layout = {
    height: data.height,
    margin: { l: 44, r: 4, t: 24, b: 34 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { color: ink, family: style.getPropertyValue("--st-font"), size: 12 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    xaxis: { ...axis("Update: one try with new weights"), range: [0, data.length + 1], showgrid: false },
    yaxis: { ...axis("H<sub>BO</sub> (lower is better)"), range: [Math.min(data.bound, ...data.objectives) - pad, top + pad], tickformat: "d", dtick: top - data.bound < 7 ? 1 : undefined },
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    uirevision: data.run,
  };
  return [traces, layout, { displayModeBar: false, responsive: true }];
}

export default function ({ data, parentElement, setTriggerValue }) {
  const plot = parentElement.querySelector(".gerry-plot");
  plot.style.height = `${data.height}px`;
  plot.setAttribute("aria-label", data.description);
  plot.draw = async () => {
    const Plotly = await window.gerryPlotly;
    if (!plot.isConnected) return;
    await Plotly.react(plot, ...figureOf(data, getComputedStyle(plot)));
    plot.dataset.updates = data.objectives.length;
    plot.removeAllListeners("plotly_click");
    plot.on("plotly_click", (event) => setTriggerValue("clicked", event.points[0].x));
    plot.observer ??= new ResizeObserver(() => plot.offsetWidth && Plotly.Plots.resize(plot));
    plot.observer.observe(plot);
  };
  if (window.gerryPlotly) plot.draw();
  else window.addEventListener("gerry-plotly", () => plot.draw(), { once: true });
  return () => plot.observer?.disconnect();
}
