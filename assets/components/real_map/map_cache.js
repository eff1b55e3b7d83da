// The component that receives one payload of a real map, and unpacks it for all the maps on the page.

import { gunzip } from "../common/gzip.js";
import { guard } from "../page/navigation_guard.js";
import { MAPS_CHANGED } from "./events.js";
import { cachePayload, cachedPayload } from "./payloads.js";

const LONGEST_HEADER = 40; // bytes, which is more than any kind and key take

// `data` is the bytes of "kind:key:", then gzipped JSON. Python stops sending them once it hears "ready".
export default function ({ data, setStateValue }) {
  const start = new TextDecoder().decode(data.slice(0, LONGEST_HEADER));
  const [kind, key] = start.split(":");
  if (!cachedPayload(kind, key)) {
    const header = `${kind}:${key}:`;
    cachePayload(kind, key, gunzip(data.slice(header.length)).json());
    dispatchEvent(new Event(MAPS_CHANGED));
  }
  cachedPayload(kind, key).then(() => {
    if (!guard.isLeaving) {
      guard.send(setStateValue, "ready", true);
    }
  });
}
