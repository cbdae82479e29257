import type { InstalledPackage } from '../packages.js';
import { refuseSetting } from '../refuse.js';

/** jest's command line, as its configuration reader takes it. `_` has the patterns of paths. */
export interface Argv extends Record<string, unknown> {
  _: string[];
  config?: string;
  selectProjects?: string[];
  ignoreProjects?: string[];
}

type Flags = Record<string, { type?: string; alias?: string | string[] }>;
type Parse = (args: string[], options: object) => Argv;

/** testsfor has options of its own for these. */
const OURS = /^(?:watch|coverage|collectCoverage|reporters|maxWorkers|runInBand|shard|updateSnapshot|onlyChanged|bail)/;

/** Reads the arguments that package.json's `test` script gives jest, by jest's own table of flags. */
export function readFlags(jest: InstalledPackage, words: readonly string[]): Argv {
  if (words.length === 0) return { _: [], $0: 'jest' };
  const cli = jest.dependency('jest-cli');
  const flags = cli.load<{ yargsOptions: Flags }>().yargsOptions;
  const names = Object.keys(flags);
  const ofType = (type: string): string[] => names.filter((name) => flags[name]!.type === type);
  const exported = cli.dependency('yargs', 'yargs-parser').load<Parse & { default?: Parse }>();
  const parsed = (exported.default ?? exported)([...words], {
    alias: Object.fromEntries(names.map((name) => [name, flags[name]!.alias ?? []])),
    array: ofType('array').map((key) => ({ key, string: true })),
    boolean: ofType('boolean'),
    number: ofType('number'),
    string: ['_', ...ofType('string')],
  });
  if (parsed['findRelatedTests'])
    refuseSetting('jest', '--findRelatedTests', 'Take it out of the test script, and use --changed.');
  const given = names.filter((name) => name in parsed && !OURS.test(name)).map((name) => [name, parsed[name]]);
  return { ...Object.fromEntries(given), _: parsed._, $0: 'jest' };
}

/** Whether `--selectProjects` and `--ignoreProjects` leave a project in. */
export function isSelected({ selectProjects, ignoreProjects }: Argv, name = ''): boolean {
  return (selectProjects?.includes(name) ?? true) && !ignoreProjects?.includes(name);
}
