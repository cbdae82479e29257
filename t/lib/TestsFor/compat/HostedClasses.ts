import { Has, Tags, TestClass, Timeout, containsString, is, like, unlike } from 'testsfor';
import { projectWithRunners } from '../../support/compat/differential.js';

const JEST = { runner: 'jest', module: '@jest/globals', mocker: 'jest' };
const VITEST = { runner: 'vitest', module: 'vitest', mocker: 'vi' };
const NEEDS_NODE_22 = parseInt(process.versions.node) >= 22 ? { 'vitest 5': { ...VITEST, release: 'vitest-5' } } : {};

@Tags('slow')
@Timeout(180_000)
export class TestsForHostedClasses extends TestClass {
  static instances = {
    'jest 30': { ...JEST, release: 'newest' },
    'vitest 3': { ...VITEST, release: 'vitest-3' },
    'vitest 4': { ...VITEST, release: 'vitest-4' },
    ...NEEDS_NODE_22,
  };
  @Has({ required: true }) runner;
  @Has({ required: true }) module;
  @Has({ required: true }) mocker;
  @Has({ required: true }) release;

  project(files) {
    const config =
      this.runner === 'jest'
        ? {
            'jest.config.json':
              '{ "preset": "ts-jest", "testEnvironment": "jsdom", "setupFilesAfterEnv": ["./setup.ts"] }',
          }
        : { 'vitest.config.mjs': `export default { test: { environment: 'happy-dom', setupFiles: './setup.ts' } };` };
    return projectWithRunners(this, this.release, {
      ...config,
      'testsfor.config.json': `{ "compat": "${this.runner}" }`,
      'setup.ts': `import { afterAll, afterEach, beforeAll, expect } from '${this.module}';
        expect.extend({ toBeEven: (n) => ({ pass: n % 2 === 0, message: () => n + ' is odd' }) });
        beforeAll(() => { document.title = 'ready' });
        afterEach(() => { document.body.innerHTML = '' });
        afterAll(() => { if (document.title === 'spoilt') throw new Error('the title is spoilt') });`,
      ...files,
    });
  }

  get imports() {
    return `import { expect, ${this.mocker} } from '${this.module}';
      import { Each, TestClass, TestRole, Tests, is, isDeeply, snapshotOk } from 'testsfor';`;
  }

  async test_gives_a_class_what_the_old_tests_have() {
    using project = this.project({
      'tax.ts': 'export const rate = () => 1;',
      't/TestsForA.ts': `${this.imports}
        import { describe, it } from 'testsfor/spec';
        import { rate } from '../tax';
        ${this.mocker}.mock('../tax', () => ({ rate: () => 2 }));
        globalThis.owner = 'A';
        abstract class Draws extends TestRole {
          @Each([1, 2]) test_draws(n) { document.body.append('x'); expect(document.body.innerHTML).toBe('x') }
        }
        export class TestsForA extends TestClass.with(Draws) {
          static instances = { one: {}, two: {}, three: {} };
          @Tests(2) test_plans() { expect(rate()).toBeEven(); expect(document.title).toBe('ready') }
          test_ours() { isDeeply({ list: [owner] }, { list: ['A'] }) }
        }
        describe('block', () => it('runs', () => expect(2).toBeEven()));`,
      't/TestsForB.ts': `${this.imports}
        import { rate } from '../tax';
        export class TestsForB extends TestClass {
          test_is_apart() { expect([rate(), typeof owner]).toEqual([1, 'undefined']) }
          test_odd() { expect(3).toBeEven() }
          test_empty() { expect(1) }
          test_counts() { expect.assertions(2); expect(1).toBe(1) }
          test_spoils() { is((document.title = 'spoilt'), 'spoilt') }
        }`,
      't/TestsForC.ts': `import { TestClass, is } from 'testsfor';
        export class TestsForC extends TestClass {
          test_plain() { is(typeof document + typeof owner, 'undefinedundefined') }
          test_global() { expect(1).toBe(1) }
        }`,
    });
    // With names for targets, all three files are open before the first test.
    for (const args of [[], ['A', 'B', 'C', 'block']]) {
      const { stdout } = await project.run(args);
      like(stdout, /FAIL TestsForB\.test_odd\n +✗ 3 is odd/);
      like(stdout, /FAIL TestsForB\.test_empty\n.*made no assertions/);
      like(stdout, /FAIL TestsForB\.test_counts\n.*assertions/);
      like(stdout, /the title is spoilt/);
      unlike(stdout, /Warning|actual: undefined/);
      containsString(stdout, `import { expect } from '${this.module}'.`);
      like(stdout, /^16 passed, 5 failed/m);
    }
  }

  async test_says_how_a_class_gets_the_aliases() {
    using project = this.project({ 't/TestsForA.ts': `import '@/cart';` });
    containsString(
      (await project.run()).stdout,
      `aliases of your other tests if its test file imports '${this.module}'`,
    );
  }

  async test_keeps_both_kinds_of_snapshot() {
    using project = this.project({
      'n.ts': 'export const n = 1;',
      't/TestsForA.ts': `${this.imports} import { n } from '../n';
        export class TestsForA extends TestClass {
          test_one() { expect(n).toMatchSnapshot(); snapshotOk('ours') }
          test_two() { expect('two').toMatchSnapshot(); expect({ a: 1 }).toMatchInlineSnapshot() }
        }
        export class TestsForB extends TestClass {
          test_three() { expect({ b: 2 }).toMatchInlineSnapshot() }
        }`,
    });
    is((await project.run(['-u', '--jobs', '2'])).status, 0);
    project.write({ 'n.ts': 'export const n = 2;' });
    const { stdout } = await project.run([], { env: { CI: 'true' } });
    like(stdout, /FAIL TestsForA\.test_one[^]*^2 passed, 1 failed/m);
    is((await project.run(['-u', 'A.test_one'])).status, 0);
    const stored = project.read(`t/__snapshots__/TestsForA.ts.${this.runner}-snap`);
    like(stored, /TestsForA\.test_one 1`\] = `2`;\s+exports\[`TestsForA\.test_two 1`\]/);
    unlike(stored, /ours/);
  }

  async test_loses_no_test_that_is_in_the_wrong_kind_of_file() {
    const both = `import { it } from '${this.module}'; import { TestClass, pass } from 'testsfor';
      it('old', () => {});
      export class TestsForNew extends TestClass { test_a() { pass() } }`;
    using project = this.project({ 'a.test.ts': both, 't/TestsForNew.ts': both });
    const { stdout } = await project.run();
    like(stdout, /FAIL a\.test\.ts\n.*TestsForNew does not run, because it is in a test file of the other runner/);
    like(stdout, /FAIL t\/TestsForNew\.ts\n.*it or test do not run/);
  }
}
