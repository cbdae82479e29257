// A real VS Code (code-server) with the packed extension, shown in headless Chromium.
import { execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { findProgram, launchChromium } from '../../../t/lib/support/browser.mjs';

const VSIX = path.join(import.meta.dirname, '..', 'testsfor.vsix');

/** The limit of each wait. It is reached only when something is broken, so it can be long. */
const PATIENCE_MS = Number(process.env.EDITOR_PATIENCE_MS ?? 180_000);

/** The limit of one attempt of `retry`. */
export const BRIEFLY = { timeout: 20_000 };

const NO_CODE_SERVER = `code-server was not found. Put it on PATH, or set CODE_SERVER to its path. To install it:
  micromamba create --prefix ~/code-server --channel conda-forge code-server=4.114`;

const SETTINGS = {
  'testsfor.nodePath': process.execPath,
  'testsfor.args': ['--timeout', String(PATIENCE_MS)],
  'workbench.colorTheme': 'Default Light Modern',
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.tree.enableStickyScroll': false,
  'security.workspace.trust.startupPrompt': 'never',
  'security.workspace.trust.banner': 'never',
  'chat.disableAIFeatures': true,
  'telemetry.telemetryLevel': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'git.enabled': false,
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'editor.quickSuggestions': { other: false },
  'json.schemaDownload.enable': false,
  'npm.fetchOnlinePackageInfo': false,
  'typescript.disableAutomaticTypeAcquisition': true,
  'typescript.validate.enable': false,
  'typescript.tsserver.useSyntaxServer': 'always',
  'testing.automaticallyOpenTestResults': 'neverOpen',
  'testing.automaticallyOpenPeekView': 'never',
  'testing.followRunningTest': false,
};

/** Calls `attempt` until it does not throw, for an action that the window may not be ready for. */
export async function retry(attempt) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await new Promise((resolve) => setTimeout(resolve, 200))) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export class Workbench {
  #home = fs.mkdtempSync(path.join(os.tmpdir(), 'testsfor-workbench-'));
  #server;
  #browser;
  #address;
  page;

  async start(viewport = { width: 1400, height: 900 }) {
    const program = process.env.CODE_SERVER ?? findProgram('code-server');
    if (!program) throw new Error(NO_CODE_SERVER);
    const password = randomUUID();
    fs.mkdirSync(path.join(this.#home, 'data', 'User'), { recursive: true });
    fs.writeFileSync(path.join(this.#home, 'data', 'User', 'settings.json'), JSON.stringify(SETTINGS));
    fs.writeFileSync(path.join(this.#home, 'config.yaml'), `bind-addr: 127.0.0.1:0\npassword: ${password}\n`);
    const folders = { config: 'config.yaml', 'user-data-dir': 'data', 'extensions-dir': 'extensions' };
    const args = Object.entries(folders).flatMap(([flag, name]) => [`--${flag}`, path.join(this.#home, name)]);
    // conda-forge's launcher needs its own Node first on PATH. With no gallery, nothing is fetched.
    const PATH = path.dirname(program) + path.delimiter + process.env.PATH;
    const env = { ...process.env, PATH, EXTENSIONS_GALLERY: '{}', XDG_DATA_HOME: this.#home };
    await promisify(execFile)(program, [...args, '--install-extension', VSIX], { env });

    const offline = ['--disable-telemetry', '--disable-update-check', '--disable-proxy'];
    this.#server = spawn(program, [...args, ...offline], { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    process.once('exit', this.#kill);
    this.#address = await new Promise((resolve, reject) => {
      let log = '';
      const read = (text) => {
        const address = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec((log += text))?.[1];
        if (address) resolve(address);
      };
      for (const stream of [this.#server.stdout, this.#server.stderr]) stream.on('data', read);
      this.#server.on('error', reject).on('exit', () => reject(new Error(`code-server ended:\n${log}`)));
    });
    this.#browser = await launchChromium();
    this.page = await this.#browser.newPage({ viewport });
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.page.request.post(`${this.#address}/login`, { form: { password }, maxRedirects: 0 });
  }

  #kill = () => {
    try {
      process.kill(-this.#server.pid, 'SIGKILL');
    } catch {}
  };

  async stop() {
    await this.#browser?.close();
    if (this.#server?.exitCode === null) await Promise.all([once(this.#server, 'exit'), this.#kill()]);
    process.off('exit', this.#kill);
    fs.rmSync(this.#home, { recursive: true, force: true, maxRetries: 10 });
  }

  /** Opens a folder, which is not trusted yet, and shows the Testing view. */
  async open(folder) {
    await this.page.goto(`${this.#address}/?folder=${encodeURIComponent(folder)}`);
    await this.showTests();
  }

  showTests() {
    return retry(async () => {
      const button = '.activitybar .action-item:has(.codicon-test-view-icon)';
      if (await this.page.locator(`${button}.checked`).isVisible()) return;
      await this.page.locator(button).click();
      await this.page.locator(`${button}.checked`).waitFor(BRIEFLY);
    });
  }

  /** The first row of the Testing view whose text starts with `label`. */
  row(label) {
    const hasText = new RegExp(`^${label.replace(/[^\w ]/g, '\\$&')}`);
    return this.page.locator('.test-explorer .monaco-list-row', { hasText }).first();
  }

  /** The labels of the rows that are shown, indented by their depth. */
  tree() {
    return this.page
      .locator('.test-explorer .monaco-list-row:has(.label)')
      .evaluateAll((rows) =>
        rows
          .sort((a, b) => a.dataset.index - b.dataset.index)
          .map((row) => '  '.repeat(row.ariaLevel - 1) + row.querySelector('.label').firstChild.textContent),
      );
  }

  /** Expands a row and, if `deeply`, all that is in it. */
  expand(label, deeply = true) {
    return retry(async () => {
      const row = this.row(label);
      const modifiers = deeply ? ['Alt'] : [];
      await row.locator('.monaco-tl-twistie.collapsible').waitFor(BRIEFLY);
      if ((await row.getAttribute('aria-expanded')) === 'false')
        await row.locator('.monaco-tl-twistie').click({ modifiers, ...BRIEFLY });
      await row.locator('.monaco-tl-twistie.collapsible:not(.collapsed)').waitFor(BRIEFLY);
    });
  }

  /** Clicks one of the buttons that a row shows under the pointer. */
  click(label, name) {
    return retry(async () => {
      await this.row(label).hover(BRIEFLY);
      await this.row(label).getByRole('button', { name, exact: true }).click(BRIEFLY);
    });
  }

  /** Waits until a row is `passed`, `failed`, `running` and so on. */
  state(label, state) {
    return this.row(label)
      .locator(state === 'running' ? '.codicon-loading' : `.codicon-testing-${state}-icon`)
      .waitFor();
  }

  /** Waits until no run or listing is going on. */
  idle() {
    return this.page.locator('.test-explorer .codicon-loading').first().waitFor({ state: 'hidden' });
  }

  /** The number of the line in the editor that an element is beside. */
  async lineOf(locator) {
    const { y, height } = await locator.boundingBox(BRIEFLY);
    return this.page.locator('.editor-instance .line-numbers').evaluateAll(
      (numbers, middle) => {
        const isBeside = ({ top, bottom }) => top <= middle && middle < bottom;
        return Number(numbers.find((number) => isBeside(number.getBoundingClientRect()))?.textContent);
      },
      y + height / 2,
    );
  }

  async trust() {
    await this.page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).click();
    await this.page.locator('.workspace-trust-editor .monaco-button', { hasText: /^Trust\s*(Ctrl|$)/ }).click();
    await this.page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).waitFor({ state: 'hidden' });
    await this.page.keyboard.press('Escape');
    await this.command('View: Close All Editors');
  }

  /** Types into the quick input, and picks the row with this label. The box closes if something takes the focus. */
  #pick(text, label) {
    const box = this.page.locator('.quick-input-widget');
    return retry(async () => {
      await this.page.keyboard.press('F1');
      await box.locator('input').fill(text, BRIEFLY);
      await box.locator('.label-name').getByText(label, { exact: true }).first().click(BRIEFLY);
    });
  }

  command(title) {
    return this.#pick(`>${title}`, title);
  }

  goTo(line, column) {
    return retry(async () => {
      await this.page.keyboard.press('F1');
      await this.page.locator('.quick-input-widget input').fill(`:${line}:${column}`, BRIEFLY);
      await this.page.locator('.quick-input-widget .monaco-list-row', { hasText: `line ${line}` }).click(BRIEFLY);
      await this.page.locator('.statusbar-item', { hasText: `Ln ${line}, Col ${column}` }).waitFor(BRIEFLY);
    });
  }

  async openFile(file) {
    await this.#pick(file, path.basename(file));
    await this.page.locator(`.monaco-editor[data-uri$="${file}"] .view-line`).first().waitFor();
  }
}
