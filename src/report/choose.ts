import path from 'node:path';
import type { Context } from '../load/context.js';
import { UsageError } from '../model/errors.js';
import type { ReporterContext } from '../model/event.js';
import { didYouMean } from '../model/nearest.js';
import type { TreeReporter } from './reporter.js';

/** A reporter to run, and where it writes. */
export interface ChosenReporter {
  name: string;
  start(context: ReporterContext): Promise<TreeReporter>;
  /** `text` can share its stream with printed text, and a `format` cannot. A user's module is `unknown`. */
  writes: 'text' | 'format' | 'annotations' | 'unknown';
  /** Absolute; missing for standard output. */
  file?: string;
}

/** What the choice depends on, besides `--reporter`. */
export interface ReporterEnvironment {
  context: Context;
  cwd: string;
  env: NodeJS.ProcessEnv;
  isTerminal: boolean;
}

const BUILT_IN = new Map<string, Omit<ChosenReporter, 'name'>>([
  ['pretty', { writes: 'text', start: async (context) => (await import('./reporters/pretty.js')).pretty(context) }],
  ['dot', { writes: 'text', start: async (context) => (await import('./reporters/dot.js')).dot(context) }],
  ['tap', { writes: 'format', start: async (context) => (await import('./reporters/tap.js')).tap(context) }],
  ['junit', { writes: 'format', start: async (context) => (await import('./reporters/junit.js')).junit(context) }],
  ['json', { writes: 'format', start: async (context) => (await import('./reporters/json.js')).json(context) }],
  ['ndjson', { writes: 'format', start: async (context) => (await import('./reporters/ndjson.js')).ndjson(context) }],
  ['html', { writes: 'format', start: async (context) => (await import('./reporters/html.js')).html(context) }],
  [
    'github',
    { writes: 'annotations', start: async (context) => (await import('./reporters/github.js')).github(context) },
  ],
]);

export const HTML_FILE = 'testsfor-report.html';

/** The parts of `name=file`. The file is empty where none is given. */
export function splitSpec(spec: string): { name: string; file: string } {
  const [name = '', ...rest] = spec.split('=');
  return { name, file: rest.join('=') };
}

async function moduleChoice(
  name: string,
  { context, cwd }: ReporterEnvironment,
): Promise<Omit<ChosenReporter, 'name'>> {
  const { startCustom } = await import('./reporters/custom.js');
  const known = [...BUILT_IN.keys()];
  const hint = didYouMean(name, known);
  const isPath = /[./\\]/.test(name);
  // A typo such as `jsonn` must not load a package that has that name.
  const specifiers = isPath ? [path.resolve(cwd, name), context.absolute(name), name] : hint ? [] : [name];
  const file = specifiers.map((each) => context.loader.resolveFromRoot(each) ?? '').find(path.isAbsolute);
  if (file)
    return { writes: 'unknown', start: (given) => startCustom(name, () => context.loader.importFile(file), given) };
  if (isPath) throw new UsageError(`There is no reporter module "${name}" in ${cwd}. Give the path of its file.`);
  throw new UsageError(
    `There is no reporter "${name}".${hint} Choose from ${known.join(', ')}, or give a module's path.`,
  );
}

async function parse(spec: string, environment: ReporterEnvironment): Promise<ChosenReporter> {
  const { name, file: target } = splitSpec(spec);
  if (name !== spec && target === '') throw new UsageError(`The reporter "${spec}" needs a file name after "=".`);
  const choice = { name, ...(BUILT_IN.get(name) ?? (await moduleChoice(name, environment))) };
  if (target === '-' || target === '/dev/stdout') return choice;
  if (target) return { ...choice, file: path.resolve(environment.cwd, target) };
  return name === 'html' && environment.isTerminal
    ? { ...choice, file: environment.context.absolute(HTML_FILE) }
    : choice;
}

function refuseSharing(choices: readonly ChosenReporter[]): void {
  const exclusive = choices.filter(({ file, writes }) => file || writes === 'text' || writes === 'format');
  for (const [index, { name, file }] of exclusive.entries()) {
    const other = exclusive.slice(0, index).find((earlier) => earlier.file === file);
    if (!other) continue;
    const fix = file ? 'Give each its own file.' : `Send one to a file, as in --reporter ${name}=report.txt.`;
    throw new UsageError(`The reporters ${other.name} and ${name} would both write to ${file ?? 'stdout'}. ${fix}`);
  }
}

/** The reporters that `--reporter` and the environment ask for, in the order in which they get each event. */
export async function chooseReporters(
  specs: readonly string[],
  environment: ReporterEnvironment,
): Promise<ChosenReporter[]> {
  const { HARNESS_ACTIVE, GITHUB_ACTIONS, XML_OUTPUT_FILE } = environment.env;
  const choices: ChosenReporter[] = [];
  for (const spec of new Set(specs)) choices.push(await parse(spec, environment));
  refuseSharing(choices);
  // Bazel reads a JUnit report from this file.
  const forBazel = XML_OUTPUT_FILE ? await parse(`junit=${XML_OUTPUT_FILE}`, environment) : undefined;
  if (forBazel && !choices.some(({ file }) => file === forBazel.file)) choices.push(forBazel);
  const annotations = choices.filter(({ writes }) => writes === 'annotations');
  const others = choices.filter((choice) => !annotations.includes(choice));
  if (GITHUB_ACTIONS === 'true' && annotations.length === 0) annotations.push(await parse('github', environment));
  if (others.every(({ file }) => file)) others.push(await parse(HARNESS_ACTIVE ? 'tap' : 'pretty', environment));
  // Annotations are first, so that the totals stay the last line.
  return [...annotations, ...others];
}
