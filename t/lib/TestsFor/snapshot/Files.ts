import fs from 'node:fs';
import { is, isDeeply, like, ok, Tags, TestClass, unlike } from 'testsfor';
import { Project } from '../../support/project.js';
import { source, testClass, testFile } from '../../support/sources.js';

const SNAP = 't/TestsFor/__snapshots__/A.ts.snap';
const CI = { env: { CI: 'true' } };
const keysIn = (project, file = SNAP) => Object.keys(entriesIn(project, file));

/** Reads the file as jest does, by running it. */
function entriesIn(project, file = SNAP) {
  const exports = {};
  new Function('exports', project.read(file))(exports);
  return exports;
}

const VERSION_1 = `// testsfor Snapshot v1

exports[\`TestsForA.test_a 1\`] = \`
{
  "cents": 5,
}
\`;

exports[\`TestsForA.test_a 2\`] = \`2\`;

exports[\`TestsForA.test_a: name 1\`] = \`"x"\`;
`;
const priced = (cents) =>
  testClass(
    'A',
    `test_a() { snapshotOk({ cents: ${cents} }); snapshotOk('x', 'name'); snapshotOk(Promise.resolve(2)) }`,
  );

const CONTRACT = testFile(
  'A',
  `abstract class Base extends TestClass { @Each([1]) test_a() { snapshotOk(this.n) } }
  export class TestsForA extends Base { static instances = { one: { n: 1 } }; @Has() n } export class TestsForB extends Base { n = 2 }
  @Tags('c') export class TestsForC extends Base { n = 3 }`,
);
const CONTRACT_KEYS = ['A[one]', 'B', 'C'].map((name) => `TestsFor${name}.test_a [case 1] 1`);

@Tags('slow')
export class TestsForSnapshotFiles extends TestClass {
  async test_written_once_and_then_held_to() {
    using project = new Project(priced(5));
    like((await project.run([], CI)).output, /'TestsForA.test_a 1' in .*A.ts.snap is missing, and none is written/);
    ok(!fs.existsSync(project.path(SNAP)));
    like((await project.run()).output, /Snapshots: 3 written/);
    is(project.read(SNAP), VERSION_1);
    const changed = await project.write(priced(6)).run();
    like(changed.output, /- +"cents": 5[^]*\+ +"cents": 6[^]*--update-snapshots/);
    isDeeply([changed.status, project.read(SNAP)], [1, VERSION_1]);
    is((await project.run(['-u'], CI)).status, 0);
    is(project.read(SNAP), VERSION_1.replace('5', '6'));
  }

  async test_version_1_opens_with_any_line_ends_and_keeps_them() {
    using project = new Project({ ...priced(5), [SNAP]: `\ufeff${VERSION_1.replaceAll('\n', '\r\n')}` });
    is((await project.run([], CI)).status, 0);
    await project.write(priced(6)).run(['-u']);
    is(project.read(SNAP), VERSION_1.replace('5', '6').replaceAll('\n', '\r\n'));
  }

  async test_any_text_comes_back_exactly() {
    const texts = [
      '`${a}` \\ \\n $',
      'a\r\nb\r',
      'a\nb',
      '\n<<<<<<< HEAD\n=======\n>>>>>>> x\n',
      '\0\ud800 \u2028 é😀',
      '',
    ];
    const files = (list) =>
      testFile(
        'A',
        `it(${JSON.stringify(texts[0])}, () => { for (const text of ${JSON.stringify(list)}) snapshotOk(text) })`,
      );
    using project = new Project(files(texts));
    await project.run();
    isDeeply(
      Object.values(entriesIn(project)),
      texts.map((text) => (text.includes('\n') ? `\n"${text}"\n` : `"${text}"`)),
    );
    is((await project.run([], CI)).status, 0);
    is((await project.write(files(texts.with(1, 'a\nb\n'))).run([], CI)).status, 1);
  }

