import type { Problem } from '../compare/explain.js';
import { formatValue } from '../compare/format.js';
import { relativeToRoot } from '../load/root.js';
import { Mistake } from '../model/errors.js';
import type { Failure, Frame, Place } from '../model/result.js';
import { framesOf } from './site.js';
import { sourceAround } from './source.js';

function relative<T extends Place>(place: T): T {
  return { ...place, file: relativeToRoot(place.file) };
}

/** Gives a problem the place of the first of `frames`, whose paths are absolute. */
export function placed(problem: Problem, frames: readonly Frame[]): Failure {
  if (frames[0] === undefined) return { ...problem };
  const { name: _name, ...place } = frames[0];
  const source = sourceAround(place);
  return {
    ...problem,
    place: relative(place),
    ...(source && { source }),
    ...(frames.length > 1 && { stack: frames.map(relative) }),
  };
}

/** A failure that is only a message, at a place whose `file` is absolute. */
export function failureAt(message: string, place?: Place, notes?: string[]): Failure {
  return placed({ message, ...(notes?.length && { notes }) }, place ? [place] : []);
}

/** Any thrown value as a failure. `fallback` is its place where it has no frame of the user's. It never throws. */
export function failureFromError(thrown: unknown, fallback?: Place): Failure {
  const frames = framesOf(thrown);
  try {
    if (thrown instanceof Mistake) return failureAt(thrown.message, thrown.place ?? frames[0] ?? fallback);
    if (thrown instanceof Error)
      return placed({ message: String(thrown) }, frames.length || !fallback ? frames : [fallback]);
  } catch {}
  return failureAt(`threw ${formatValue(thrown)}`, fallback);
}
