// Unpacks a map's shapes or its votes, which are sent once, and keeps the latest of each for all the maps on the page.

import { gate } from "../page/gate.js";

export default function ({ data, setStateValue }) {
  const [kind, key] = new TextDecoder().decode(data.slice(0, 40)).split(":");
  const parcels = (window.gerryParcels ??= {});
  if (parcels[kind]?.key !== key) {
    const stream = new Blob([data.slice(kind.length + key.length + 2)]).stream().pipeThrough(new DecompressionStream("gzip"));
    parcels[kind] = { key, content: new Response(stream).json() };
    dispatchEvent(new Event("gerry-atlas"));
  }
  parcels[kind].content.then(() => gate.leaving || gate.send(setStateValue, "ready", true));
}
