import { pathToFileURL } from 'node:url';
import { Tags, TestClass, Timeout, is, isDeeply, isnt, like, ok } from 'testsfor';
import { html } from '../../../../src/report/reporters/html.js';
import { findChromium, launchChromium } from '../../support/browser.mjs';
import {
  AWKWARD,
  aSuite,
  aTest,
  awkwardRun,
  eventsOf,
  failing,
  mixedRun,
  passing,
  reportOf,
} from '../../support/events.js';
import { Project } from '../../support/project.js';

function largeRun() {
  const testOf = (suite, index) =>
    aTest(`test_${index}`, [suite === 1999 && index === 9 ? failing('last') : passing()], {
      duration: suite + index / 10,
    });
  const suiteOf = (_, suite) =>
    aSuite(
      `TestsFor${suite}`,
      Array.from({ length: 10 }, (__, index) => testOf(suite, index)),
      { timeline: { worker: (suite % 2) + 1, start: suite } },
    );
  return eventsOf(Array.from({ length: 2000 }, suiteOf));
}

@Timeout(60_000)
@Tags('slow')
export class TestsForHtmlReporter extends TestClass {
  browser;
  page;
  troubles: string[] = [];

  override async test_startup() {
    if (!findChromium()) this.test_skip('Chromium is not installed');
    this.browser = await launchChromium();
    this.test_defer(() => this.browser.close());
  }

  override test_teardown() {
    isDeeply(this.troubles.splice(0), [], 'the page has no errors and asks for nothing else');
  }

  async open(events, options = {}) {
    const project = new Project({ 'report.html': reportOf(html, events) });
    this.test_defer(() => project[Symbol.dispose]());
    const page = (this.page = await this.browser.newPage({ offline: true, ...options }));
    this.test_defer(() => page.close());
    page.on('pageerror', (error) => this.troubles.push(error.message));
    page.on('console', (message) => this.troubles.push(message.text()));
    page.on('request', (request) => request.isNavigationRequest() || this.troubles.push(request.url()));
    await page.goto(pathToFileURL(project.path('report.html')).href);
    return page;
  }

  texts(selector) {
    return this.page.locator(selector).allTextContents();
  }

  async test_failures_come_first_and_open() {
    await this.open(mixedRun());
    isDeeply(await this.texts('#totals'), ['4 passed, 5 failed, 3 skipped']);
    isDeeply((await this.texts('.status')).slice(0, 7), [...Array(5).fill('failed'), 'flaky', 'todo']);
    isDeeply(await this.texts('details[open] pre .red:text-is("41"), details[open] pre .green:text-is("42")'), [
      '41',
      '42',
    ]);
    like((await this.texts('details.flaky pre'))[0], /first try/);
    like((await this.texts('#aside pre'))[0], /testSaves[^]*loading/);
  }

  async test_filters() {
    const page = await this.open(mixedRun());
    await page.fill('#text', 'STRAY');
    isDeeply(await this.texts('summary .name'), ['TestsForA.test_late']);
    await page.fill('#text', '');
    await page.click('label:has-text("skipped")');
    isDeeply(await this.texts('summary .name'), ['TestsForA.test_skips', 'TestsForD']);
    await page.click('label:has-text("all")');
    await page.selectOption('#tag', 'fast');
    isDeeply(await this.texts('#shown'), ['1 of 12']);
  }

  async test_the_keyboard_is_enough() {
    const { keyboard } = await this.open(mixedRun());
    await keyboard.press('/');
    await keyboard.type('A.test_f');
    for (const key of ['ArrowDown', 'Enter', 'ArrowDown', 'Enter']) await keyboard.press(key);
    isDeeply(await this.texts('details[open] .name'), ['TestsForA.test_flaky']);
    for (const key of ['/', 'Tab', 'Tab', 'ArrowRight']) await keyboard.press(key);
    isDeeply(await this.texts('summary .name'), ['TestsForA.test_fails']);
  }

  async test_light_and_dark() {
    const background = () => this.page.evaluate('getComputedStyle(document.body).backgroundColor');
    await this.open(mixedRun(), { colorScheme: 'light' });
    const light = await background();
    await this.open(mixedRun(), { colorScheme: 'dark' });
    isnt(await background(), light);
    await this.page.click('#theme');
    is(await background(), light);
  }

  async test_text_stays_text() {
    const page = await this.open(awkwardRun({ root: '/<img>{{totals}}' }), { viewport: { width: 400, height: 800 } });
    is(await page.locator('details').count(), AWKWARD.length);
    is(await page.locator('img, a[b]').count(), 0);
    like(await page.title(), /^<img>\{\{totals\}\}: 0 passed/);
    ok((await this.texts('pre'))[8].includes(AWKWARD[8]));
    is(await page.evaluate('document.documentElement.scrollWidth'), 400, 'nothing overflows a phone');
  }

  async test_a_long_message_wraps() {
    const message = `${'many words '.repeat(40)}${'x'.repeat(300)}`;
    const page = await this.open(eventsOf([aSuite('A', [aTest('a', [failing('long', { message })])])]));
    const [content, box] = await page.locator('details pre').evaluate((pre) => [pre.scrollWidth, pre.clientWidth]);
    is(content, box);
    ok((await this.texts('details pre'))[0].includes(message));
  }

  async test_twenty_thousand_tests() {
    const page = await this.open(largeRun());
    is(await page.locator('details').count(), 100, 'only one page is drawn');
    is((await this.texts('summary .name'))[0], 'TestsFor1999.test_9');
    await page.click('#more');
    is(await page.locator('details').count(), 200);
    await page.locator('#slowest button').nth(1).click();
    isDeeply(await this.texts('summary .name'), ['TestsFor1999.test_8']);
    await page.locator('.lane').nth(1).focus();
    await page.keyboard.press('ArrowRight');
    like((await this.texts('#pointed'))[0], /^TestsFor3 passed/);
  }
}
