import path from 'node:path';
import { TestClass, is, isDeeply, like, ok } from 'testsfor';
import { importFresh, mockModule } from 'testsfor/mock';
import { Listing } from '../../../editors/vscode/src/listing.js';
import { selectedItems } from '../../../editors/vscode/src/selection.js';
import { aSuite, aTest, eventsOf, failing, lateIn, mixedRun, thrown } from '../support/events.js';
import { controller, fakeRun, vscode } from './fake-vscode.js';

const ROOT = path.resolve('/shop');
const FILE = 't/TestsFor/A.ts';

const suite = (id, more) => ({
  type: 'list:suite',
  suite: { id, name: id, file: FILE, kind: 'class', entries: [], ...more },
});
const test = (parent, name, more) => ({
  type: 'list:test',
  test: { id: `${parent}.${name}`, name, parent, file: FILE, tags: [], ...more },
});

function outline({ label, children }) {
  return children.size > 0 ? `${label} { ${[...children.values()].map(outline).join(', ')} }` : label;
}

abstract class WithItems extends TestClass {
  override async test_setup() {
    mockModule('vscode', vscode);
    const { ProjectItems } = await importFresh('../../../editors/vscode/src/project-items.js');
    this.items = new ProjectItems(controller, vscode.Uri.file(ROOT));
  }

  list(events, files?) {
    const listing = new Listing();
    for (const event of events) listing.add(event);
    this.items.update(listing, files && new Set(files));
    return outline(this.items.root);
  }
}

export class TestsForEditorTree extends WithItems {
  test_cases_are_grouped_and_a_file_suite_is_its_file() {
    const cases = ['small', 'big'].map((name) => test('A', `adds [${name}]`, { case: name }));
    const compat = [suite('b.js::b.js', { kind: 'file', file: 'b.js' }), test('b.js::b.js', 'top', { file: 'b.js' })];
    is(
      this.list([suite('A'), ...cases, test('A', 'x [y]'), ...compat]),
      'shop { A.ts { A { adds { small, big }, x [y] } }, b.js { top } }',
    );
  }

  test_an_inherited_test_leads_to_where_it_is_written() {
    const inherited = { origin: 'Contract', writtenAt: { file: '../contracts/contract.ts', line: 7 }, tags: ['db'] };
    this.list([suite('A'), test('A', 'saves', inherited)]);
    const { uri, range, description, tags } = this.items.get('A.saves');
    isDeeply(
      [uri.fsPath, range.line, description, tags[0].id],
      [path.resolve('/contracts/contract.ts'), 6, 'Contract.saves', 'db'],
    );
  }

  test_names_stay_text() {
    is(
      this.list([suite('A'), test('A', ''), test('A', '$(bug)\n\0')]),
      'shop { A.ts { A { (no name), \\$(bug) \0 } } }',
    );
    ok(!this.items.get('A.$(bug)\n\0').id.includes('\0'));
  }

  test_a_listing_of_one_file_keeps_the_others_and_reuses_items() {
    this.list([suite('A'), test('A', 'a'), test('A', 'b'), suite('B', { file: 'B.ts' }), suite('C', { file: 'C.ts' })]);
    const before = this.items.get('A.a');
    is(this.list([suite('A'), test('A', 'a', { line: 9 })], [FILE, 'C.ts']), 'shop { A.ts { A { a } }, B.ts { B } }');
    ok(this.items.get('A.a') === before);
    isDeeply([before.range.line, this.items.get('A.b'), this.items.get('C')], [8, undefined, undefined]);
  }

  test_a_test_can_move_to_a_group_or_to_another_file() {
    this.list([suite('A'), test('A', 'a [1]'), test('A', 'b')]);
    const moved = [suite('A'), test('A', 'a [1]', { case: '1' }), test('A', 'b', { writtenAt: { file: 'role.ts' } })];
    is(this.list(moved), 'shop { A.ts { A { a { 1 }, b } } }');
    is(this.items.get('A.b').uri.fsPath, path.join(ROOT, 'role.ts'));
  }

  test_a_file_that_does_not_load_shows_its_error_and_keeps_its_tests() {
    this.list([suite('A'), test('A', 'a')]);
    const entries = [thrown('SyntaxError: no', 'load', { place: { file: FILE, line: 3 } })];
    is(this.list([suite(FILE, { kind: 'file', entries })]), 'shop { A.ts { A { a } } }');
    const file = this.items.get(FILE);
    isDeeply([file.error, file.description], [`SyntaxError: no\nat ${FILE}:3`, '⚠ SyntaxError: no']);
    this.list([suite('A')]);
    isDeeply([file.error, file.description], [undefined, FILE]);
  }

