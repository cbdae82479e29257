// `npm run pictures`: makes the manual's pictures in docs/images, from real runs of a small project.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { SHOP, writeProject } from '../editors/vscode/test/shop.mjs';
import { Workbench } from '../editors/vscode/test/workbench.mjs';
import { launchChromium } from '../t/lib/support/browser.mjs';

const CHECKOUT = path.join(import.meta.dirname, '..');
const imageAt = (name) => ({ path: path.join(CHECKOUT, 'docs', 'images', `${name}.png`) });

const STYLES = {
  1: 'font-weight: bold',
  2: 'color: #8b949e',
  7: 'background: #ffffff30',
  31: 'color: #ff7b72',
  32: 'color: #56d364',
  33: 'color: #e3b341',
  36: 'color: #79c0ff',
};

function terminalPage(text) {
  const escaped = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  // oxlint-disable-next-line no-control-regex
  const colored = escaped.replace(/\x1b\[(\d+)m/g, (_, code) =>
    STYLES[code] ? `<span style="${STYLES[code]}">` : '</span>',
  );
  const style =
    'display: inline-block; padding: 16px 24px; background: #0d1117; color: #e6edf3; font: 14px/1.35 monospace';
  return `<pre style="${style}">${colored}</pre>`;
}

async function terminalAndReport(folder) {
  const args = [path.join(CHECKOUT, 'bin', 'testsfor.js'), '--color', '--reporter', 'html=report.html'];
  const run = () => spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  run(); // This fills the cache, so that the durations are those of everyday runs.
  const { stdout, stderr, status } = run();
  if (status !== 1) throw new Error(`The project should have a failing test.\n${stdout}${stderr}`);
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1160, height: 740 } });
    await page.setContent(terminalPage(`$ npx testsfor\n${stdout}`));
    await page.locator('pre').screenshot(imageAt('terminal'));
    await page.goto(pathToFileURL(path.join(folder, 'report.html')).href);
    await page.screenshot({ ...imageAt('html-report'), fullPage: true });
  } finally {
    await browser.close();
  }
}

async function editor(folder) {
  const workbench = new Workbench();
  try {
    await workbench.start({ width: 1200, height: 640 });
    const { page } = workbench;
    await workbench.open(folder);
    await workbench.trust();
    await workbench.expand('shop');
    await workbench.openFile('t/TestsFor/Cart.ts');
    await workbench.click('shop', 'Run Test');
    await workbench.state('Store.ts', 'passed');
    await page.locator('.test-error-content-widget').click();
    await page.locator('.test-output-peek .char-insert').first().waitFor();
    await page.mouse.move(0, 0);
    await workbench.idle();
    await page.screenshot(imageAt('editor'));
  } finally {
    await workbench.stop();
  }
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'testsfor-pictures-'));
try {
  const folder = writeProject(path.join(scratch, 'shop'), SHOP);
  await terminalAndReport(folder);
  await editor(folder);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
