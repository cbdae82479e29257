import path from 'node:path';
import { UsageError } from '../model/errors.js';
import type { Reporter, ReporterContext } from '../model/event.js';
import { didYouMean } from '../model/nearest.js';

/** A reporter to run, and where it writes. */
export interface Choice {
  name: string;
  start(context: ReporterContext): Promise<Reporter>;
  /** Text may have other text beside it and a format may not. Annotations go with either; a module's is unknown. */
  writes: 'text' | 'format' | 'annotations' | 'unknown';
  /** Absolute; missing for standard output. */
  file?: string;
}

/** What the choice depends on, besides `--reporter`. */
export interface Setting {
  root: string;
  cwd: string;
  env: NodeJS.ProcessEnv;
  isTerminal: boolean;
}

const BUILT_IN = new Map<string, Omit<Choice, 'name'>>([
  ['pretty', { writes: 'text', start: async (context) => (await import('./reporters/pretty.js')).pretty(context) }],
  ['dot', { writes: 'text', start: async (context) => (await import('./reporters/dot.js')).dot(context) }],
  ['tap', { writes: 'format', start: async (context) => (await import('./reporters/tap.js')).tap(context) }],
  ['junit', { writes: 'format', start: async (context) => (await import('./reporters/junit.js')).junit(context) }],
  ['json', { writes: 'format', start: async (context) => (await import('./reporters/json.js')).json(context) }],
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

async function moduleChoice(name: string, { root, cwd }: Setting): Promise<Omit<Choice, 'name'>> {
  const { findModule, startCustom } = await import('./reporters/custom.js');
  const known = [...BUILT_IN.keys()];
  const hint = didYouMean(name, known);
  const isPath = /[./\\]/.test(name);
  // A slip such as `jsonn` must not load whatever package has that name.
  const file = isPath || !hint ? findModule(name, [cwd, root]) : undefined;
  if (file) return { writes: 'unknown', start: (context) => startCustom(name, file, context) };
  if (isPath) throw new UsageError(`There is no reporter module "${name}" in ${cwd}. Give the path of its file.`);
  throw new UsageError(
    `There is no reporter "${name}".${hint} Choose from ${known.join(', ')}, or give a module's path.`,
  );
}

async function parse(spec: string, setting: Setting): Promise<Choice> {
  const { name, file: target } = splitSpec(spec);
  if (name !== spec && target === '') throw new UsageError(`The reporter "${spec}" needs a file name after "=".`);
  const choice = { name, ...(BUILT_IN.get(name) ?? (await moduleChoice(name, setting))) };
  if (target === '-' || target === '/dev/stdout') return choice;
  if (target) return { ...choice, file: path.resolve(setting.cwd, target) };
  return name === 'html' && setting.isTerminal ? { ...choice, file: path.join(setting.root, HTML_FILE) } : choice;
}

function refuseSharing(choices: readonly Choice[]): void {
  const exclusive = choices.filter(({ file, writes }) => file || writes === 'text' || writes === 'format');
  for (const [index, { name, file }] of exclusive.entries()) {
    const other = exclusive.slice(0, index).find((earlier) => earlier.file === file);
    if (!other) continue;
    const fix = file ? 'Give each its own file.' : `Send one to a file, as in --reporter ${name}=report.txt.`;
    throw new UsageError(`The reporters ${other.name} and ${name} would both write to ${file ?? 'stdout'}. ${fix}`);
  }
}

/** The reporters that `--reporter` and the environment ask for, in the order in which they get each event. */
export async function chooseReporters(specs: readonly string[], setting: Setting): Promise<Choice[]> {
  const { HARNESS_ACTIVE, GITHUB_ACTIONS } = setting.env;
  const choices: Choice[] = [];
  for (const spec of new Set(specs)) choices.push(await parse(spec, setting));
  refuseSharing(choices);
  const annotations = choices.filter(({ writes }) => writes === 'annotations');
  const others = choices.filter((choice) => !annotations.includes(choice));
  if (GITHUB_ACTIONS === 'true' && annotations.length === 0) annotations.push(await parse('github', setting));
  if (others.every(({ file }) => file)) others.push(await parse(HARNESS_ACTIVE ? 'tap' : 'pretty', setting));
  // Annotations are first, so that the totals stay the last line.
  return [...annotations, ...others];
}
