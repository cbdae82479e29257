// `npm run test:editor`: the packed extension in a real VS Code. Each step waits for a condition, never for a time.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { TestClass, Timeout, isDeeply, like, ok } from 'testsfor';
import { isAlive } from '../../../t/lib/support/processes.js';
import { Project } from '../../../t/lib/support/project.js';
import { SHOP } from './shop.mjs';
import { BRIEFLY, Workbench, retry } from './workbench.mjs';

const SCREENSHOTS = path.join(import.meta.dirname, '..', 'screenshots');

const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

const testFile = (name, members, imports = '') => `import fs from 'node:fs'; ${imports}
import { Each, Tags, TestClass, Timeout, is, ok, snapshotOk } from 'testsfor';
export class TestsFor${name} extends TestClass {
${members}
}
`;

// A monorepo. Only its root has testsfor installed.
const FILES = {
  ...inFolder('packages/shop', SHOP),
  'package.json': '{ "type": "module", "devDependencies": { "testsfor": "*" } }',
  'packages/tools/package.json': '{ "type": "module" }',
  'packages/tools/t/TestsForLoad.ts': `${testFile('Load', 'test_loads() { ok(true) }')} fs.writeFileSync('loaded', '');`,
};

// The tests share one window, and the last two take the project apart.
@Timeout(900_000)
export class TestsForEditor extends TestClass {
  editor = new Workbench();
  project!: Project;
  hasLoadedUntrusted!: boolean;
  #count = 0;

  get page() {
    return this.editor.page;
  }

  override async test_startup() {
    const project = (this.project = new Project(FILES));
    this.test_defer(() => project[Symbol.dispose]());
    this.test_defer(() => this.editor.stop());
    await this.editor.start({ width: 1400, height: 1100 });
    await this.editor.open(project.dir);
    await this.editor.row('Trust this workspace').waitFor();
    this.hasLoadedUntrusted = fs.existsSync(project.path('packages/tools/loaded'));
    await this.editor.trust();
    for (const name of ['shop', 'tools', 'Cart.ts', 'Store.ts', 'TestsForLoad.ts']) await this.editor.expand(name);
  }

  override async test_teardown() {
    await this.page.screenshot({ path: path.join(SCREENSHOTS, `${++this.#count}.png`) });
    await this.editor.command('View: Close All Editors');
    await this.editor.showTests();
  }

  /** Adds a test file on disk for the time of one test, and waits for its row. */
  async add(name, text) {
    const file = `packages/tools/t/TestsFor${name}.ts`;
    this.test_defer(async () => {
      fs.rmSync(this.project.path(file));
      await this.editor.row(`TestsFor${name}.ts`).waitFor({ state: 'hidden' });
    });
    // VS Code misses a change that comes before its file watcher has started.
    await retry(() => (this.project.write({ [file]: text }), this.editor.row(`TestsFor${name}.ts`).waitFor(BRIEFLY)));
    await this.editor.expand(`TestsFor${name}.ts`);
  }

  /** Waits until `read` gives the expected value, and then counts that as an assertion. */
  async becomes(read, expected) {
    let latest;
    await retry(async () => assert.deepEqual((latest = await read()), expected)).catch(() => {});
    isDeeply(latest, expected);
  }

  test_nothing_is_loaded_until_the_workspace_is_trusted() {
    isDeeply([this.hasLoadedUntrusted, fs.existsSync(this.project.path('packages/tools/loaded'))], [false, true]);
  }

  async test_the_tree_of_a_monorepo() {
    await this.becomes(
      () => this.editor.tree(),
      [
        'shop',
        '  Cart.ts',
        '    TestsForCart',
        '      test_starts_empty',
        '      test_gives_a_discount',
        '  Store.ts',
        '    TestsForStore',
        '      memory',
        '        test_keeps_a_value',
        '      disk',
        '        test_keeps_a_value',
        'tools',
        '  TestsForLoad.ts',
        '    TestsForLoad',
        '      test_loads',
      ],
    );
  }

  async test_an_inherited_test_leads_to_where_it_is_written() {
    await this.editor.row('test_keeps_a_value').dblclick();
    const glyph = this.page.locator('.monaco-editor[data-uri$="contracts/store.ts"] .testing-run-glyph');
    await this.becomes(() => this.editor.lineOf(glyph), 6);
  }

