import type { Problem } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import type { Uninferred } from '../model/uninferred.js';
import { Misuse } from './check.js';
import { assertNoProblem } from './problem.js';
import { isClearlyFaster, median, race } from './race.js';

function duration(milliseconds: number): string {
  const [scale, unit] = milliseconds >= 1 ? [1, 'ms'] : milliseconds >= 1e-3 ? [1e3, 'µs'] : [1e6, 'ns'];
  return `${Number((milliseconds * scale).toPrecision(3))} ${unit}`;
}

async function raceProblem(name: string, candidates: Record<string, () => unknown>): Promise<Problem | undefined> {
  const names = Object.keys(candidates ?? {});
  if (names.length < 2 || !names.every((key) => typeof candidates[key] === 'function')) {
    throw new Misuse(`needs two or more functions by name, not ${briefly(candidates)}`);
  }
  if (!names.includes(name)) throw new Misuse(`has no candidate ${briefly(name)} (it has ${names.join(', ')})`);

  const times = await race(Object.values(candidates));
  const timesOf = (key: string): number[] => times[names.indexOf(key)]!;
  const unbeaten = names.filter((rival) => rival !== name && !isClearlyFaster(timesOf(name), timesOf(rival)));
  if (unbeaten.length === 0) return undefined;
  const faster = unbeaten.filter((rival) => isClearlyFaster(timesOf(rival), timesOf(name)));
  return {
    message:
      faster.length > 0
        ? `${name} is slower than ${faster.join(', ')}`
        : `there is no clear winner: ${name} is within the noise of ${unbeaten.join(', ')}`,
    notes: names.map((key) => `${key}: ${duration(median(timesOf(key)))} a call`),
  };
}

/**
 * Passes if the candidate called `name` is clearly faster than each of the others. They may be async. They are warmed
 * up and take turns; a lead that is within the noise fails.
 *
 * @example await isFastest('set', { set: () => set.has(key), list: () => list.includes(key) });
 */
export function isFastest<Name extends string>(
  name: Uninferred<Name>,
  candidates: Record<Name, () => unknown>,
  description = `${String(name)} is the fastest`,
): Promise<boolean> {
  return assertNoProblem(() => raceProblem(name, candidates), "isFastest('a', { a() {}, b() {} })", description);
}
