// Unpacks the plotly.js that ships in the plotly package, so that the live plot needs no CDN.

import { gate } from "../page/gate.js";

export default function ({ data, setStateValue }) {
  window.gerryPlotly ??= (async () => {
    const stream = new Blob([data]).stream().pipeThrough(new DecompressionStream("gzip"));
    const module = { exports: {} };
    new Function("module", "exports", await new Response(stream).text())(module, module.exports);
    return module.exports.react ? module.exports : window.Plotly;
  })();
  window.gerryPlotly.then(() => gate.leaving || gate.send(setStateValue, "ready", true));
  window.dispatchEvent(new Event("gerry-plotly"));
}
