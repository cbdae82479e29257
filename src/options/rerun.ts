import path from 'node:path';
import type { Selection } from '../plan/planner.js';
import { flagOf, type Options } from './options.js';

const NEEDED_TO_RERUN = [
  'compat',
  'reloadPackages',
  'config',
  'tsconfig',
  'dir',
  'files',
  'environment',
  'import',
  'globalSetup',
  'timeout',
  'isolate',
  'allowNoAssertions',
  'failOnWarnings',
] as const;

/** The command that reruns a target with the same settings, without the target. */
export function rerunWords(
  given: Options,
  { order, seed, cwd }: Selection,
  script?: { file: string; takesFlags: boolean },
): string[] {
  const shown = (value: string): string => (path.isAbsolute(value) ? path.relative(cwd, value) || '.' : value);
  const flags = NEEDED_TO_RERUN.flatMap((key) =>
    [given[key] ?? []]
      .flat()
      .flatMap((value) =>
        value === false
          ? key === 'allowNoAssertions'
            ? '--no-allow-no-assertions'
            : []
          : value === true
            ? flagOf(key)
            : [flagOf(key), shown(String(value))],
      ),
  );
  if (order === 'random') flags.push('--order', 'random', '--seed', String(seed));
  // From here, `npx testsfor` would find another project.
  return script ? ['node', shown(script.file), ...(script.takesFlags ? flags : [])] : ['npx', 'testsfor', ...flags];
}
