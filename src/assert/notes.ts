import { briefly, formatValue } from '../compare/format.js';
import { UserError } from '../model/errors.js';
import { isThenable, now, Promise } from '../model/originals.js';
import { currentScope } from './scope.js';
import { trackRejectable } from './settle.js';
import { CallSite } from './site.js';
import { argumentsOf, callAt } from './source.js';

// What the author asks to see is shown more fully than a value in a failure.
const IN_FULL = { reads: true, depth: 12, items: 1000, characters: 100_000 };

function textOf(parts: unknown[]): string {
  return parts.map((part) => (typeof part === 'string' ? part : formatValue(part, IN_FULL))).join(' ');
}

function write(kind: 'diag' | 'note', text: string): string {
  currentScope().record({ kind, text: text.endsWith('\n') ? text.slice(0, -1) : text });
  return text;
}

/** Adds text to the report, where it is always shown. Values other than strings are printed. */
export function diag(...parts: unknown[]): void {
  write('diag', textOf(parts));
}

/** Adds text to the report that is shown if the test fails, or under `--verbose`. */
export function note(...parts: unknown[]): void {
  write('note', textOf(parts));
}

/** Prints values as a `note`, and returns the text. */
export function explain(...values: unknown[]): string {
  return write('note', textOf(values));
}

/** Prints values as a `diag`, and returns the text. */
export function alwaysExplain(...values: unknown[]): string {
  return write('diag', textOf(values));
}

/** Prints each value with the source text of its argument, as a `note`: `user.age = 36`. Returns the text. */
export function show(...values: unknown[]): string {
  const [caller] = new CallSite().frames();
  const names = argumentsOf((caller && callAt(caller)) ?? '');
  const areNamed = names.length <= values.length && !names.some((name) => name.startsWith('...'));
  const lines = values.map(
    (value, index) => `${(areNamed && names[index]) || `#${index + 1}`} = ${formatValue(value, IN_FULL)}`,
  );
  return write('note', lines.join('\n'));
}

/** Runs `body`, makes a `note` of how long it took, and returns what it returned. */
export function timeit<T>(body: () => T, label?: string): T;
/** The same with the label first. */
export function timeit<T>(label: string, body: () => T): T;
export function timeit<T>(...args: unknown[]): T {
  const [body, label = 'timeit'] = (typeof args[1] === 'function' ? [args[1], args[0]] : args) as [() => T, string?];
  if (typeof body !== 'function') {
    throw new UserError(`timeit needs a function, not ${briefly(body)}. Write timeit(() => code(), 'label').`);
  }
  const start = now();
  const report = (): void => note(`${label}: took ${(now() - start).toFixed(2)} ms`);
  const result = body();
  if (isThenable(result)) return trackRejectable(currentScope(), Promise.resolve(result).finally(report)) as T;
  report();
  return result;
}
