// A plan that is being painted: which units a brush touches, and how the plan stands. Python has the last word.

// The units within `radius` of the line from one point to another, in the map's coordinates.
export function unitsAlong(shapes, context, from, to, radius) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const isNear = (x, y) => {
    const along = Math.min(Math.max(((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy || 1), 0), 1);
    return Math.hypot(from.x + along * dx - x, from.y + along * dy - y) <= radius;
  };
  const hasNearCorner = (ring) => {
    for (let [i, x, y] = [0, 0, 0]; i < ring.length; i += 2)
      if (isNear((x += ring[i]), (y += ring[i + 1]))) return true;
    return false;
  };
  // A unit with no corner that near may still be crossed, so try points along the part of the line that is in its box.
  const isCrossed = (unit, [left, top, right, bottom]) => {
    const steps = Math.ceil((8 * Math.hypot(dx, dy)) / Math.max(1, Math.min(right - left, bottom - top)));
    return Array.from({ length: steps + 1 }, (_, step) => [
      from.x + (dx * step) / (steps || 1),
      from.y + (dy * step) / (steps || 1),
    ]).some(
      ([x, y]) =>
        left <= x &&
        x <= right &&
        top <= y &&
        y <= bottom &&
        context.isPointInPath(shapes.paths[unit], x, y, "evenodd"),
    );
  };
  const reach = [
    Math.min(from.x, to.x) - radius,
    Math.min(from.y, to.y) - radius,
    Math.max(from.x, to.x) + radius,
    Math.max(from.y, to.y) + radius,
  ];
  context.resetTransform();
  return [...shapes.boxes.keys()].filter((unit) => {
    const box = shapes.boxes[unit];
    if (box[2] < reach[0] || box[3] < reach[1] || box[0] > reach[2] || box[1] > reach[3]) return false;
    return (radius > 0 && shapes.rings[unit].some(hasNearCorner)) || isCrossed(unit, box);
  });
}

// The connected pieces of a plan, the most populous first. Unpainted units form pieces too.
function piecesIn(plan, edges, people) {
  const leader = plan.map((_, unit) => unit);
  const find = (unit) => {
    while (leader[unit] !== unit) unit = leader[unit] = leader[leader[unit]];
    return unit;
  };
  for (let i = 0; i < edges.length; i += 2)
    if (plan[edges[i]] === plan[edges[i + 1]]) leader[find(edges[i])] = find(edges[i + 1]);
  const pieces = new Map();
  plan.forEach((number, unit) => {
    if (!pieces.has(find(unit))) pieces.set(find(unit), { number, units: [], people: 0 });
    const piece = pieces.get(find(unit));
    piece.units.push(unit);
    piece.people += people[unit];
  });
  return [...pieces.values()].sort((a, b) => b.people - a.people || b.units.length - a.units.length);
}

// `group` is the two columns of a population group, if one is chosen.
export function standingOf(plan, { people }, { edges, counts }, group) {
  const [seen, strays, gaps] = [new Set(), [], []];
  for (const piece of piecesIn(plan, edges, people)) {
    if (!piece.number) gaps.push(piece);
    else if (seen.has(piece.number)) strays.push(piece);
    seen.add(piece.number);
  }
  const members = new Map();
  plan.forEach((number, unit) => {
    if (!number) return;
    if (group && !members.has(number)) members.set(number, [0, 0]);
    group?.forEach((column, side) => (members.get(number)[side] += counts[column][unit]));
  });
  return { strays, gaps, members };
}
