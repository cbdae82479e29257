import fs from 'node:fs';
import { placed } from '../assert/failure.js';
import { record } from '../assert/record.js';
import { currentScope } from '../assert/scope.js';
import type { CallSite } from '../assert/site.js';
import { briefly } from '../compare/format.js';
import { Misuse, problemOfError } from '../meta/check.js';
import { withKnownKeys } from '../meta/known-keys.js';
import { existingPathOf } from '../meta/paths.js';
import { isFailing, type Entry, type SubtestEntry } from '../model/result.js';
import { isCount } from '../model/values.js';
import { withoutPasses } from '../model/result-node.js';
import { readTap, type TapReading } from '../report/tap/read.js';
import type { ChildOptions, ForkOptions } from './options.js';
import type { ProgramSpec, ProgramResult } from './program.js';
import { runInTest, throughLoader } from './run-in-test.js';

const OPTIONS = ['env', 'cwd', 'timeout'] as const;
const LAST_LINES = 40;

function words(args: unknown): string[] {
  if (Array.isArray(args) && args.every((arg) => typeof arg === 'string')) return args;
  throw new Misuse(`needs its arguments as a list of strings, not ${briefly(args)}`);
}

function settingsFrom(
  { env, cwd = '.', timeout = 0 }: ChildOptions,
  site: CallSite,
): Omit<ProgramSpec, 'command' | 'args'> {
  if (!(isCount(timeout) && timeout < 2 ** 31)) {
    throw new Misuse(`needs a timeout in whole milliseconds, not ${briefly(timeout)}`);
  }
  const folder = existingPathOf(cwd, site);
  if (!fs.statSync(folder).isDirectory()) throw new Misuse(`needs a folder as cwd, and ${folder} is a file`);
  return { cwd: folder, timeout, env: { ...process.env, ...env } };
}

/** What went wrong with the child, other than its own failing results. Each completes "the child ...". */
function faultsOf({ abortReason, status }: ProgramResult, { entries, problems, bailOut }: TapReading): string[] {
  if (abortReason) return [abortReason];
  const faults = bailOut === undefined ? [...problems] : [`bailed out: ${bailOut || 'no reason given'}`];
  if (status !== 0 && (faults.length > 0 || !entries.some(isFailing))) faults.unshift(`exited with status ${status}`);
  return faults;
}

function lastLines(stderr: string): string[] {
  const lines = stderr.trimEnd().split(/\r?\n/);
  const shown = currentScope().host.verbose ? lines : lines.slice(-LAST_LINES);
  const cut =
    shown.length < lines.length ? ` (the last ${shown.length} of ${lines.length} lines; --verbose shows all)` : '';
  return stderr.trim() === '' ? [] : [`Its stderr${cut}:`, ...shown.map((line) => `  ${line}`)];
}

function subtestOf(name: string, finished: ProgramResult, site: CallSite): SubtestEntry {
  const reading = readTap(finished.stdout);
  const entries: Entry[] = currentScope().host.keepsPassing ? reading.entries : withoutPasses(reading.entries);
  const faults = faultsOf(finished, reading);
  if (faults.length > 0) {
    const problem = { message: `the child ${faults.join(', and ')}`, notes: lastLines(finished.stderr) };
    entries.push({ kind: 'error', failure: placed(problem, site.frames()) });
  } else if (finished.stderr !== '') entries.push({ kind: 'stderr', text: finished.stderr });
  const passed = !entries.some(isFailing);
  const skip = passed && reading.skip !== undefined && { skip: reading.skip || 'the child had no tests to run' };
  return { kind: 'subtest', name, passed, entries, ...skip };
}

async function childTest(
  site: CallSite,
  name: unknown,
  usage: string,
  commandFor: () => ProgramSpec,
): Promise<boolean> {
  const scope = currentScope();
  const report = (finished: ProgramResult): boolean => {
    const entry = subtestOf(name as string, finished, site);
    scope.record(entry);
    if (!entry.passed && !scope.ended) scope.onFailure?.(entry);
    return entry.passed;
  };
  try {
    if (typeof name !== 'string') throw new Misuse(`needs a name first, not ${briefly(name)}`);
    return runInTest(commandFor(), report);
  } catch (error) {
    return record(problemOfError(error, usage), typeof name === 'string' ? name : undefined, site);
  }
}

export function forkTest(site: CallSite, name: unknown, file: unknown, options: unknown = {}): Promise<boolean> {
  return childTest(site, name, "forkTest('name', new URL('./script.ts', import.meta.url))", () => {
    const { args = [], ...settings } = withKnownKeys<ForkOptions>(options, ['args', ...OPTIONS]);
    return { ...throughLoader('run', existingPathOf(file, site), words(args)), ...settingsFrom(settings, site) };
  });
}

export function tapTest(
  site: CallSite,
  name: unknown,
  command: unknown,
  args: unknown = [],
  options: unknown = {},
): Promise<boolean> {
  return childTest(site, name, "tapTest('name', 'perl', ['t/basic.t'])", () => {
    if (typeof command !== 'string' || command === '') throw new Misuse(`needs a program, not ${briefly(command)}`);
    return { command, args: words(args), ...settingsFrom(withKnownKeys<ChildOptions>(options, OPTIONS), site) };
  });
}
