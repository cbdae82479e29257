// The tables of docs/benchmarks.md. A cell is a runner on a work; a cell that two tables share is measured once.
import { writeNestSuite } from './nest-suite.mjs';
import { bun, jest, mocha, nodeTest, released, testsfor, testsforOnJest, vitest } from './runners.mjs';
import { writeBusySuite, writeSuite } from './suite.mjs';

const plain = (files, modules = 100) => ({ suite: `${files}`, write: writeSuite, files, modules });

const WARM_200 = { title: '200 files', ...plain(200) };
const WARM_2000 = { title: '2,000 files', ...plain(2000) };
const FIRST_200 = { ...WARM_200, title: '200 files, first run', suite: '200-first', isFirstRun: true };
const ONE_FILE = { title: '1 file, 1 module', ...plain(1, 1), only: 0 };
const ONE_OF_2000 = { ...WARM_2000, title: 'one class of 2,000', only: 1234 };
const WARM_60 = { title: '60 files', ...plain(60) };
const BUSY = { title: '20 busy classes', suite: 'busy', write: writeBusySuite, classes: 20 };
const NEST = { title: '30 files', suite: 'nest', write: writeNestSuite, features: 15 };

const OURS = testsfor('testsfor');
const ISOLATED = testsfor('testsfor `--isolate`', '--isolate');
const WORKERS = testsfor('testsfor `--jobs 2`', '--jobs', '2');
const RELEASED = released('the last release');
const MOCHA = mocha('mocha+tsx');
const BUN = bun('`bun test`');
const JEST = jest('jest+swc');
const VITEST = vitest('vitest');
const SHARED_VITEST = vitest('vitest `--no-isolate`', '--no-isolate');

/** A row is a runner, or a runner and the only works that it gets: the others would take it minutes. */
export const TABLES = [
  {
    name: 'shared',
    works: [WARM_200, WARM_2000, FIRST_200, ONE_FILE, ONE_OF_2000],
    baseline: MOCHA,
    rows: [
      OURS,
      RELEASED,
      MOCHA,
      BUN,
      [SHARED_VITEST, WARM_200, ONE_FILE],
      [JEST, ONE_FILE],
      [nodeTest('node:test+tsx'), ONE_FILE],
    ],
  },
  {
    name: 'isolated',
    works: [WARM_60, WARM_2000],
    baseline: MOCHA,
    rows: [
      ISOLATED,
      released('the last release, `--isolate`', '--isolate'),
      [bun('`bun test --isolate=modules`', '--isolate=modules'), WARM_60],
      [bun('`bun test --isolate`', '--isolate'), WARM_60],
      [JEST, WARM_60],
      [VITEST, WARM_60],
      MOCHA,
    ],
  },
  {
    name: 'workers',
    works: [WARM_2000, BUSY],
    baseline: OURS,
    rows: [OURS, WORKERS, [released('the last release, `--jobs 2`', '--jobs', '2'), WARM_2000]],
  },
  {
    name: 'coverage',
    works: [WARM_200],
    baseline: OURS,
    rows: [
      OURS,
      testsfor('testsfor `--coverage`', '--coverage'),
      released('the last release, `--coverage`', '--coverage'),
      vitest('vitest `--no-isolate --coverage`', '--no-isolate', '--coverage'),
    ],
  },
  {
    name: 'nest',
    works: [NEST],
    baseline: JEST,
    rows: [OURS, RELEASED, testsforOnJest('testsfor `--compat jest`', '--compat', 'jest'), JEST],
  },
  {
    name: 'other-node',
    isOnOtherNode: true,
    works: [WARM_200, WARM_2000, FIRST_200],
    baseline: MOCHA,
    rows: [OURS, [ISOLATED, WARM_2000], [WORKERS, WARM_2000], MOCHA],
  },
];
