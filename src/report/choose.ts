import path from 'node:path';
import { UsageError } from '../model/errors.js';
import type { ReporterFactory } from '../model/event.js';
import { didYouMean } from '../model/nearest.js';

interface BuiltIn {
  load(): Promise<ReporterFactory>;
  /** People read it, so other text may share its stream. */
  forPeople?: true;
  defaultFile?: string;
}

const BUILT_IN = new Map<string, BuiltIn>([
  ['pretty', { load: async () => (await import('./pretty.js')).pretty, forPeople: true }],
  ['tap', { load: async () => (await import('./tap.js')).tap }],
]);

/** A reporter to run, and where it writes. */
export interface Choice {
  name: string;
  load(): Promise<ReporterFactory>;
  /** Absolute; missing for standard output. */
  file: string | undefined;
  forPeople: boolean;
}

interface Folders {
  root: string;
  cwd: string;
}

function parse(spec: string, { root, cwd }: Folders): Choice {
  const [name = '', ...rest] = spec.split('=');
  const target = rest.join('=');
  if (rest.length > 0 && target === '') throw new UsageError(`The reporter "${spec}" needs a file name after "=".`);
  const builtIn = BUILT_IN.get(name);
  if (!builtIn) {
    const known = [...BUILT_IN.keys()];
    throw new UsageError(
      `There is no reporter "${name}".${didYouMean(name, known)} Choose from ${known.join(', ')}, or give a module's path.`,
    );
  }
  const file = target ? path.resolve(cwd, target) : builtIn.defaultFile && path.join(root, builtIn.defaultFile);
  return { name, load: builtIn.load, file, forPeople: builtIn.forPeople ?? false };
}

function refuseSharing(choices: readonly Choice[]): void {
  for (const [index, { name, file }] of choices.entries()) {
    const other = choices.slice(0, index).find((earlier) => earlier.file === file);
    if (!other) continue;
    const fix = file ? 'Give each its own file.' : `Send one to a file, as in --reporter ${name}=report.txt.`;
    throw new UsageError(`The reporters ${other.name} and ${name} would both write to ${file ?? 'stdout'}. ${fix}`);
  }
}

/** The reporters that `--reporter` and the environment ask for, in the order in which they get each event. */
export function chooseReporters(specs: readonly string[], folders: Folders, env: NodeJS.ProcessEnv): Choice[] {
  const choices = [...new Set(specs)].map((spec) => parse(spec, folders));
  refuseSharing(choices);
  if (choices.every(({ file }) => file)) choices.push(parse(env.HARNESS_ACTIVE ? 'tap' : 'pretty', folders));
  return choices;
}