  test_a_selection_is_the_fewest_items_without_the_excluded() {
    this.list([suite('A'), test('A', 'a [1]', { case: '1' }), test('A', 'b'), suite('B'), test('B', 'c')]);
    const isWhole = (item) => this.items.nodeOf(item)?.kind !== 'group';
    const selected = (...exclude) =>
      selectedItems(
        [this.items.root],
        exclude.map((id) => this.items.get(id)),
        isWhole,
      ).map(({ id }) => id);
    isDeeply(selected(), [ROOT]);
    isDeeply(selected('A.b'), ['A.a [1]', 'B']);
    isDeeply(selected(FILE), []);
  }
}

export class TestsForEditorResults extends WithItems {
  async show(events) {
    const { Results } = await importFresh('../../../editors/vscode/src/results.js');
    const run = fakeRun();
    const results = new Results(run, this.items);
    for (const event of events) results.add(event);
    results.dispose();
    return run;
  }

  async test_every_kind_of_result() {
    const { states, messages, output } = await this.show(mixedRun());
    isDeeply(states, {
      test_passes: 'passed',
      test_fails: 'failed',
      test_skips: 'skipped',
      test_todo: 'skipped',
      test_done: 'passed',
      test_flaky: 'passed',
      test_late: 'failed',
      test_one: 'errored',
      test_two: 'errored',
      TestsForB: 'errored',
      test_fine: 'passed',
      TestsForC: 'errored',
      TestsForD: 'skipped',
    });
    const [{ message, expected, actual, location }] = messages.test_fails;
    isDeeply(
      [message, expected, actual, { ...location.range }],
      ['the answer: The values differ', '42', '41', { line: 3, character: 2 }],
    );
    is(messages.TestsForB[0].message, 'in test_startup: Error: no server');
    like(
      output,
      /^loading\r\nhello\r\nclue\r\n[^]*Try 1 of .*first try[^]*Warning: testSaves[^]*5 failed, 3 skipped\r\n$/,
    );
  }

  async test_a_late_failure_that_comes_first_is_not_overwritten() {
    this.list([suite('A'), test('A', 'a')]);
    const { states } = await this.show(eventsOf([lateIn('A.a', thrown('late')), aSuite('A', [aTest('a')])]));
    isDeeply(states, { a: 'failed' });
  }

  async test_a_failure_of_no_test_fails_the_project() {
    const green = aSuite('A', [aTest('a')]);
    const typecheck = aSuite('typecheck', [], { kind: 'file', file: '', entries: [thrown('TS2322')] });
    for (const [events, text] of [
      [eventsOf([green, { type: 'late', entry: thrown('stray') }]), 'Outside any test: stray'],
      [eventsOf([green, typecheck]), 'TS2322'],
      [eventsOf([green], { stopped: 'no disk' }), 'The run stopped early: no disk'],
    ]) {
      isDeeply(
        (await this.show(events)).messages.shop.map(({ message }) => message),
        [text],
      );
    }
  }

  async test_a_deep_failure_has_the_whole_values_and_no_repeated_source() {
    const diff = Object.entries({ same: '{', expected: 'a: 1', got: 'a: 2' }).map(([side, text]) => ({ side, text }));
    const deep = failing('isDeeply(a, b)', {
      got: '2',
      expected: '1',
      diff,
      source: { start: 4, lines: ['  isDeeply(a, b);'] },
    });
    const inner = thrown('Error: outer', undefined, { notes: ['a hint'], causes: [{ message: 'Error: inner' }] });
    const entries = [
      deep,
      { ...failing('x'), todo: '' },
      { kind: 'subtest', name: 'group', passed: false, entries: [inner] },
    ];
    const { messages } = await this.show(eventsOf([aSuite('A', [aTest('a', entries)])]));
    isDeeply(
      messages.a.map(({ message, expected, actual }) => [message, expected, actual]),
      [
        ['The values differ', '{\na: 1', '{\na: 2'],
        ['group: Error: outer\na hint\nCaused by Error: inner', undefined, undefined],
      ],
    );
  }

  async test_only_slow_tests_of_a_large_run_have_a_duration() {
    const parts = [aSuite('A', [aTest('quick'), aTest('slow', [], { duration: 250 })])];
    isDeeply((await this.show(eventsOf(parts))).durations, { quick: 1, slow: 250 });
    isDeeply((await this.show(eventsOf(parts, { tests: 20_000 }))).durations, { quick: undefined, slow: 250 });
  }
}
