import { Scope } from '../../assert/scope.js';
import { isObject } from '../../compare/kinds.js';
import { UsageError } from '../../model/errors.js';
import type { Reporter, ReporterContext } from '../../model/event.js';
import type { Entry } from '../../model/result.js';
import type { TreeReporter } from '../reporter.js';
import { standardError } from '../output.js';

type Load = () => Promise<Record<string, unknown>>;

const HOW = 'Its default export must be a function that returns { onEvent(event) { ... } }.';

// Saved now, because tests replace globals.
const { structuredClone } = globalThis;

async function attempt<T>(problem: string, action: () => T, fix = ''): Promise<Awaited<T>> {
  try {
    return await action();
  } catch (error) {
    throw new UsageError(`${problem}: ${String(error)}${fix && `\n${fix}`}`);
  }
}

// Printed text and uncaught errors are attributed to a scope. A reporter needs its own, or its `console.log` would
// become an event, which it would log again.
function scopeFor({ write }: ReporterContext, onError: (message: string) => void): Scope {
  const stderr = standardError();
  const late = (_: Scope, entry: Entry): void => {
    if (entry.kind === 'stdout') write(entry.text);
    else if (entry.kind === 'stderr') stderr.write(entry.text);
    else if (entry.kind === 'error') onError(entry.failure.message);
    stderr.flush();
  };
  const host = { keepsPassing: false, verbose: false, failOnWarnings: false, late, bail: onError };
  return Object.assign(new Scope('run', undefined, undefined, undefined, host), { ended: true });
}

/** A module may export the reporter itself, its class, or a function that makes it. */
function reporterFrom(given: object, context: ReporterContext): Reporter | undefined {
  if (typeof given !== 'function') return given as Reporter;
  const isClass = Function.prototype.toString.call(given).startsWith('class');
  return isClass ? Reflect.construct(given, [context]) : given(context);
}

async function makeReporter(name: string, load: Load, context: ReporterContext): Promise<Reporter> {
  const module = await attempt(`The reporter ${name} did not load`, load);
  const given = 'onEvent' in module ? module : module['default'];
  if (!isObject(given) && typeof given !== 'function')
    throw new UsageError(`The module ${name} is not a reporter. ${HOW}`);
  const reporter = await attempt(`The reporter ${name} did not start`, () => reporterFrom(given, context), HOW);
  if (typeof reporter?.onEvent !== 'function') throw new UsageError(`The reporter ${name} has no onEvent. ${HOW}`);
  return reporter;
}

/** Starts a user's reporter. It gets copies of the events, so it cannot change a verdict or another report. */
export async function startCustom(name: string, load: Load, context: ReporterContext): Promise<TreeReporter> {
  let uncaught: string | undefined;
  const scope = scopeFor(context, (message) => (uncaught ??= message));
  const reporter = await scope.run(() => makeReporter(name, load, context));
  return {
    wantsPassing: reporter.wantsPassing,
    onEvent: (event) => scope.run(() => reporter.onEvent(structuredClone(event))),
    uncaughtError: () => uncaught,
  };
}
