import path from 'node:path';
import { cmpOk, is, like, Tags, TestClass } from 'testsfor';
import { CHECKOUT, Project } from '../../support/project.js';
import { source, testClass } from '../../support/sources.js';

const TYPED = `
  type Same<A, B> = [A] extends [B] ? ([B] extends [A] ? true : false) : false;
  const typed = <Wanted>() => <Got>(_got: Got, ..._: Same<Got, Wanted> extends true ? [] : [never]) => {};
  const [now, later] = [typed<boolean>(), typed<Promise<boolean>>()];
  class Person { constructor(readonly name: string, readonly age = 0) {} }
  declare const maybe: string | undefined;

  now(is(maybe, 'a')); now(ok(JSON.parse('1'))); later(is(Promise.resolve(1), 1));
  now(like(maybe, /a/)); now(containsString(maybe, 'a')); later(isString(Promise.resolve('a'), 'a'));
  now(throwsOk(() => { throw new Error(); }, Error)); now(throwsOk(() => JSON.parse('{'), { name: 'SyntaxError' }));
  later(throwsOk(async () => {}, /a/)); later(livesOk(Promise.resolve(1))); later(diesOk(Promise.reject(1)));
  now(subtest('a', () => {})); later(subtest('a', async () => {})); later(importOk('node:fs', ['open']));
  typed<string[]>()(warnings(() => {})); typed<Promise<string[]>>()(warnings(async () => {}));
  typed<Person | undefined>()(newOk(Person, ['Ada'])); newOk(Map); newOk(Date, [0]); newOk(Error, ['a']); newOk(Set, [[1]]);
  typed<number>()(timeit(() => 1)); now(intercept(() => fail())[0]!.passed);
  canOk([], 'map', 'at'); isaOk(1, Number); cmpMethods([], [[['at', 0], 1]]); cmpDeeply(1, code((n: number) => n > 0));
  const isEven = defineAssertion((n: number) => n % 2 === 0);
  now(isEven(2)); now(isEven(2, 'is even')); later(defineAssertion(async () => true)());
  export function generic<T>(a: T, b: T) { is(a, b); isDeeply(a, b); throwsOk(() => a, /a/); }
  // @ts-expect-error
  isEven('2');
  // @ts-expect-error
  throwsOk(3, /a/);
  // @ts-expect-error
  like('a', 'a');
  // @ts-expect-error
  cmpOk(1, 'eq', 1);
  // @ts-expect-error
  newOk(Person, [1]);
  // @ts-expect-error
  newOk(Person);
`;

@Tags('slow')
export class TestsForAssertionsInARun extends TestClass {
  async test_dieOnFail_holds_for_its_test_or_from_startup_for_its_class() {
    const failing = (name) => `test_${name}() { fail(); log('${name}') }`;
    using project = new Project({
      ...testClass('A', `test_a() { dieOnFail(); fail(); log('a') } ${failing('b')}`),
      ...testClass(
        'B',
        `test_startup() { dieOnFail() } ${failing('c')} test_d() { restoreFail(); fail(); log('d') } ${failing('e')}`,
      ),
      ...testClass('C', failing('f')),
    });
    is((await project.run()).log, 'b d f');
  }

  async test_bailOnFail_ends_the_run_after_its_clean_ups() {
    const hooks = `test_teardown() { log('teardown') } test_shutdown() { log('shutdown') }`;
    using project = new Project(
      testClass('A', `test_a() { bailOnFail(); fail(); log('a') } test_b() { log('b') } ${hooks}`),
    );
    const { log, status } = await project.run();
    is(log, 'teardown shutdown');
    is(status, 1);
  }

  async test_a_skip_passes_through_code_that_catches() {
    using project = new Project(
      testClass('A', `async test_a() { await diesOk(async () => this.test_skip('no')); log('a') }`),
    );
    const { tree, log } = await project.tap();
    like(tree, /skip test_a/);
    is(log, '');
  }

  async test_only_unexpected_warnings_fail_under_the_flag() {
    const members = `test_a() { warningIs(() => console.warn('x'), 'x') } test_b() { process.emitWarning('y'); pass() }`;
    using project = new Project(testClass('A', members));
    is((await project.tap(['--fail-on-warnings'])).tree, 'not ok TestsForA { ok test_a, not ok test_b }');
    is((await project.run()).status, 0);
  }

  async test_hadNoWarnings_asks_of_its_test_or_from_shutdown_of_its_class() {
    const members = `test_a() { console.warn('x'); pass() } test_b() { hadNoWarnings() } test_shutdown() { log(hadNoWarnings()) }`;
    using project = new Project(testClass('A', members));
    const { tree, log } = await project.tap();
    like(tree, /\{ ok test_a, ok test_b/);
    is(log, 'false');
  }

  async test_a_forgotten_await_loses_no_error() {
    const members = ['warnings', 'intercept', 'timeit'].map(
      (name) => `test_${name}() { pass(); ${name}(async () => { await sleep(1); throw new Error('lost') }) }`,
    );
    using project = new Project(testClass('A', members.join(' ')));
    like((await project.run()).stdout, /0 passed, 3 failed/);
  }

  async test_verbose_shows_more_of_a_diff() {
    using project = new Project(testClass('A', `test_a() { is('a\\n'.repeat(500), 'b\\n'.repeat(500)) }`));
    const removed = async (...args) => (await project.run(args)).stdout.match(/^ *- b$/gm).length;
    cmpOk(await removed(), '<=', 30);
    cmpOk(await removed('--verbose'), '>=', 500);
  }

  async test_the_types_accept_real_use_and_refuse_mistakes() {
    const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', types: ['node'], skipLibCheck: true };
    using project = new Project({ 'typed.ts': source(TYPED), 'tsconfig.json': JSON.stringify({ compilerOptions }) });
    project.link('@types/node');
    const { output } = await project.node([path.join(CHECKOUT, 'node_modules', 'typescript', 'bin', 'tsc')]);
    is(output.replace(/^typed\.ts\(1,.*\n(?: .*\n)*/gm, ''), '');
  }
}
