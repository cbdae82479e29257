import fs from 'node:fs';
import { is, isDeeply, like, Tags, TestClass } from 'testsfor';
import { Project } from '../../support/project.js';
import { testClass, testFile } from '../../support/sources.js';

const FILE = 't/TestsFor/A.ts';
const CI = { env: { CI: 'true' } };

const fileWith = (first, second, third) =>
  `\ufeffimport { inlineSnapshotOk, inlineSnapshotOk as same, TestClass } from 'testsfor';
// é😀 inlineSnapshotOk(0)
export class TestsForA extends TestClass {
\ttest_a() {
\t\tinlineSnapshotOk({ a: ['é'] }${first} /* kept */ ,);   same((1 as number)${second})
\t}
}
export class TestsForB extends TestClass { test_b() { for (const _ of [1, 2]) inlineSnapshotOk('\`\${x}\\r'${third}) } }`.replaceAll(
    '\n',
    '\r\n',
  );

const FILLED = fileWith(
  ', `\n\t\t\t{\n\t\t\t  "a": [\n\t\t\t    "é",\n\t\t\t  ],\n\t\t\t}\n\t\t`',
  ', `1`',
  ', `"\\`\\${x}\\r"`',
);

@Tags('slow')
export class TestsForInlineSnapshots extends TestClass {
  async test_only_the_text_changes_in_the_source() {
    using project = new Project({ [FILE]: fileWith('', '', '') });
    fs.chmodSync(project.path(FILE), 0o755);
    const { mode } = fs.statSync(project.path(FILE));
    is((await project.run([], CI)).status, 1);
    is((await project.run(['--jobs', '2'])).status, 0);
    is(project.read(FILE), FILLED);
    is(fs.statSync(project.path(FILE)).mode, mode);
    is((await project.run([], CI)).status, 0);
  }

  async test_a_difference_fails_until_it_is_updated() {
    const outdated = fileWith(`, 'old'`, ', `1`', ', `\n  old\n`');
    using project = new Project({ [FILE]: outdated });
    like((await project.run()).output, /differs from the inline snapshot[^]*0 passed, 2 failed/);
    is(project.read(FILE), outdated);
    await project.run(['-u']);
    is(project.read(FILE), FILLED);
  }

  async test_what_cannot_be_written_fails_and_changes_nothing() {
    const files = {
      ...testFile(
        'A',
        `abstract class Base extends TestClass { test_a() { inlineSnapshotOk(this.n, '1') } }
        export class TestsForA extends Base { n = 1 } export class TestsForB extends Base { n = 2 }`,
      ),
      ...testClass('C', `test_a() { const text = '0'; inlineSnapshotOk(1, text) }`),
      ...testClass('D', `test_a() { appendToLog(import.meta.filename, '// saved'); inlineSnapshotOk(1) }`),
    };
    using project = new Project(files);
    const { status, output } = await project.run(['-u', '--jobs', '2']);
    like(output, /second argument is not a plain string[^]*changed during the run[^]*got different values/);
    is(status, 1);
    isDeeply(
      Object.keys(files).map((name) => project.read(name).replace(/\/\/ saved$/, '')),
      Object.values(files),
    );
  }
}
