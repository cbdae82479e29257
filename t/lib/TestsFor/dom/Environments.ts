import { diag, Has, is, like, Tags, TestClass, Timeout, unlike } from 'testsfor';
import { frontEndProject, inEnvironment } from '../../support/front-end.js';
import { installed } from '../../support/loading.js';
import { Project } from '../../support/project.js';
import { testClass, testFile } from '../../support/sources.js';

const NO_DOM = `is(typeof document, 'undefined'); is(typeof window, 'undefined'); ok(new Event('a') instanceof NodeEvent);`;
const SAW_DOM = `typeof document !== 'undefined'`;

/** Packages of each kind, and a project file, that look for a DOM once. */
const SNIFFERS = {
  ...installed('old', {}, { 'index.js': `exports.sawDom = ${SAW_DOM};` }),
  ...installed(
    'new',
    { type: 'module' },
    {
      'index.js': `export * from './inner.js'; export { sawDom as throughOld } from 'old';`,
      'inner.js': `export const sawDom = ${SAW_DOM};`,
    },
  ),
  'src/own.ts': `export const sawDom = ${SAW_DOM};`,
  'src/seen.ts': `import * as a from 'old'; import * as b from 'new'; import * as c from './own.js';
    export const seen = [a.sawDom, b.sawDom, b.throughOld, c.sawDom];`,
};
const SEEN = `import { seen } from '../../src/seen.js'; import { Event as NodeEvent } from '../../src/event.js';`;
const plain = (name) => testClass(name, `test_it() { ${NO_DOM} isDeeply(seen, [false, false, false, false]) }`, SEEN);

const leavesThings = (name) =>
  testClass(
    name,
    `test_has_only_its_own() {
      isDeeply(seen, [true, true, true, true]);
      is(document.body.innerHTML, '<p>${name}</p>');
      isDeeply([localStorage.length, document.cookie, location.pathname, document.title, document.body.className], [0, '', '/', '', '']);
      localStorage.setItem('a', '1'); document.cookie = 'a=1'; history.pushState(null, '', '/cart');
      document.title = 'Cart'; document.body.className = 'dark';
    }`,
    `${SEEN} document.body.insertAdjacentHTML('beforeend', '<p>${name}</p>');`,
  );

