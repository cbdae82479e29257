import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { Scope } from '../../assert/scope.js';
import { isObject } from '../../compare/kinds.js';
import { importFile } from '../../load/loader.js';
import { UsageError } from '../../model/errors.js';
import type { Reporter, ReporterContext } from '../../model/event.js';
import type { Entry } from '../../model/result.js';
import type { WatchedReporter } from '../guarded.js';
import { standardError } from '../output.js';

const HOW = 'Its default export must be a function that returns { onEvent(event) { ... } }.';

// Taken now, since tests replace globals.
const { structuredClone } = globalThis;

/** The file of a reporter that is named by a path, or is an installed package. */
export function findModule(name: string, folders: readonly string[]): string | undefined {
  for (const folder of folders) {
    const file = path.resolve(folder, name);
    if (fs.existsSync(file) && fs.statSync(file).isFile()) return file;
    try {
      const found = createRequire(path.join(folder, 'package.json')).resolve(name);
      if (path.isAbsolute(found)) return found;
    } catch {
      // The next folder may have it.
    }
  }
  return undefined;
}

async function attempt<T>(problem: string, action: () => T, fix = ''): Promise<Awaited<T>> {
  try {
    return await action();
  } catch (error) {
    throw new UsageError(`${problem}: ${String(error)}${fix && `\n${fix}`}`);
  }
}

// While tests run, printing and stray errors are charged to a scope. A reporter has its own, or its `console.log` would
// become an event for it to log.
function scopeFor({ write }: ReporterContext, onFault: (message: string) => void): Scope {
  const stderr = standardError();
  const late = (_: Scope, entry: Entry): void => {
    if (entry.kind === 'stdout') write(entry.text);
    else if (entry.kind === 'stderr') stderr.write(entry.text);
    else if (entry.kind === 'error') onFault(entry.failure.message);
    stderr.flush();
  };
  const host = { keepsPassing: false, verbose: false, failOnWarnings: false, late, bail: onFault };
  return Object.assign(new Scope('run', undefined, undefined, host), { ended: true });
}

/** A module may export the reporter itself, its class, or a function that makes it. */
function reporterFrom(given: object, context: ReporterContext): Reporter | undefined {
  if (typeof given !== 'function') return given as Reporter;
  const isClass = Function.prototype.toString.call(given).startsWith('class');
  return isClass ? Reflect.construct(given, [context]) : given(context);
}

async function makeReporter(name: string, file: string, context: ReporterContext): Promise<Reporter> {
  const module = await attempt(`The reporter ${name} did not load`, () => importFile(file));
  const given = 'onEvent' in module ? module : module['default'];
  if (!isObject(given) && typeof given !== 'function')
    throw new UsageError(`The module ${name} is not a reporter. ${HOW}`);
  const reporter = await attempt(`The reporter ${name} did not start`, () => reporterFrom(given, context), HOW);
  if (typeof reporter?.onEvent !== 'function') throw new UsageError(`The reporter ${name} has no onEvent. ${HOW}`);
  return reporter;
}

/** Starts a user's reporter. It gets copies of the events, so it cannot change a verdict or another report. */
export async function startCustom(name: string, file: string, context: ReporterContext): Promise<WatchedReporter> {
  let fault: string | undefined;
  const scope = scopeFor(context, (message) => (fault ??= message));
  const reporter = await scope.run(() => makeReporter(name, file, context));
  return {
    wantsPassing: reporter.wantsPassing,
    onEvent: (event) => scope.run(() => reporter.onEvent(structuredClone(event))),
    strayFault: () => fault,
  };
}
