// Unpacks a map's shapes or its votes, which are sent once, and keeps the latest of each for all the maps on the page.

import { guard } from "../page/navigation_guard.js";

export default function ({ data, setStateValue }) {
  const [kind, key] = new TextDecoder().decode(data.slice(0, 40)).split(":");
  const cached = (window.gerryMapCache ??= {});
  if (cached[kind]?.key !== key) {
    const stream = new Blob([data.slice(kind.length + key.length + 2)])
      .stream()
      .pipeThrough(new DecompressionStream("gzip"));
    cached[kind] = { key, content: new Response(stream).json() };
    dispatchEvent(new Event("gerry-map"));
  }
  cached[kind].content.then(() => guard.leaving || guard.send(setStateValue, "ready", true));
}