  async test_a_file_that_cannot_be_read_whole_is_refused_and_left_alone() {
    const faults = [
      [
        VERSION_1.replace('  "cents": 5,', '<<<<<<< HEAD\n5\n=======\n6\n>>>>>>> b'),
        /A.ts.snap:5 has the markers of a merge/,
      ],
      [VERSION_1.slice(0, -5), /A.ts.snap:11 cannot be read: Unterminated/],
      [`${VERSION_1}process.exit(0)`, /A.ts.snap:12 has something that is not a snapshot/],
      [VERSION_1.replace('v1', 'v2'), /has version 2 of the format. Upgrade testsfor/],
    ];
    using project = new Project(priced(6));
    for (const [text, message] of faults) {
      const { status, output } = await project.write({ [SNAP]: text }).run(['-u']);
      like(output, message);
      isDeeply([status, project.read(SNAP)], [1, text]);
    }
  }

  async test_workers_and_runs_side_by_side_lose_no_entry() {
    using project = new Project(CONTRACT);
    await project.run(['--jobs', '2']);
    isDeeply(keysIn(project), CONTRACT_KEYS);
    fs.rmSync(project.path(SNAP));
    await Promise.all(['A', 'B', 'C'].map((name) => project.run([name, '-u', '--isolate'])));
    isDeeply(keysIn(project), CONTRACT_KEYS);
    isDeeply(fs.readdirSync(project.path('t/TestsFor/__snapshots__')), ['A.ts.snap']);
  }

  async test_obsolete_entries_go_only_where_every_test_ran_and_passed() {
    const stale = (name) => ({
      [`t/TestsFor/__snapshots__/${name}.ts.snap`]: '// testsfor Snapshot v1\nexports[`old 1`] = `1`;\n',
    });
    using project = new Project({
      ...CONTRACT,
      ...testClass('Whole', 'test_a() { snapshotOk(1) }'),
      ...testClass('Failed', 'test_a() { fail() }'),
      ...testClass('Skipped', `@Skip('later') test_a() {} test_b() { ok(1) }`),
      ...testClass('Emptied', 'test_a() { ok(1) }'),
      ...Object.assign({}, ...['A', 'Whole', 'Failed', 'Skipped', 'Emptied'].map(stale)),
    });
    like((await project.run(['Whole'])).output, /No test uses 1 snapshot in this file, such as 'old 1'/);
    await project.run(['-u', '--exclude-tags', 'c', '--jobs', '2']);
    const files = fs.readdirSync(project.path('t/TestsFor/__snapshots__')).sort();
    isDeeply(
      files.map((name) => `${name} ${keysIn(project, `t/TestsFor/__snapshots__/${name}`).includes('old 1')}`),
      ['A.ts.snap true', 'Failed.ts.snap true', 'Skipped.ts.snap true', 'Whole.ts.snap false'],
    );
  }

  async test_a_run_that_takes_no_snapshot_still_warns_of_obsolete_ones() {
    using project = new Project({ ...testClass('A', 'test_a() { ok(1) }'), [SNAP]: VERSION_1 });
    like((await project.run()).output, /No test uses 3 snapshots in this file/);
    is(project.read(SNAP), VERSION_1);
    for (const foreign of [VERSION_1.replace('testsfor', 'Jest'), 'not JavaScript']) {
      const { status, output } = await project.write({ [SNAP]: foreign }).run();
      unlike(output, /snap/);
      is(status, 0);
    }
  }

  async test_two_tests_never_share_a_key() {
    const tests = `it('c', () => { snapshotOk(1, 'd'); snapshotOk(3) }); it('c: d', () => snapshotOk(2));`;
    using project = new Project(testFile('A', tests));
    for (const flags of [[], ['-u']]) {
      const { status, output } = await project.run(flags);
      like(output, /The snapshot key 'c: d 1' also belongs to '.*c', so nothing was written/);
      isDeeply([status, keysIn(project)], [1, ['c 1']]);
    }
  }

