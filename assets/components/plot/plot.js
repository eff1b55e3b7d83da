// The live plot of an Ising run. Plotly.react redraws in place, where st.plotly_chart would remount, and flash.

import { figureHeight, figureOf } from "./figures.js";

// A run that was already worked out is played back in steps, not shown all at once.
const REPLAY_STEPS = 16;
const REPLAY_STEP_MS = 60;
const PLOTLY_CONFIG = { displayModeBar: false, responsive: true };

function plotThemeOf(element) {
  const style = getComputedStyle(element);
  return {
    ink: style.getPropertyValue("--st-text-color"),
    grid: style.getPropertyValue("--st-border-color-light"),
    accent: style.getPropertyValue("--st-primary-color"),
    font: style.getPropertyValue("--st-font"),
  };
}

class LivePlot {
  view = "scores"; // or "weights"
  shown = 0; // how many updates the replay has reached

  constructor(parent) {
    this.element = parent.querySelector(".gerry-plot");
    this.title = parent.querySelector(".gerry-plot-head b");
    this.lesson = parent.querySelector(".gerry-plot-lesson");
    this.buttons = parent.querySelectorAll(".gerry-plot-head button");
    for (const button of this.buttons) {
      button.onclick = () => {
        this.view = button.value;
        this.draw();
      };
    }
  }

  update(data, setTriggerValue) {
    if (data.run !== this.data?.run) {
      this.shown = 0;
    }
    this.data = data;
    this.setTriggerValue = setTriggerValue;
    this.reserveHeight();
    this.element.setAttribute("aria-label", data.description);
    if (window.gerryPlotly) {
      this.draw();
    } else {
      window.addEventListener("gerry-plotly", () => this.draw(), { once: true });
    }
  }

  // Even before plotly.js has come, so that the page does not jump when it does.
  reserveHeight() {
    this.element.style.height = `${figureHeight(this.data, this.view)}px`;
  }

  writeCaptions() {
    const { data, view } = this;
    this.title.textContent = data.titles[view];
    this.lesson.textContent = view === "weights" ? data.lesson : "";
    for (const button of this.buttons) {
      button.setAttribute("aria-pressed", button.value === view);
    }
  }

  advanceReplay() {
    const skipsReplay = matchMedia("(prefers-reduced-motion)").matches;
    const step = skipsReplay ? Infinity : Math.ceil(this.data.length / REPLAY_STEPS);
    this.shown = Math.min(this.shown + step, this.data.objectives.length);
  }

  // Draws one more step of the replay, and asks for the next if there is one.
  async draw() {
    const Plotly = await window.gerryPlotly;
    const { element, data } = this;
    clearTimeout(this.replayTimer);
    if (!element.isConnected) {
      return;
    }
    this.reserveHeight();
    this.writeCaptions();
    this.advanceReplay();
    const { traces, layout } = figureOf(data, {
      view: this.view,
      shown: this.shown,
      theme: plotThemeOf(element),
      isTouchScreen: matchMedia("(pointer: coarse)").matches,
    });
    await Plotly.react(element, traces, layout, PLOTLY_CONFIG);
    element.dataset.updates = this.shown;
    if (this.shown < data.objectives.length) {
      this.replayTimer = setTimeout(() => this.draw(), REPLAY_STEP_MS);
    }
    this.listen(Plotly);
  }

  // The element has plotly's `on` only once something has been drawn in it.
  listen(Plotly) {
    const { element } = this;
    element.removeAllListeners("plotly_click");
    element.on("plotly_click", (event) => this.setTriggerValue("clicked", event.points[0].x));
    this.resizeObserver ??= new ResizeObserver(() => {
      if (element.offsetWidth) {
        Plotly.Plots.resize(element);
      }
    });
    this.resizeObserver.observe(element);
  }
}

// Streamlit calls this with each batch of updates, and calls what it returns to clean up.
export default function ({ data, parentElement, setTriggerValue }) {
  const element = parentElement.querySelector(".gerry-plot");
  element.livePlot ??= new LivePlot(parentElement);
  element.livePlot.update(data, setTriggerValue);
  return () => element.livePlot.resizeObserver?.disconnect();
}
