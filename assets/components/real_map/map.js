// The component that shows a plan on a real map.

import { Viewer } from "./viewer.js";

// Streamlit calls this at each rerun, with the data from `show` in real_map.py.
export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".board");
  root.viewer ??= new Viewer(root);
  root.viewer.update(data);
}
