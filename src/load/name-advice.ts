import { providedExports, providedSpecifiers } from './modules/provided.js';
import { activeProject } from './root.js';

const ASSERT = `Write is(got, expected), isDeeply(got, expected) or another assertion from 'testsfor'.`;
const MOCK = `Use spy, takeover or mockModule from 'testsfor/mock'.`;
const SKIP = `Write it(name, { skip: 'the reason' }, body).`;

/** What to write in place of the names that other runners have. */
const FOREIGN_NAMES: [names: string, advice: string][] = [
  ['expect', `Import it from 'expect' or 'chai', or use the assertions of 'testsfor', such as is(got, expected).`],
  ['equal strictEqual deepEqual deepStrictEqual assertEquals', ASSERT],
  ['assert', `Import it from 'node:assert', or use the assertions of 'testsfor', such as is(got, expected).`],
  ['jest vi fn spyOn stub mock', MOCK],
  ['test specify', `Write it(name, body), and import it from 'testsfor/spec'.`],
  ['suite context', `Use describe from 'testsfor/spec'.`],
  ['before', `Use beforeAll from 'testsfor/spec'.`],
  ['after', `Use afterAll from 'testsfor/spec'.`],
  ['xit xtest xdescribe', SKIP],
  ['fit fdescribe', 'To run one test or block, give its name or its file:line to the testsfor command.'],
];

/** Where testsfor exports a name, or what to use in place of another runner's name. It loads every entry point. */
export function adviceOnName(name: string): string | undefined {
  const home = providedSpecifiers().find((specifier) => Object.hasOwn(providedExports(specifier)!, name));
  if (home) return `Write: import { ${name} } from '${home}'.`;
  const module = activeProject().suiteSource?.hosted?.module;
  if (module && ['expect', module === 'vitest' ? 'vi' : 'jest'].includes(name))
    return `In the test file, write: import { ${name} } from '${module}'.`;
  return FOREIGN_NAMES.find(([names]) => names.split(' ').includes(name))?.[1];
}