  async test_click_to_run_see_the_failure_mend_it_and_see_it_pass() {
    const { editor, page } = this;
    const text = (selector) =>
      page
        .locator(selector)
        .first()
        .innerText()
        .then((all) => all.replace(/\s+/g, ' ').trim());
    await editor.openFile('t/TestsFor/Cart.ts');
    await retry(async () => {
      const buttons = await page.locator('.testing-run-glyph').all();
      const lines = await Promise.all(buttons.map((button) => editor.lineOf(button)));
      await buttons[lines.indexOf(9)].click(BRIEFLY);
    });
    await editor.state('test_gives_a_discount', 'failed');
    await this.becomes(() => editor.lineOf(page.locator('.test-error-content-widget')), 14);

    await page.locator('.test-error-content-widget').click();
    await this.becomes(
      () => text('.test-output-peek .editor.original .view-lines'),
      `{ lines: [ 'teapot' ] total: 90 }`,
    );
    await this.becomes(
      () => text('.test-output-peek .editor.modified .view-lines'),
      `{ lines: [ 'teapot' ] total: 100 }`,
    );
    await page.locator('.test-output-peek .codicon-close').click();
    await editor.command('Test: Show Output');
    await page.locator('.part.panel .xterm-rows', { hasText: 'added a teapot' }).waitFor();
    await editor.command('View: Toggle Panel Visibility');

    await editor.openFile('src/cart.ts');
    await editor.goTo(10, 24);
    await page.keyboard.insertText('=');
    await editor.command('File: Save');
    await this.becomes(() => this.project.read('packages/shop/src/cart.ts').includes('sum >= 100'), true);
    await editor.click('test_gives_a_discount', 'Run Test');
    await editor.state('test_gives_a_discount', 'passed');
  }

  async test_a_breakpoint_stops_on_the_typescript_line() {
    const { editor, page } = this;
    await this.add(
      'Debug',
      testFile('Debug', `test_stops() {\ninterface Erased {\na: 1;\n}\nconst price: number = 7;\nis(price, 7);\n}`),
    );
    await editor.openFile('t/TestsForDebug.ts');
    await editor.goTo(9, 1);
    await editor.command('Debug: Toggle Breakpoint');
    await page.locator('.codicon-debug-breakpoint').first().waitFor();
    await editor.click('test_stops', 'Debug Test');
    await page.locator('.debug-top-stack-frame-line').waitFor();
    await this.becomes(() => editor.lineOf(page.locator('.debug-top-stack-frame-line')), 9);
    await page.locator('.debug-variables .monaco-list-row', { hasText: /price\s*=\s*7/ }).waitFor();
    await editor.command('Debug: Continue');
    await page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
    await editor.showTests();
    await editor.state('test_stops', 'passed');
  }

  async test_results_arrive_as_they_happen_and_a_run_can_be_cancelled() {
    const waits = `this.test_defer(() => fs.writeFileSync('cleaned', '')); await new Promise((end) => setTimeout(end, 9e6));`;
    await this.add('Slow', testFile('Slow', `test_quick() { ok(true) } @Timeout(0) async test_waits() { ${waits} }`));
    await this.editor.click('TestsForSlow.ts', 'Run Test');
    await this.editor.state('test_quick', 'passed');
    await this.editor.state('test_waits', 'running');
    await this.editor.command('Test: Cancel Test Run');
    await this.editor.idle();
    await this.becomes(() => fs.existsSync(this.project.path('packages/tools/cleaned')), true);
  }

  async test_a_continuous_run_follows_the_source() {
    const source = (answer) => this.project.write({ 'packages/tools/answer.ts': `export const answer = ${answer};` });
    source(41);
    await this.add(
      'Watch',
      testFile(
        'Watch',
        `@Timeout(0) async test_answer() {
          fs.writeFileSync('watcher', String(process.ppid));
          if (!answer) await new Promise((end) => setTimeout(end, 9e6));
          is(answer, 42);
        }`,
        `import { answer } from '../answer.js';`,
      ),
    );
    await this.editor.click('TestsForWatch.ts', 'Turn on Continuous Run');
    await this.editor.state('test_answer', 'failed');
    source(42);
    await this.editor.state('test_answer', 'passed');

    // Cancelling ends one run. The next save in the editor starts another.
    source(0);
    await this.editor.state('test_answer', 'running');
    await this.editor.command('Test: Cancel Test Run');
    await this.editor.state('test_answer', 'failed');
    source(42);
    await this.editor.openFile('t/TestsForWatch.ts');
    await retry(async () => {
      await this.editor.command('File: Save');
      await this.editor.row('test_answer').locator('.codicon-testing-passed-icon').waitFor(BRIEFLY);
    });

    const watcher = this.project.read('packages/tools/watcher');
    ok(isAlive(watcher));
    await this.editor.click('TestsForWatch.ts', /Continuous Run/);
    await this.becomes(() => isAlive(watcher), false);
  }

