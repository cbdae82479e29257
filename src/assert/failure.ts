import type { Problem } from '../compare/explain.js';
import { briefly, formatValue } from '../compare/format.js';
import { classOf, type Fields, isError, isObject } from '../compare/kinds.js';
import { cut, cutNote, followVerbosity, limits, more } from '../compare/limits.js';
import { keyText } from '../compare/quote.js';
import { relativeToRoot } from '../load/root.js';
import { UserError, safely } from '../model/errors.js';
import type { Failure, Frame, Place } from '../model/result.js';
import { explainError } from './error-advice.js';
import { foreignProblem } from './foreign.js';
import { startingScope } from './scope.js';
import { framesOf } from './site.js';
import { sourceAround } from './source.js';

followVerbosity(() => startingScope()?.host.verbose === true);

const MOST_CAUSES = 20;
const MOST_FRAMES = 10;

function relative<T extends Place>(place: T): T {
  return { ...place, file: relativeToRoot(place.file) };
}

function withCutNote(problem: Problem): Problem {
  const { message, got, expected, diff = [], notes = [] } = problem;
  // With a diff, the values beside it are only a summary.
  const note = cutNote([
    ...notes,
    ...(diff.length > 0 ? diff.map((line) => line.text) : [got, expected, got ? '' : message]),
  ]);
  return note === undefined || notes.includes(note) ? problem : { ...problem, notes: [...notes, note] };
}

/** Gives a problem the place of the first of `frames`, whose paths are absolute. */
export function placed(problem: Problem, frames: readonly Frame[]): Failure {
  if (frames[0] === undefined) return { ...withCutNote(problem) };
  const { name: _name, ...place } = frames[0];
  const source = sourceAround(place);
  return {
    ...withCutNote(problem),
    place: relative(place),
    ...(source && { source }),
    ...(frames.length > 1 && { stack: frames.map(relative) }),
  };
}

/** A failure that is only a message, at a place whose `file` is absolute. */
export function failureAt(message: string, place?: Place, notes?: string[]): Failure {
  return placed({ message, ...(notes?.length && { notes }) }, place ? [place] : []);
}

/** Unlike `instanceof`, this is safe on a revoked proxy. */
export function isUserError(thrown: unknown): thrown is UserError {
  return safely(() => thrown instanceof UserError) === true;
}

/** Whether a value is an error or looks like one. It never throws. */
export function isErrorLike(thrown: unknown): thrown is Fields {
  const hasStack = () => isObject(thrown) && typeof thrown.stack === 'string' && typeof thrown.message === 'string';
  return safely(() => isError(thrown) || hasStack()) === true;
}

/** `TypeError: message`. A subclass that does not name itself is called by its class. */
function headlineOf(error: Fields): string {
  const [name, message] = [safely(() => error.name), safely(() => error.message)];
  const className = safely(() => classOf(error)) ?? '';
  const title =
    typeof name === 'string' && name && name !== 'Error'
      ? name
      : /^\w+(?<!^Object)$/.test(className)
        ? className
        : 'Error';
  const text = typeof message === 'string' ? message : message === undefined ? '' : formatValue(message);
  return cut(text ? `${title}: ${text}` : title, 5 * limits().characters);
}

const SHOWN_APART = new Set(['name', 'message', 'stack', 'cause', 'errors', 'error', 'suppressed']);

/** An error's further properties, such as `code`. */
function detailsOf(error: Fields): string[] {
  const keys = (safely(() => Object.keys(error)) ?? []).filter((key) => !SHOWN_APART.has(key) || isDetail(error, key));
  const { items, characters } = limits();
  const options = { depth: 1, characters: characters / 5 };
  const shown = keys.slice(0, items / 3).map(
    (key) =>
      `${keyText(key)}: ${formatValue(
        safely(() => error[key]),
        options,
      )}`,
  );
  if (keys.length > shown.length) shown.push(more(keys.length - shown.length, 'key'));
  return shown.length > 0 ? [shown.join('\n')] : [];
}

// `errors` and `error` are causes only in some errors. In others they are ordinary properties.
function isDetail(error: Fields, key: string): boolean {
  if (key === 'errors') return membersOf(error).length === 0;
  return key === 'error' && !safely(() => 'suppressed' in error);
}

function membersOf(error: Fields): unknown[] {
  const isGroup = (errors: unknown): errors is unknown[] =>
    Array.isArray(errors) && (error.name === 'AggregateError' || isErrorLike(errors[0]));
  return safely(() => (isGroup(error.errors) ? error.errors : undefined)) ?? [];
}

function causesOf(error: Fields): unknown[] {
  const suppressed = safely(() => ('suppressed' in error ? [error.suppressed, error.error] : [])) ?? [];
  const cause = safely(() => error.cause);
  return [...suppressed, ...(cause === undefined ? [] : [cause])].concat(membersOf(error));
}

function problemOfError(error: Fields): Problem {
  if (isUserError(error)) return { message: error.message };
  const foreign = safely(() => foreignProblem(error));
  if (foreign) return foreign;
  const headline = headlineOf(error);
  const { message = headline, advice } = safely(() => explainError(headline, framesOf(error)[0])) ?? {};
  const notes = [...(advice ? [advice] : []), ...detailsOf(error)];
  return { message, ...(notes.length > 0 && { notes }) };
}

function problemOfValue(thrown: unknown, lead: string): Problem {
  const [short, long] = [briefly(thrown), formatValue(thrown)];
  return { message: lead ? `${lead}${short}, which is not an Error` : short, ...(long !== short && { got: long }) };
}

function describe(thrown: unknown, fallback: Place | undefined, seen: unknown[]): Failure {
  const isCause = seen.push(thrown) > 1;
  if (!isErrorLike(thrown)) return placed(problemOfValue(thrown, isCause ? '' : 'threw '), fallback ? [fallback] : []);
  const problem = problemOfError(thrown);
  const causes: Failure[] = [];
  const unseen = causesOf(thrown).filter((cause) => !isObject(cause) || !seen.includes(cause));
  while (causes.length < unseen.length && seen.length <= MOST_CAUSES)
    causes.push(describe(unseen[causes.length], undefined, seen));
  if (causes.length > 0) problem.causes = causes;
  if (causes.length < unseen.length)
    problem.notes = [...(problem.notes ?? []), `Only the first ${MOST_CAUSES} causes are shown.`];
  const frames = isUserError(thrown)
    ? thrown.place
      ? [thrown.place]
      : framesOf(thrown).slice(0, 1)
    : framesOf(thrown).slice(0, MOST_FRAMES);
  return placed(problem, frames.length === 0 && fallback ? [fallback] : frames);
}

/** Any thrown value as a failure. `fallback` is its place where it has no frame of the user's. It never throws. */
export function failureFromError(thrown: unknown, fallback?: Place): Failure {
  return safely(() => describe(thrown, fallback, [])) ?? { message: `threw ${briefly(thrown)}` };
}
