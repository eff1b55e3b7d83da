// What Python sends about a real map. The large parts, its payloads, come once and serve all the maps on the page:
//
// - "shapes": the outlines of the units, which geography.js describes.
// - "votes", called the `table` here: `ids`, `names`, `people` and `counties` by unit, and `votes` by party and unit.
// - "extras", for the editor: the `edges` between neighbours, two units in turn for each; the population `groups`,
//   each a name and two columns; and the `counts` in those columns, by unit.

const ARRAY_BY_BYTES = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array };

// A promise of the payload of this kind and key, or undefined if it has not come.
export function cachedPayload(kind, key) {
  const cached = window.gerryMapCache?.[kind];
  return cached && cached.key === key ? cached.content : undefined;
}

// Keeps a promise of a payload, in place of the last one of its kind.
export function cachePayload(kind, key, content) {
  window.gerryMapCache ??= {};
  window.gerryMapCache[kind] = { key, content };
}

// Each unit's district. real_map.py writes a digit for the bytes that a unit takes, then the plan in base64.
export function unpackPlan(text) {
  const TypedArray = ARRAY_BY_BYTES[text[0]];
  const bytes = Uint8Array.from(atob(text.slice(1)), (character) => character.charCodeAt(0));
  return Array.from(new TypedArray(bytes.buffer));
}

// A unit's votes: party A's, then party B's.
export function votesOfUnit(table, unit) {
  return [table.votes[0][unit], table.votes[1][unit]];
}

// Whether neither party has a vote in a unit.
export function hasNoVotes(table, unit) {
  return table.votes[0][unit] + table.votes[1][unit] === 0;
}

// Each population group's `name`, and by unit its `members` and `everyone` that they are counted among.
export function groupsOf({ groups, counts }) {
  return groups.map(([name, ownColumn, totalColumn]) => ({
    name,
    members: counts[ownColumn],
    everyone: counts[totalColumn],
  }));
}