  async test_cases_and_a_filter_by_tag() {
    const cases = `@Tags('sums') @Each({ small: 1, large: 99 }) test_adds(n) { ok(n) } test_untagged() { ok(false) }`;
    await this.add('Cases', testFile('Cases', cases));
    const filter = async (text) => {
      await this.page.locator('.testing-filter-wrapper .monaco-editor').click();
      for (const key of ['Control+A', 'Backspace']) await this.page.keyboard.press(key);
      await this.page.keyboard.insertText(text);
    };
    await filter('@testsfor:sums ');
    const rows = [
      'tools',
      '  TestsForCases.ts',
      '    TestsForCases',
      '      test_adds',
      '        small',
      '        large',
    ];
    await this.becomes(() => this.editor.tree(), rows);
    await this.editor.click('TestsForCases.ts', 'Run Test');
    await this.editor.state('large', 'passed');
    await this.editor.idle();
    await filter('');
    await this.editor.state('test_untagged', 'unset');
  }

  async test_updating_snapshots() {
    const write = (word) => testFile('Snap', `test_word() { snapshotOk('${word}') }`);
    this.project.write({ 'packages/tools/t/TestsForSnap.ts': write('old') });
    await this.project.run(['Snap'], { cwd: 'packages/tools' });
    await this.add('Snap', write('new'));
    await this.editor.click('test_word', 'Run Test');
    await this.editor.state('test_word', 'failed');
    await retry(async () => {
      await this.editor.row('test_word').click({ button: 'right' });
      await this.page.getByRole('menuitem', { name: 'Update Snapshots' }).click({ delay: 200, ...BRIEFLY });
      await this.editor.row('test_word').locator('.codicon-testing-passed-icon').waitFor(BRIEFLY);
    });
    await this.editor.idle();
    await this.becomes(
      () => /"new"/.test(this.project.read('packages/tools/t/__snapshots__/TestsForSnap.ts.snap')),
      true,
    );
  }

  async test_a_file_that_does_not_load_shows_its_error() {
    await this.add('Broken', `import './missing.js';`);
    like(
      await this.page.locator('.test-explorer .monaco-list-row .error').innerText(),
      /Cannot find module '.\/missing.js'/,
    );
  }

  async test_coverage_is_in_the_gutter() {
    await this.editor.click('test_starts_empty', 'Run Test with Coverage');
    await this.page.locator('.test-coverage-list-item', { hasText: 'cart.ts' }).waitFor();
    await this.editor.openFile('src/cart.ts');
    const lines = (kind) =>
      this.page
        .locator(`.line-numbers.coverage-deco-${kind}`)
        .allInnerTexts()
        .then((all) => all.map(Number).sort((a, b) => a - b));
    await this.becomes(() => lines('hit'), [2, 9, 10, 11]);
    await this.becomes(() => lines('miss'), [5, 10, 15]);
  }

  async test_a_project_without_testsfor_says_what_to_do() {
    fs.unlinkSync(this.project.path('node_modules/testsfor'));
    await this.editor.command('Test: Refresh Tests');
    await this.page.locator('.notifications-toasts', { hasText: 'Add it as a development dependency' }).waitFor();
    await this.becomes(
      () =>
        this.editor
          .row('shop')
          .innerText()
          .then((text) => /not installed/.test(text)),
      true,
    );
  }

  async test_a_workspace_without_a_project_says_how_to_start_one() {
    fs.rmSync(this.project.path('packages'), { recursive: true });
    this.project.write({ 'package.json': '{}' });
    await this.editor.command('Test: Refresh Tests');
    like(
      await this.page.locator('.welcome-view-content', { hasText: 'No testsfor project' }).innerText(),
      /npx testsfor init/,
    );
  }
}
