import { is, like, Tags, TestClass, unlike } from 'testsfor';
import { Project } from '../../support/project.js';
import { source, testClass } from '../../support/sources.js';

const IMPORTS = `import assert, { deepEqual, strict } from 'node:assert'; import * as chai from 'chai';
  import { expect } from 'expect'; import sinon, { createSandbox } from 'sinon'; import request from 'supertest';
  const app = (_, reply) => reply.end('hi'); const called = () => { const s = sinon.spy(); s(); return s };`;

/** Each makes exactly as many checks as its number says. */
const CHECKS = {
  node: [4, `assert(1); assert.ok(1); deepEqual([1], [1]); strict.equal(1, 1)`],
  node_async: [2, `await assert.rejects(Promise.reject(new Error())); assert.throws(() => assert.ok(0))`],
  chai_expect: [
    3,
    `chai.expect('a').to.be.a('string').and.match(/a/); chai.expect({ a: 1, b: 2 }).include({ a: 1, b: 2 }); chai.expect(1).ok`,
  ],
  chai_should: [2, `const should = chai.should(); [1].should.have.lengthOf(1); should.exist(1)`],
  chai_assert: [3, `chai.assert(1); chai.assert.lengthOf([1], 1); chai.assert.closeTo(1, 1, 1)`],
  expect: [3, `expect(1).toBe(1); expect(1).not.toBe(2); await expect(Promise.resolve(1)).resolves.toBe(1)`],
  sinon: [2, `sinon.assert.called(called()); createSandbox().assert.calledOnce(called())`],
  supertest: [2, `await request(app).get('/').expect(200).expect('hi')`],
  own: [1, `countAssertion()`],
  subtest: [1, `subtest('inner', () => { plan(2); assert(1); assert(1) })`],
};

async function tap(files, args = [], depth = 2) {
  using project = new Project(files).link('chai', 'expect', 'sinon', 'supertest');
  return await project.tap(args, { depth });
}

const verdicts = (passing, failing = []) =>
  [...passing.map((name) => `ok ${name}`), ...failing.map((name) => `not ok ${name}`)].join(', ');

@Tags('slow')
export class TestsForLibraries extends TestClass {
  async test_each_passing_check_counts_once_and_adds_no_point() {
    const methods = Object.entries(CHECKS).map(
      ([name, [count, code]]) => `@Tests(${count}) async ${name}() { ${code} }`,
    );
    const names = Object.keys(CHECKS).map((name) => (name === 'subtest' ? 'subtest { ok inner }' : name));
    for (const type of ['module', 'commonjs']) {
      const files = { 'package.json': JSON.stringify({ type }), ...testClass('A', methods.join('\n'), IMPORTS) };
      is((await tap(files, [], 3)).tree, `ok TestsForA { ${verdicts(names)} }`, type);
    }
  }

  async test_only_test_code_counts() {
    const checks = `import assert from 'node:assert'; import { expect } from 'expect'; import * as chai from 'chai';
      export function check() { assert.ok(1); expect(1).toBe(1); chai.assert.isOk(1); chai.expect(1).ok }`;
    const files = ['t/lib/helper', 'src/testUtils', 'support/checks', 'src/cart', 'test/app/src/cart'];
    const { tree } = await tap({
      ...Object.fromEntries(files.map((file) => [`${file}.ts`, checks])),
      'support/checks.ts': `${checks} import 'testsfor';`,
      ...testClass(
        'A',
        `${files.map((_, at) => `test_${at}() { m${at}.check() }`).join('\n')}
        test_no_matcher() { expect(1); chai.expect(1).to.be; request(app) }`,
        IMPORTS + files.map((file, at) => `import * as m${at} from '../../${file}.js';`).join(''),
      ),
    });
    is(
      tree,
      `not ok TestsForA { ${verdicts(['test_0', 'test_1', 'test_2'], ['test_3', 'test_4', 'test_no_matcher'])} }`,
    );
  }

  async test_a_plan_says_why_checks_were_not_counted() {
    const { output } = await tap(testClass('A', `@Tests(2) test_a() { assert(1); pass() }`, IMPORTS));
    like(output, /but ran 1 \(1 too few\)\. The checks of other libraries do not count/);
  }

  async test_plans_keep_their_meaning_and_hooks_do_not_count() {
    const { tree } = await tap({
      ...testClass(
        'A',
        `@Tests(1) mixed() { assert(1); assert(1); ok(1) } @Tests(0) none() { assert(1) } @Tests(2) short() { assert(1) }`,
        IMPORTS,
      ),
      ...testClass('B', `test_setup() { assert(1) } test_empty() {}`, IMPORTS),
    });
    like(tree, /^not ok TestsForA \{ ok mixed, ok none, not ok short \}, not ok TestsForB \{ not ok test_empty \}$/);
  }

  async test_expect_assertions_is_enforced_for_each_test() {
    const { tree, output } = await tap(
      testClass(
        'A',
        `static concurrency = 9;
        async test_met() { expect.assertions(2); expect(1).toBe(1); await sleep(5); expect(1).toBe(1) }
        test_zero() { expect.assertions(0) }
        test_some() { expect.hasAssertions(); expect(1).toBe(1) }
        async test_missed() { expect.assertions(2); expect(1).toBe(1); await sleep(5) }
        test_none() { expect.hasAssertions(); ok(1) }`,
        IMPORTS,
      ),
    );
    is(tree, `not ok TestsForA { ${verdicts(['test_met', 'test_zero', 'test_some'], ['test_missed', 'test_none'])} }`);
    like(output, /expect.assertions\(2\) was called, but expect made 1 assertion/);
  }

  async test_failures_stay_failures_with_their_own_words() {
    const { tree, output } = await tap(
      testClass(
        'A',
        `test_falsy() { const n = 0; assert.ok(n > 1) }
        test_unawaited() { assert(1); assert.rejects(sleep(5)) }
        async test_status() { await request(app).get('/').expect(200).expect(404) }`,
        IMPORTS,
      ),
    );
    is(tree, `not ok TestsForA { ${verdicts([], ['test_falsy', 'test_unawaited', 'test_status'])} }`);
    like(output, /evaluated to a falsy value:[^]*?# +assert\.ok\(n > 1\)/);
    unlike(output, /bundle/);
  }

  async test_a_global_from_chai_and_a_spy_for_expect() {
    const body = `export class TestsForA extends TestClass {
      test_should() { (1).should.equal(1) }
      test_spy() { const send = spy().returns(7); send(1); expect(send).toHaveBeenCalledWith(1); expect(send).toHaveReturnedWith(7);
        expect(() => expect(send).toHaveBeenCalledTimes(2)).toThrow(/spy[^]*Received number of calls: .*1/) } }`;
    const files = { 't/TestsForA.ts': source(`import { expect } from 'expect'; ${body}`) };
    is(
      (await tap(files, ['--import', 'chai/register-should.js'])).tree,
      'ok TestsForA { ok test_should, ok test_spy }',
    );
  }
}
