// Who wins a district or a unit, in numbers and in short words. `votes` is always party A's, then party B's.

const CLEAR_WIN_PERCENT = 51; // from here on, a whole number does not read as a tie
const MOST_DECIMALS = 6;
const TINY_MARGIN = 0.1; // points: a smaller one would round to 0.0

// A's lead as a share of the votes: negative if B leads, and NaN if nobody voted.
export function leadOf([forA, forB]) {
  return (forA - forB) / (forA + forB);
}

// 0 for party A, 1 for party B, or null for a tie.
export function winnerOf([forA, forB]) {
  if (forA === forB) {
    return null;
  }
  return forA > forB ? 0 : 1;
}

// The winner's share, with enough decimals that a narrow win does not read as a tie: "54%" or "50.02%".
export function winningPercent([forA, forB]) {
  const percent = (100 * Math.max(forA, forB)) / (forA + forB);
  if (percent >= CLEAR_WIN_PERCENT) {
    return `${percent.toFixed(0)}%`;
  }
  let decimals = 1;
  while (decimals < MOST_DECIMALS && Number(percent.toFixed(decimals)) <= 50) {
    decimals += 1;
  }
  return `${percent.toFixed(decimals)}%`;
}

// The parties' first letters, or two shapes if those are the same.
export function initialsOf(names) {
  const initials = names.map((name) => [...name][0].toUpperCase()); // spread, so as not to cut an emoji in half
  return initials[0] === initials[1] ? ["●", "◆"] : initials;
}

// Such as "Democrats 54%", "a tie" or "no votes".
export function resultText(votes, names) {
  const winner = winnerOf(votes);
  if (winner !== null) {
    return `${names[winner]} ${winningPercent(votes)}`;
  }
  return votes[0] ? "a tie" : "no votes";
}

// Such as "D by 8.2%", "a tie" or "no votes".
export function marginText(votes, names) {
  const winner = winnerOf(votes);
  if (winner === null) {
    return resultText(votes, names);
  }
  const points = 100 * Math.abs(leadOf(votes));
  const margin = points < TINY_MARGIN ? points.toPrecision(1) : points.toFixed(1);
  return `${initialsOf(names)[winner]} by ${margin}%`;
}
