// Unpacks the plotly.js that ships in the plotly package, so that the live plot needs no CDN.

import { guard } from "../page/navigation_guard.js";

export default function ({ data, setStateValue }) {
  window.gerryPlotly ??= (async () => {
    const stream = new Blob([data]).stream().pipeThrough(new DecompressionStream("gzip"));
    const module = { exports: {} };
    new Function("module", "exports", await new Response(stream).text())(module, module.exports);
    return module.exports.react ? module.exports : window.Plotly;
  })();
  window.gerryPlotly.then(() => guard.leaving || guard.send(setStateValue, "ready", true));
  window.dispatchEvent(new Event("gerry-plotly"));
}
