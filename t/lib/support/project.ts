import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Parser } from 'tap-parser';

export const CHECKOUT = path.join(import.meta.dirname, '..', '..', '..');
// `npm run test:windows` copies this file into a project that has the package installed. Wine has no links, so the
// throwaway projects are made inside that one.
const INSTALLED = path.join(CHECKOUT, 'node_modules', 'testsfor');
const IS_INSTALLED = fs.existsSync(INSTALLED);
export const BIN = path.join(IS_INSTALLED ? INSTALLED : CHECKOUT, 'bin', 'testsfor.js');

// What the outer run was started with must not change how an inner run behaves.
const INHERITED =
  /^(CI|GITHUB_ACTIONS|GITHUB_STEP_SUMMARY|FORCE_COLOR|NO_COLOR|XML_OUTPUT_FILE|TESTBRIDGE_.*|HARNESS_.*|TESTSFOR_.*|.*_TESTING|.*_ON_FAIL|NODE_TEST_.*)$/;

/** A throwaway project that has testsfor installed. `using` removes it. */
export class Project {
  dir = fs.realpathSync(fs.mkdtempSync(path.join(IS_INSTALLED ? CHECKOUT : os.tmpdir(), 'testsfor-')));

  constructor(files = {}) {
    this.write({ 'package.json': '{ "type": "module" }', ...files });
    if (IS_INSTALLED) this.write({ 'testsfor.config.json': '{ "timeout": 120000 }' });
    fs.mkdirSync(this.path('node_modules'), { recursive: true });
    if (!IS_INSTALLED) fs.symlinkSync(CHECKOUT, this.path('node_modules/testsfor'), 'junction');
  }

  path(name) {
    return path.join(this.dir, name);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
    return this;
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  /** Makes packages that the checkout has installed available to the project. */
  link(...packages) {
    for (const name of packages) {
      const link = this.path(path.join('node_modules', name));
      fs.mkdirSync(path.dirname(link), { recursive: true });
      fs.symlinkSync(path.join(CHECKOUT, 'node_modules', name), link, 'junction');
    }
    return this;
  }

  /** Starts a program in the project. `done` resolves to what it did; `log` there is what its code gave to `log()`. */
  start(command, args, { env = {}, cwd = '.', ...options } = {}) {
    this.write({ log: '' });
    const inherited = Object.entries(process.env).filter(([name]) => !INHERITED.test(name));
    const child = spawn(command, args, {
      ...options,
      cwd: path.resolve(this.dir, cwd),
      env: { ...Object.fromEntries(inherited), LOG_FILE: this.path('log'), ...env },
    });
    const seen = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) child[stream].setEncoding('utf8').on('data', (s) => (seen[stream] += s));
    const done = new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (status, signal) => {
        const log = fs.existsSync(this.path('log')) ? this.read('log').trim() : '';
        resolve({ status, signal, ...seen, output: seen.stdout + seen.stderr, log });
      });
    });
    return { child, seen, done };
  }

  node(args, options) {
    return this.start(process.execPath, args, options).done;
  }

  /** Runs the `testsfor` command. */
  run(args = [], options) {
    return this.node([BIN, ...args], options);
  }

  /** Runs it with the TAP reporter, and adds `tree`. */
  async tap(args = [], { depth = 2, ...options } = {}) {
    const result = await this.run(['--reporter', 'tap', ...args], options);
    return { ...result, tree: treeOf(result.stdout, depth) };
  }

  [Symbol.dispose]() {
    // Windows cannot remove a folder while a process in it is still ending. There, all of them are removed later.
    if (!IS_INSTALLED) fs.rmSync(this.dir, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** TAP's test points as `ok A { ok b, not ok c }`. It throws on anything that a strict parser rejects. */
export function treeOf(tap, depth = 2) {
  const verdictOf = (point) => (point.skip ? 'skip' : point.todo ? 'todo' : point.ok ? 'ok' : 'not ok');
  const describe = (events, level) => {
    const points = [];
    let inner = '';
    for (const [kind, data] of events) {
      const fault = kind === 'complete' && data.failures.find((failure) => failure.tapError);
      if (fault) throw new Error(`invalid TAP (${fault.tapError}):\n${tap}`);
      if (kind === 'child') inner = describe(data, level + 1);
      if (kind !== 'assert') continue;
      points.push(`${verdictOf(data)} ${data.name}${inner && level < depth ? ` { ${inner} }` : ''}`);
      inner = '';
    }
    return points.join(', ');
  };
  return describe(Parser.parse(tap, { strict: true }), 1);
}
