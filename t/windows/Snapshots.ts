import { is, like, TestClass, unlike } from 'testsfor';
import { Project } from '../lib/support/project.js';
import { testClass } from '../lib/support/sources.js';

const SOURCE = 't/TestsFor/A.ts';
const STORED = 't/TestsFor/__snapshots__/A.ts.snap';
const BARE_LINE_FEED = /(?<!\r)\n/;

const crlf = (text) => text.replaceAll(/\r?\n/g, '\r\n');

export class TestsForSnapshotsOnWindows extends TestClass {
  async test_files_with_crlf_match_and_are_updated() {
    const members = `test_a() {
      const value = { size: Number(process.env.SIZE) };
      snapshotOk(value);
      inlineSnapshotOk(value);
    }`;
    using project = new Project({ [SOURCE]: crlf(testClass('A', members)[SOURCE]) });
    const status = async (size, ...args) => (await project.run(args, { env: { SIZE: size } })).status;
    is(await status('1'), 0);
    unlike(project.read(SOURCE), BARE_LINE_FEED, 'the source keeps its line ends');

    // This is what git does on checkout, with autocrlf.
    project.write({ [STORED]: crlf(project.read(STORED)) });
    is(await status('1'), 0);
    is(await status('2'), 1);
    is(await status('2', '--update-snapshots', '--jobs', '2'), 0);
    for (const file of [SOURCE, STORED]) like(project.read(file), /"size": 2,/, file);
    unlike(project.read(SOURCE), BARE_LINE_FEED);
  }
}
