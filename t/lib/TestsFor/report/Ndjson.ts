import { TestClass, is, isDeeply, like, unlike } from 'testsfor';
import { ndjson } from '../../../../src/report/reporters/ndjson.js';
import { AWKWARD, awkwardRun, mixedRun, reportOf } from '../../support/events.js';
import { Project } from '../../support/project.js';

const parse = (text) => text.trimEnd().split('\n').map(JSON.parse);
const ofType = (events, type) => events.filter((event) => event.type === type);

const FILES = {
  't/contract.ts': `import { TestClass, ok } from 'testsfor';
    export abstract class Contract extends TestClass {
      test_saves() { ok(1) }
    }`,
  't/TestsFor/Store.ts': `import { Tags, ok } from 'testsfor';
    import { Contract } from '../contract.js';
    export class TestsForStore extends Contract {
      static instances = { disk: {} };
      @Tags('slow') test_syncs() { ok(1) }
    }`,
  't/TestsFor/Broken.ts': `\nthrow new Error('no database');`,
};

export class TestsForNdjsonReporter extends TestClass {
  test_each_event_is_a_line_and_the_first_has_the_version() {
    const events = mixedRun();
    const lines = parse(reportOf(ndjson, events));
    isDeeply(lines[0], { type: 'run:start', version: 1, run: events[0].run });
    isDeeply(
      lines.map(({ type }) => type),
      events.map(({ type }) => type),
    );
    isDeeply(lines.at(-1), events.at(-1));
    isDeeply(
      ofType(lines, 'test:end')[1].result.entries.map(({ name, text }) => name ?? text),
      ['the answer', 'clue\n'],
      'assertions that simply passed are left out',
    );
  }

  test_text_is_kept_exactly_and_breaks_no_line() {
    const text = reportOf(ndjson, awkwardRun());
    unlike(text, /[\r\x85\u2028\u2029]/);
    isDeeply(
      ofType(parse(text), 'test:end').map(({ result }) => result.name),
      AWKWARD,
    );
  }

  async test_a_result_is_written_before_the_next_test_blocks() {
    using project = new Project({
      't/TestsForA.ts': `import fs from 'node:fs';
        import { TestClass, like, ok } from 'testsfor';
        export class TestsForA extends TestClass {
          test_a() { ok(1) }
          test_b() { like(fs.readFileSync('events', 'utf8'), /"test:end".*test_a.*\\n.*"test:start".*test_b.*\\n$/) }
        }`,
    });
    like((await project.run(['--reporter', 'ndjson=events'])).stdout, /^2 passed, 0 failed/m);
  }

  async test_a_listing_has_the_tree_the_places_and_the_errors() {
    using project = new Project(FILES);
    const { stdout, stderr, status } = await project.run(['list', '--reporter', 'ndjson']);
    const [start, ...events] = parse(stdout);
    const nodes = events.flatMap(({ suite, test }) => suite ?? test ?? []);
    isDeeply([status, stderr, start.version, events.at(-1).summary.passed], [1, '', 1, false]);
    const store = 't/TestsFor/Store.ts::TestsForStore';
    isDeeply(
      nodes.map(({ id, parent, kind }) => [id, parent, kind]),
      [
        ['t/TestsFor/Broken.ts', undefined, 'file'],
        [store, undefined, 'class'],
        [`${store}[disk]`, store, 'instance'],
        [`${store}[disk].test_saves`, `${store}[disk]`, undefined],
        [`${store}[disk].test_syncs`, `${store}[disk]`, undefined],
      ],
    );
    const [broken, , , inherited, own] = nodes;
    isDeeply([broken.entries[0].failure.message, broken.entries[0].failure.place.line], ['Error: no database', 2]);
    isDeeply([inherited.origin, inherited.writtenAt.file, inherited.writtenAt.line], ['Contract', 't/contract.ts', 3]);
    isDeeply([own.line, own.tags, own.writtenAt], [5, ['slow'], undefined]);

    is((await project.run(['list', 'Store', '--reporter', 'ndjson=list.txt'])).status, 0);
    is(ofType(parse(project.read('list.txt')), 'list:test').length, 2);
  }

  async test_a_configured_reporter_does_not_change_a_listing() {
    using project = new Project({ ...FILES, 'testsfor.config.json': '{ "reporter": "ndjson" }' });
    like((await project.run(['list', 'Store'])).stdout, /^TestsForStore\[disk\]\.test_saves\n/);
  }
}
