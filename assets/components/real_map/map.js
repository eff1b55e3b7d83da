// The component that shows a plan on a real map.

import { Viewer } from "./viewer.js";

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".board");
  (root.viewer ??= new Viewer(root)).update(data);
}
