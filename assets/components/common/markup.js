// Writing HTML and SVG as text.

// Makes text safe to put in markup. Names of parties, units and districts come from users' files.
export function escapeText(text) {
  return String(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

// One element. Its attributes are escaped, and those that are undefined are left out.
// `content` is markup, or a list of it. Without any the element closes itself, which only SVG and such as <input> may.
export function tag(name, attributes, content) {
  let opening = name;
  for (const [attribute, value] of Object.entries(attributes)) {
    if (value !== undefined) {
      opening += ` ${attribute}="${escapeText(value)}"`;
    }
  }
  if (content === undefined) {
    return `<${opening}/>`;
  }
  const inside = Array.isArray(content) ? content.join("") : content;
  return `<${opening}>${inside}</${name}>`;
}

// The value for an attribute such as `disabled`, which counts by being there at all.
export function presentIf(condition) {
  return condition ? "" : undefined;
}

// A button of an editor. A click is passed to the editor's `act`; an action with a value is written as "use:3".
export function actionButton(action, content, attributes = {}) {
  return tag("button", { type: "button", "data-action": action, ...attributes }, content);
}

// A table with a row of plain `titles` above `rows`, which are markup.
export function titledTable(titles, rows) {
  const headings = titles.map((title) => tag("th", {}, escapeText(title)));
  const head = tag("thead", {}, tag("tr", {}, headings));
  return tag("table", {}, [head, tag("tbody", {}, rows)]);
}
