/* oxlint-disable no-unsafe-optional-chaining, no-constant-binary-expression */
import * as testsfor from 'testsfor';
import { intercept, is, isDeeply, like, ok, ok as holds, TestClass } from 'testsfor';
import { tap } from '../../support/running.js';
import { testClass } from '../../support/sources.js';
import { failureOf } from '../../support/verdicts.js';

const user = { age: 15, roles: ['guest'] };
const limit = () => 18;
const partsOf = (body) => failureOf(body).notes?.[0].split('\n') ?? [];

export class TestsForOkParts extends TestClass {
  #secret = 3;

  test_each_part_is_shown_in_the_order_of_evaluation() {
    const USER = `user is { age: 15, roles: [ 'guest' ] }`;
    isDeeply(
      partsOf(() => ok(user.age >= limit())),
      [USER, 'user.age is 15', 'limit() is 18'],
    );
    const role = 'admin';
    isDeeply(
      partsOf(() => holds(user.roles.includes(role), 'described')),
      [`user.roles is [ 'guest' ]`, `role is 'admin'`],
    );
    isDeeply(
      partsOf(() => testsfor.ok(!(this.#secret! as number) || Math.max(this.#secret, 1) * 2 < 0)),
      ['this.#secret is 3', 'Math.max(this.#secret, 1) is 3', 'Math.max(this.#secret, 1) * 2 is 6'],
    );
  }

  test_the_parts_of_a_template_and_of_a_comma_expression_are_shown() {
    const [a, b] = [1, 0];
    isDeeply(
      partsOf(() => ok(`${a}-${limit()}` === '')),
      ['a is 1', 'limit() is 18'],
    );
    isDeeply(
      partsOf(() => ok(String.raw`${a}` === '')),
      ['a is 1', "String.raw`${a}` is '1'"],
    );
    isDeeply(
      partsOf(() => ok((limit(), b))),
      ['limit() is 18', 'b is 0'],
    );
  }

  test_a_part_is_evaluated_once_and_only_if_javascript_would() {
    let calls = 0;
    const next = () => ++calls;
    isDeeply(
      partsOf(() => ok(next() > next() && next())),
      ['next() is 1', 'next() is 2'],
    );
    const missing = undefined;
    isDeeply(
      partsOf(() => ok(missing?.a.b(next()) === 1 || typeof undeclared !== 'undefined')),
      ['missing is undefined', 'missing?.a.b(next()) is undefined', `typeof undeclared is 'undefined'`],
    );
    is(calls, 2);
  }

  async test_calls_that_overlap_or_recurse_keep_their_own_values() {
    const check = async (n) => ok(n > (await n) + n);
    const entries = await intercept(() => Promise.all([check(1), check(2)]));
    isDeeply(
      entries.map(({ failure }) => failure.notes[0]),
      ['n is 1\nawait n is 1\n(await n) + n is 2', 'n is 2\nawait n is 2\n(await n) + n is 4'],
    );
    const descend = (n) => n > 0 && ok(n < 9 && descend(n - 1));
    like(intercept(() => descend(2)).at(-1).failure.notes[0], /^n is 2\n/);
  }

  test_nothing_is_added_where_there_is_nothing_to_show() {
    const isReady = false;
    for (const body of [() => ok(isReady), () => ok(process.env.NO_SUCH_VARIABLE), () => [0].forEach(ok)])
      isDeeply(
        partsOf(body).filter((note) => !note.startsWith('The description')),
        [],
      );
  }

  test_a_local_function_of_the_same_name_is_left_alone() {
    const ok = (...args) => args;
    isDeeply(ok(user.age > 1), [true]);
  }

  async test_errors_keep_their_words_and_columns() {
    const { output } = await tap({
      ...testClass('A', `\n  test_a() { const user = { a: {} }; ok(user.a.b > 1 || user.a.missing()) }`),
    });
    like(output, /TypeError: user\.a\.missing is not a function/);
    like(output, /\b2\b[^]*\b64\b/);
  }
}
