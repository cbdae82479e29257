// Installs testsfor outside the checkout, in each way that a user can, and runs a suite there. It needs the registry.
//   node scripts/check-install.mjs [node version...]    such as 20.19 26; the default is this Node
// Another Node is conda-forge's build, with its own npm, and takes micromamba to install.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkPackage } from './check-package.mjs';
import { fetchPackages, run, step, writeFiles } from './commands.mjs';

const root = path.join(import.meta.dirname, '..');
const NOT_COMMITTED = new Set(['.git', 'node_modules', 'build', 'dist', 'coverage']);

const SUITE = {
  'src/sign.ts': 'export function sign(n: number): number {\n  if (n < 0) {\n    return -1;\n  }\n  return 1;\n}\n',
  't/signs.yaml': '- { n: 2 }\n- { n: 3 }\n',
  't/lib/TestsFor/Sign.ts': `import { Has, Tests, TestClass, dataFiles, is } from 'testsfor';
import { Int } from 'testsfor/types';
import { sign } from '../../../src/sign.js';

export class TestsForSign extends TestClass {
  static instances = dataFiles('t/signs.yaml');
  @Has({ isa: Int }) n!: number;
  @Tests(1) positive() { is(sign(this.n), Number(process.env.EXPECTED_SIGN ?? 1)); }
}
`,
};

/** Commits the working tree to a new repository, so that what is checked is what is here now. */
function snapshot(folder) {
  fs.cpSync(root, folder, { recursive: true, filter: (file) => !NOT_COMMITTED.has(path.relative(root, file)) });
  const git = (...words) =>
    run(folder, ['git', '-c', 'user.name=check', '-c', 'user.email=check@example.com', ...words]);
  git('init');
  git('add', '.');
  git('commit', '--no-gpg-sign', '--no-verify', '--message', 'Snapshot');
  return `git+${pathToFileURL(folder).href}`;
}

function pack(folder) {
  fs.symlinkSync(path.join(root, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  run(folder, ['npm', 'pack']);
  return path.join(
    folder,
    fs.readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
}

// package.json builds in `preprepare` (npm, from git) and `prepack` (a tarball; pnpm, from git). With a `prepare` script,
// npm would warn about an install script, although it never runs one from a tarball.
function installCommand(manager, source) {
  if (manager === 'npm') return ['npm', 'install', '--save-dev', source];
  // pnpm builds a git dependency only when it is allowed to, by name and address.
  return [
    'pnpm',
    'add',
    '--save-dev',
    ...(source.startsWith('git+') ? [`--allow-build=testsfor@${source}`] : []),
    source,
  ];
}

function useAsNewcomer(project, manager, env) {
  const testsfor = manager === 'npm' ? ['npx', '--no', '--', 'testsfor'] : ['pnpm', 'exec', 'testsfor'];
  const expect = (words, totals, options) =>
    assert.match(run(project, words, { env, ...options }), new RegExp(`^${totals}, 0 skipped$`, 'm'));
  run(project, [...testsfor, 'init'], { env });
  expect([manager, 'test'], '2 passed, 0 failed');
  writeFiles(project, SUITE);
  expect(['node', 't/suite.mjs'], '4 passed, 0 failed');
  expect([...testsfor, '--jobs', '2'], '2 passed, 2 failed', { env: { ...env, EXPECTED_SIGN: '-1' }, status: 1 });
  for (const jobs of ['1', '2']) {
    fs.rmSync(path.join(project, 'coverage'), { recursive: true, force: true });
    expect([...testsfor, '--coverage', '--jobs', jobs], '4 passed, 0 failed');
    assert.match(fs.readFileSync(path.join(project, 'coverage/lcov.info'), 'utf8'), /^DA:3,0\nDA:5,2$/m);
  }
}

function nodeFolder(version, scratch) {
  if (version === undefined) return path.dirname(process.execPath);
  const prefix = path.join(scratch, `node-${version}`);
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  run(scratch, ['micromamba', 'create', '--yes', '--quiet', '--prefix', prefix, ...channel, `nodejs=${version}`]);
  return path.join(prefix, 'bin');
}

function checkOn(version, sources, tools, scratch) {
  const env = { PATH: [nodeFolder(version, scratch), path.join(tools, '.bin'), process.env.PATH].join(path.delimiter) };
  const node = run(scratch, ['node', '--version'], { env }).trim();
  assert.ok(version === undefined || `${node}.`.startsWith(`v${version}.`), `Node ${version} turned out to be ${node}`);
  for (const manager of ['npm', 'pnpm']) {
    for (const [kind, source] of Object.entries(sources)) {
      const type = (manager === 'npm') === (kind === 'tarball') ? 'module' : 'commonjs';
      step(`Node ${node}, ${manager}, from ${kind}, type ${type}`, () => {
        const project = fs.mkdtempSync(path.join(scratch, 'project-'));
        writeFiles(project, { 'package.json': JSON.stringify({ private: true, type }) });
        const printed = run(project, installCommand(manager, source), { env, withStderr: true });
        assert.doesNotMatch(printed, /install.scripts?|build scripts/i);
        useAsNewcomer(project, manager, env);
      });
    }
  }
}

const versions = process.argv.slice(2);
const wrong = versions.find((version) => !/^\d+(?:\.\d+){0,2}$/.test(version));
if (wrong !== undefined) {
  console.error(`'${wrong}' is not a Node version, such as 20.19 or 26.`);
  process.exit(2);
}
if (versions.length > 0 && spawnSync('micromamba', ['--version']).error) {
  console.error('Checking on another Node takes micromamba. Put it on the PATH, or name no version to use this Node.');
  process.exit(2);
}

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'testsfor-install-')));
try {
  const repository = path.join(scratch, 'repository');
  const git = snapshot(repository);
  const tarball = pack(repository);
  checkPackage(tarball, scratch);
  const tools = fetchPackages(path.join(scratch, 'tools'), ['pnpm@12']);
  for (const version of versions.length > 0 ? versions : [undefined])
    checkOn(version, { tarball, git }, tools, scratch);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
