import { TestClass, containsString, is, lacksString, like, unlike } from 'testsfor';
import { run } from '../../support/running.js';
import { source, testClass, testFile } from '../../support/sources.js';

/** The output of one run with a test file for each text, as it is. */
async function outputOf(...texts) {
  const files = Object.fromEntries(texts.map((text, index) => [`t/TestsFor/${index}.ts`, text]));
  return (await run(files, ['--verbose'])).output;
}

export class TestsForAdvice extends TestClass {
  async test_a_name_that_was_not_imported() {
    const output = await outputOf('class A extends TestClass {}', `describe('a', () => {})`, 'expect(1)', 'vi.fn()');
    like(output, /TestClass is not defined[^]*Write: import \{ TestClass \} from 'testsfor'\./);
    containsString(output, `import { describe } from 'testsfor/spec'`);
    like(output, /expect is not defined[^]*is\(got, expected\)/);
    like(output, /vi is not defined[^]*Use spy, takeover or mockModule/);
  }

  async test_an_import_from_the_wrong_place() {
    const output = await outputOf(
      `import { cmpDeeply } from 'testsfor'; cmpDeeply();`,
      `import { test } from 'testsfor/spec'; test();`,
      `import { isDeply } from 'testsfor'; isDeply();`,
      `import 'testsfor/mocks';`,
      `import '@jest/globals';`,
      `import '@/add';`,
    );
    containsString(output, `imports. Write: import { cmpDeeply } from 'testsfor/deep'.`);
    containsString(output, `imports. Write it(name, body), and import it`);
    containsString(output, 'Did you mean isDeeply?');
    like(output, /Its entry points are .*testsfor\/mock,/);
    like(output, /'@jest\/globals' from .* 'testsfor\/spec'/);
    like(output, /'@\/add' from \S+ No entry of "paths"/);
    unlike(output, /Install @/);
  }

  async test_the_habits_of_other_runners() {
    const output = await outputOf(
      source(`describe('a', () => { it.only('b', () => {}) })`),
      source(`describe.each([1])('c', () => {})`),
      source(`spy().mockReturnValue(1)`),
      source(`export class TestsForA extends TestClass { test_a() { this.is(1, 1) }\n test_b(done) { done() } }`),
    );
    like(output, /TypeError: it\.only is not a function[^]*give its name or its file:line/);
    like(output, /TypeError: describe\.each is not a function[^]*in a loop/);
    like(output, /TypeError: spy\(\.\.\.\)\.mockReturnValue is not[^]*spy\(\(\) => 1\)/);
    containsString(output, `It is a function, not a method. Write: import { is } from 'testsfor'.`);
    containsString(output, 'There is no done callback.');
  }

  async test_code_for_a_browser() {
    const output = await outputOf('document.title', 'import.meta.glob(1)');
    containsString(output, 'use --environment jsdom');
    containsString(output, 'Vite adds that to import.meta');
  }

  async test_the_code_under_test_is_left_alone() {
    const { output } = await run({
      'src/a.ts': `const _own = {}; export const a = () => set(1);\nexport const b = () => _own.go();`,
      ...testClass('A', 'test_a() { a() } test_b() { b() }', `import { a, b } from '../../src/a.js';`),
    });
    containsString(output, 'set is not defined');
    lacksString(output, 'Write: import');
    containsString(output, '_own.go is not a function');
  }

  async test_a_configuration_that_forgets_its_import() {
    const { output } = await run({ 'testsfor.config.ts': 'export default defineConfig({})' });
    containsString(output, `defineConfig is not defined\nWrite: import { defineConfig } from 'testsfor'.`);
  }

  async test_a_description_in_the_wrong_place() {
    const { output } = await run(testClass('A', `test_a() { is('adds', 1 + 1, 2) }`));
    containsString(output, 'The description, 2, is not text.');
  }

  async test_tests_of_node_test_are_not_lost() {
    const { status, output } = await run({
      ...testClass('Fine', 'test_a() { ok(mock.fn()) }', `\nimport { mock } from 'node:test';`),
      ...testFile('Text', "export const text = `\nimport test from 'node:test'; test('a', () => {})`;"),
      't/TestsFor/a.ts': `import { mock, it as check } from 'node:test';\n\ncheck('a', () => {});`,
      't/TestsFor/b.cjs': `const test = require('node:test');\ntest.describe('b', () => {});`,
    });
    is(status, 1);
    like(output, /check comes from node:test.*'testsfor\/spec'\.\n +at t\/TestsFor\/a\.ts:3/);
    like(output, /test\.describe comes from node:test/);
    unlike(output, /FAIL .*(?:Fine|Text)/);
  }
}