  async test_a_run_that_ends_early_adds_and_removes_nothing_else() {
    const members = `test_a() { snapshotOk(1) } test_b() { bailOut('enough') } test_c() { snapshotOk(3) }`;
    using project = new Project({ ...testClass('A', members), [SNAP]: 'exports[`TestsForA.test_c 1`] = `3`;' });
    await project.run(['-u']);
    isDeeply(keysIn(project), ['TestsForA.test_a 1', 'TestsForA.test_c 1']);
  }

  async test_only_the_last_try_is_stored() {
    const members = `@Retry(1) test_retried() { snapshotOk(++a); is(a, 2) }
      async test_polled() { await eventually(() => { snapshotOk(++b); is(b, 3) }, { timeout: 9000, interval: 1 }); snapshotOk('next') }`;
    using project = new Project(testClass('A', members, 'let a = 0, b = 0;'));
    await project.run();
    isDeeply(entriesIn(project), {
      'TestsForA.test_polled 1': '3',
      'TestsForA.test_polled 2': '"next"',
      'TestsForA.test_retried 1': '2',
    });
  }

  async test_an_update_keeps_what_a_skip_or_a_todo_needs() {
    const having = (body) => testClass('A', `test_a() { snapshotOk(1) } test_b() { ${body} }`);
    using project = new Project(having('snapshotOk(2)'));
    await project.run();
    const stored = project.read(SNAP);
    for (const body of [
      `pass(); skip('not here')`,
      `subtest('part', () => todoSkip('later'))`,
      `todo('later', () => { throw new Error('before the snapshot') })`,
      `todo('later', () => subtest('part', () => snapshotOk('wrong')))`,
    ]) {
      const { status } = await project.write(having(body)).run(body.includes('here') ? ['-u', '--jobs', '2'] : ['-u']);
      isDeeply([status, project.read(SNAP)], [0, stored], body);
    }
    await project
      .write(testClass('A', `test_a() { snapshotOk(1) } @Todo('later') test_b() { snapshotOk('wrong') }`))
      .run(['-u']);
    is(project.read(SNAP), stored, 'a @Todo test');
  }

  async test_a_test_at_the_top_of_a_file_changes_no_key() {
    const block = `describe('cart', () => it('adds', () => snapshotOk(1)));`;
    using project = new Project(testFile('A', block));
    await project.run();
    const top = `beforeAll(() => { snapshotOk(2) }); it('alone', () => snapshotOk(3));`;
    await project.write(testFile('A', block + top)).run();
    isDeeply(keysIn(project), ['alone 1', 'cart.adds 1', 'top-level hooks 1']);
  }

  async test_hidden_contents_are_printed() {
    const body = `snapshotOk(new Headers({ a: 'b' })); snapshotOk(new URLSearchParams('a=1&a=2'));
      const send = spy(); snapshotOk(send); send('hi', send); snapshotOk(send); snapshotOk(strictObject({ n: 1 }))`;
    using project = new Project(testClass('A', `test_a() { ${body} }`));
    await project.run();
    isDeeply(
      Object.values(entriesIn(project)).map((text) => text.replaceAll(/\s/g, '')),
      [
        'Headers[["a","b",],]',
        'URLSearchParams[["a","1",],["a","2",],]',
        '[MockFunction]',
        '[MockFunction]{"calls":[["hi",[Circular],],],"results":[{"type":"return","value":undefined,},],}',
        '{"n":1,}',
      ],
    );
  }

  async test_a_write_that_fails_fails_the_run() {
    using project = new Project({ ...priced(5), 't/TestsFor/__snapshots__': 'a file, where the folder should be' });
    const { status, output } = await project.run();
    like(output, /Cannot write the snapshots in t\/TestsFor\/__snapshots__\/A.ts.snap/);
    unlike(output, /bundle/);
    is(status, 1);
  }

  async test_a_plain_script_has_snapshots_too() {
    using project = new Project({ 'check.mjs': source('snapshotOk([1]); doneTesting();') });
    is((await project.node(['check.mjs'])).status, 0);
    isDeeply(keysIn(project, '__snapshots__/check.mjs.snap'), ['top level 1']);
  }
}
