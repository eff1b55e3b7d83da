// The events on `window` by which the components of a real map hear from each other.

export const MAPS_CHANGED = "gerry-map"; // a payload has come, or the shading has been switched
export const VIEW_CHANGED = "gerry-zoom";
export const DISTRICT_POINTED_AT = "gerry-district";

// Calls `handle` for each such event, for as long as `element` is on the page.
export function listenWhileShown(element, name, handle) {
  function hear(event) {
    if (element.isConnected) {
      handle(event);
    } else {
      removeEventListener(name, hear);
    }
  }
  addEventListener(name, hear);
}

// Tells all who show the `map` with this key that the district `number`, or none, is pointed at, and perhaps `chosen`.
export function announceDistrict({ map, number, chosen = false }) {
  dispatchEvent(new CustomEvent(DISTRICT_POINTED_AT, { detail: { map, number, chosen } }));
}