function passes({ status, output }, count) {
  if (!is(status, 0)) diag(output);
  like(output, new RegExp(`^${count} passed, 0 failed`, 'm'));
  unlike(output, /warning|Warning|act\(/);
}

@Tags('slow')
@Timeout(120_000)
export class TestsForDom extends TestClass {
  static instances = { jsdom: { dom: 'jsdom' }, 'happy-dom': { dom: 'happy-dom' } };
  @Has({ required: true }) dom;

  async test_files_see_only_their_own_environment() {
    using project = frontEndProject(this, {
      ...SNIFFERS,
      'src/event.ts': `export const { Event } = globalThis;`,
      ...plain('A'),
      ...inEnvironment(this.dom, { ...leavesThings('B'), ...leavesThings('D') }),
      ...plain('C'),
    });
    passes(await project.run(), 4);
    passes(await project.run(this.dom === 'jsdom' ? ['--isolate'] : ['--jobs', '2']), 4);
  }

  async test_react_with_testing_library() {
    const body = `import { act, render, screen, waitFor } from '@testing-library/react';
      import userEvent from '@testing-library/user-event';
      import { Counter } from '../../src/Counter.js';
      import { createElement } from 'react';
      describe(import.meta.filename.slice(-4, -3), () => {
        it('clicks', async () => {
          render(createElement(Counter));
          await userEvent.click(screen.getByRole('button'));
          await waitFor(() => screen.getByText('1'));
          is(screen.getByRole('button').className, 'big');
        });
        it('works under fake timers', async () => {
          const clock = fakeTimers();
          render(createElement(Counter));
          await userEvent.setup({ delay: 100 }).click(screen.getByRole('button'));
          setTimeout(() => screen.getByRole('button').click(), 60_000);
          await act(() => clock.tickAsync(59_500));
          ok(await screen.findByText('2'));
        });
        it('was cleaned up', () => is(document.body.innerHTML, ''));
        it('has run the set-up with a DOM', () => is(matchMedia('print'), 'stub'));
      });`;
    using project = frontEndProject(this, {
      'src/a.module.css': '.big { width: 9em }',
      'src/Counter.tsx': `import { useState } from 'react'; import styles from './a.module.css';
        export function Counter() { const [n, set] = useState(0); return <button className={styles.big} onClick={() => set(n + 1)}>{n}</button>; }`,
      'setup.ts': `window.matchMedia = () => 'stub';`,
      ...testFile('A', body),
      ...testFile('B', body),
    });
    const result = await project.run(['--environment', this.dom, '--import', './setup.ts', '--coverage']);
    passes(result, 8);
    like(result.output, /Counter\.tsx .*100/);
    unlike(result.output, /module\.css/);
  }

  async test_a_storage_is_taken_over_and_a_document_is_printed() {
    const members = `test_a() {
        const setItem = spy(); takeover(localStorage, { setItem, getItem: () => 'fake' });
        const inner = takeover(localStorage, { getItem: () => 'inner' }); is(localStorage.getItem('a'), 'inner'); inner.restore();
        localStorage.setItem('a', '1'); sessionStorage.setItem('a', '2');
        is(localStorage.setItem, setItem); isDeeply(setItem.calls, [['a', '1']]);
        isDeeply([localStorage.getItem('a'), sessionStorage.getItem('a')], ['fake', '2']);
      }
      test_b() { is(localStorage.length, 0); localStorage.setItem('a', '3'); is(localStorage.getItem('a'), '3') }
      test_c() { takeover(Storage.prototype, { getItem: () => 'all', removeItem() {} }); localStorage.removeItem('a'); is(localStorage.getItem('a'), 'all') }
      test_d() { localStorage.removeItem('a'); is(localStorage.getItem('a'), null) }
      test_e() { const form = new FormData(); form.set('a', 'typed'); snapshotOk(form); snapshotOk(document) }`;
    using project = frontEndProject(this, inEnvironment(this.dom, testClass('A', members)));
    passes(await project.run(), 5);
    like(project.read('t/TestsFor/__snapshots__/A.ts.snap'), /"typed"[^]*= `\n<html>\n[^`]*<\/html>\n`/);
  }

  async test_failures() {
    using project = frontEndProject(
      this,
      inEnvironment(
        this.dom,
        testClass(
          'A',
          `test_prints_html() { is(make('<b class="x">Buy</b>'), null) }
          test_differ() { isDeeply([make('<i>1</i>')], [make('<i>2</i>')]) }
          test_equal() { isDeeply(make('<i>1</i>'), make('<i>1</i>')) }
          test_listener_throws() { const b = make('<b></b>'); b.addEventListener('click', () => { throw new Error('in a listener') }); b.click(); pass() }
          test_view() { ok(new MouseEvent('click', { view: window }).view.document === document) }
          test_leaves_a_timer() { setTimeout(() => log(window.innerWidth), 20); pass() }
          async test_waits() { await waitFor(() => is(1, 2)) }
          test_aborts() {
            const controller = new AbortController(); let calls = 0; const b = make('<b></b>');
            b.addEventListener('click', () => calls++, { signal: controller.signal });
            b.click(); controller.abort(); b.click(); is(calls, 1);
          }`,
          `import { waitFor } from '@testing-library/dom';
          const make = (html) => Object.assign(document.createElement('div'), { innerHTML: html }).firstChild;`,
        ),
      ),
    );
    const { tree, output, log } = await project.tap();
    is(log, '1024');
    is(
      tree,
      'not ok TestsForA { not ok test_prints_html, not ok test_differ, ok test_equal, not ok test_listener_throws, ok test_view, ok test_leaves_a_timer, not ok test_waits, ok test_aborts }',
    );
    like(output, /<b class=\\?"x\\?">Buy<\/b>/);
    like(output, /<i>2<\/i>/);
    like(output, /in a listener/);
    like(output, /waitFor tries again only if its callback throws/);
  }
}

@Timeout(60_000)
export class TestsForChoosingAnEnvironment extends TestClass {
  async test_a_missing_package_or_a_wrong_name_is_explained() {
    const passing = (name, preamble) => testClass(name, 'test_it() { pass() }', preamble);
    using project = new Project({
      ...inEnvironment('jsdom', passing('A')),
      ...inEnvironment('hapy-dom', passing('B')),
      ...passing('C', `/* @testsfor-environment jsdom */`),
    });
    const byComment = await project.tap([], { depth: 1 });
    is(byComment.tree, 'not ok t/TestsFor/A.ts, not ok t/TestsFor/B.ts, ok TestsForC');
    like(byComment.output, /Run: npm install --save-dev jsdom/);
    like(byComment.output, /Did you mean '?'?happy-dom/);
    const byFlag = await project.write({ 'pnpm-lock.yaml': '' }).run(['--environment', 'happy-dom']);
    is(byFlag.status, 2);
    like(byFlag.stderr, /Run: pnpm add --save-dev happy-dom/);
  }

  @Tags('slow')
  async test_a_file_can_ask_for_node_and_two_doms_can_mix() {
    const names = (name, pattern) =>
      testClass(
        name,
        `test_it() { like(globalThis.window?.navigator.userAgent ?? 'none', ${pattern}); is(seen.length, 1) }`,
        `import { seen } from '../../setup.js';`,
      );
    using project = frontEndProject(this, {
      'testsfor.config.json': '{ "environment": "happy-dom", "import": "./setup.ts" }',
      'setup.ts': 'export const seen = [1];',
      ...names('A', '/HappyDOM/'),
      ...inEnvironment('node', names('B', '/none/')),
      ...inEnvironment('jsdom', names('C', '/jsdom/')),
    });
    passes(await project.run(), 3);
  }

  @Tags('slow')
  async test_the_window_outlasts_files_that_are_freed_early() {
    const member = `test_it() { document.body.append('here'); is(screen.getByText('here'), document.body) }`;
    const files = Array.from({ length: 52 }, (_, at) =>
      testClass(`F${at}`, member, `import { screen } from '@testing-library/dom';`),
    );
    using project = frontEndProject(this, Object.assign({}, ...files));
    passes(await project.run(['--environment', 'happy-dom']), 52);
  }

  @Tags('slow')
  async test_a_contract_is_in_use_when_only_a_file_with_a_dom_extends_it() {
    using project = frontEndProject(this, {
      ...testFile('A', 'export abstract class Contract extends TestClass { test_it() { ok(document) } }'),
      ...inEnvironment(
        'happy-dom',
        testFile('B', `import { Contract } from './A.js'; export class TestsForB extends Contract {}`),
      ),
    });
    passes(await project.run(), 1);
  }

  @Tags('slow')
  async test_blocks_of_an_imported_file_survive_a_file_with_a_dom() {
    using project = frontEndProject(this, {
      ...testFile('A', `import './C.js'; describe('a', () => it('runs', () => pass()));`),
      ...inEnvironment('happy-dom', testFile('B', `describe('b', () => it('runs', () => pass()));`)),
      ...testFile('C', `describe('c', () => it('runs', () => pass()));`),
    });
    is((await project.tap()).tree, 'ok a { ok runs }, ok b { ok runs }, ok c { ok runs }');
  }
}
