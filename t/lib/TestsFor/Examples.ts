import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { is, like, Tags, TestClass, Timeout, unlike } from 'testsfor';
import { CHECKOUT, Project, treeOf } from '../support/project.js';
import { TSC } from '../support/tsc.js';

const CLASSES = 'Accounts Brotli Deflate Digests FolderStore Gzip HttpServer MapStore SqliteStore'.split(' ');
const passing = (names) => [...names.map((name) => `ok TestsFor${name}`), 'ok URLSearchParams'].join(', ');

async function inCheckout(command, ...args) {
  using project = new Project();
  return await project.start(command, args, { cwd: path.relative(project.dir, CHECKOUT) }).done;
}

const example = (...args) => inCheckout(process.execPath, 'bin/testsfor.js', '--dir', 'examples', ...args);

@Timeout(60_000)
@Tags('slow')
export class TestsForExamples extends TestClass {
  async test_all_pass_in_any_order() {
    const { status, stdout } = await example('--reporter', 'tap', '--order', 'random');
    is(status, 0);
    is(treeOf(stdout, 1).split(', ').toSorted().join(', '), passing(CLASSES));
  }

  async test_one_class() {
    const { stdout } = await example('--reporter', 'tap', '--', 'TestsForGzip');
    is(treeOf(stdout, 1), 'ok TestsForGzip');
  }

  async test_without_the_network() {
    const { stdout } = await example('--reporter', 'tap', '--exclude-tags', 'network');
    is(treeOf(stdout, 1), passing(CLASSES.filter((name) => name !== 'HttpServer')));
  }

  async test_under_prove() {
    if (spawnSync('prove', ['--version']).error) this.test_skip('prove is not installed');
    const prove = (...args) => inCheckout('prove', '--exec', process.execPath, 'examples/suite.mjs', ...args);
    like((await prove()).stdout, /Files=1, Tests=10,.*\nResult: PASS/);
    const one = await prove('--verbose', '::', 'TestsForGzip');
    like(one.stdout, /^ok 1 - TestsForGzip$[^]*Result: PASS/m);
    unlike(one.stdout, /Brotli/);
  }

  async test_type_check() {
    const { status, output } = await inCheckout(process.execPath, TSC, '-p', 'examples');
    is(output, '');
    is(status, 0);
  }
}
