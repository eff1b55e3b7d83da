// Unpacks the plotly.js that ships in the plotly package, so that the live plot needs no CDN.

import { gunzip } from "../common/gzip.js";
import { guard } from "../page/navigation_guard.js";

async function loadPlotly(packed) {
  const source = await gunzip(packed).text();
  const module = { exports: {} };
  const run = new Function("module", "exports", source);
  run(module, module.exports);
  // A build of plotly.js either fills in the module that it is given, or sets a global.
  return module.exports.react ? module.exports : window.Plotly;
}

// `data` is the gzipped script. Python stops sending it once it hears "ready".
export default function ({ data, setStateValue }) {
  window.gerryPlotly ??= loadPlotly(data);
  window.gerryPlotly.then(() => {
    if (!guard.isLeaving) {
      guard.send(setStateValue, "ready", true);
    }
  });
  window.dispatchEvent(new Event("gerry-plotly"));
}
