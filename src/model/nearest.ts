function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const substitution = previous[column - 1]! + (a[row - 1] === b[column - 1] ? 0 : 1);
      current.push(Math.min(substitution, previous[column]! + 1, current[column - 1]! + 1));
    }
    previous = current;
  }
  return previous[b.length]!;
}

const LONGEST_COMPARED = 200;

/** The choice that `word` most likely misspells, if any is close. */
export function nearest(word: string, choices: Iterable<string>): string | undefined {
  const typed = word.toLowerCase().slice(0, LONGEST_COMPARED);
  let best: string | undefined;
  let bestDistance = Infinity;
  for (const choice of choices) {
    const known = choice.toLowerCase().slice(0, LONGEST_COMPARED);
    const distance = editDistance(typed, known);
    const overlaps = Math.min(typed.length, known.length) > 2 && (known.includes(typed) || typed.includes(known));
    if (distance < bestDistance && (overlaps || distance <= Math.max(2, typed.length / 3))) {
      best = choice;
      bestDistance = distance;
    }
  }
  return best;
}

/** ` Did you mean x?`, to end a message with; empty when no choice is close. */
export function didYouMean(word: string, choices: Iterable<string>): string {
  const choice = nearest(word, choices);
  return choice === undefined ? '' : ` Did you mean ${choice}?`;
}
