// Small sums, and numbers as text.

// The nearest number to `value` that lies from `low` to `high`.
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

// The total of a list of numbers.
export function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

// The list 1, 2, ..., `last`.
export function oneTo(last) {
  return Array.from({ length: last }, (_, index) => index + 1);
}

// The number that is `step` away from `number`, on a dial of 1 to `last`. A step is 1 or -1.
export function stepAround(number, step, last) {
  return ((number - 1 + last + step) % last) + 1;
}

// Rounded, with commas: "12,346".
export function formatWhole(number) {
  return Math.round(number).toLocaleString("en-US");
}

// A number with its noun: "1 district" or "1,200 units".
export function counted(number, noun) {
  const plural = /[^aeiou]y$/.test(noun) ? `${noun.slice(0, -1)}ies` : `${noun}s`;
  return `${formatWhole(number)} ${number === 1 ? noun : plural}`;
}
