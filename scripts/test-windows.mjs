// Installs the packed package, and runs the checks in t/windows on Node's Windows build: on Windows itself, or under Wine.
//   node scripts/test-windows.mjs [target...]
// It needs the registry. Set TESTSFOR_WINE to a folder to keep Wine there from one run to the next.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { run, writeFiles } from './commands.mjs';
import { missingForWine, Wine } from './wine.mjs';

const NODE_UNDER_WINE = '20';
const TEST_TIMEOUT = 5 * 60_000;
const RUN_TIMEOUT = 30 * 60_000;
/** A name with a space and a letter outside ASCII, as many users' folders have. */
const FOLDER = 'café app';

/** A second installation, which also gets a drive letter of its own. */
const MAPPED = 'mapped';

/** The packages that the checks need, and the folder whose package.json has each one's version. */
const PACKAGES = { 'sql.js': '.', mocha: 't/runners/oldest', jest: 't/runners/oldest', vitest: 't/runners/vitest-3' };

const root = path.join(import.meta.dirname, '..');
const versionsIn = (folder) =>
  JSON.parse(fs.readFileSync(path.join(root, folder, 'package.json'), 'utf8')).devDependencies;

// npm is a batch file on Windows, so its script is run instead.
const NPM = process.env.npm_execpath ? [process.execPath, process.env.npm_execpath] : ['npm'];

/** Returns the two projects that it makes in `folder`. */
function install(folder) {
  const [project, mapped] = [FOLDER, MAPPED].map((name) => path.join(folder, name));
  for (const old of [project, mapped]) fs.rmSync(old, { recursive: true, force: true });
  writeFiles(project, { 'package.json': '{ "type": "module", "private": true }' });
  run(root, [...NPM, 'pack', '--pack-destination', project]);
  const packages = Object.entries(PACKAGES).map(([name, from]) => `${name}@${versionsIn(from)[name]}`);
  const tarball = fs.readdirSync(project).find((name) => name.endsWith('.tgz'));
  const flags = ['--os=win32', '--cpu=x64', '--ignore-scripts', '--no-audit', '--prefer-offline'];
  run(project, [...NPM, 'install', ...flags, `./${tarball}`]);
  fs.cpSync(project, mapped, { recursive: true });
  run(project, [...NPM, 'install', ...flags, ...packages]);
  fs.cpSync(path.join(root, 'examples'), path.join(project, 'examples'), { recursive: true });
  // Here the files get the name that makes them test files. In the checkout, `npm test` must not find them.
  fs.cpSync(path.join(root, 't', 'windows'), path.join(project, 't', 'TestsFor'), { recursive: true });
  fs.cpSync(path.join(root, 't', 'lib', 'support'), path.join(project, 't', 'lib', 'support'), { recursive: true });
  return { project, mapped };
}

// npx must run the installed package, and never fetch one.
const OFFLINE = { npm_config_offline: 'true' };

const command = [
  'node_modules/testsfor/bin/testsfor.js',
  '--jobs=2',
  `--timeout=${TEST_TIMEOUT}`,
  ...process.argv.slice(2),
];

function onWindows(scratch) {
  const { project, mapped } = install(scratch);
  const letter = [...'XWVU'].find((each) => !fs.existsSync(`${each}:\\`));
  run(scratch, ['subst', `${letter}:`, mapped]);
  try {
    const env = { ...process.env, ...OFFLINE, MAPPED_DRIVE: `${letter}:` };
    return spawnSync(process.execPath, command, { cwd: project, env, stdio: 'inherit', timeout: RUN_TIMEOUT }).status;
  } finally {
    run(scratch, ['subst', `${letter}:`, '/d']);
  }
}

function underWine(scratch) {
  const missing = missingForWine();
  if (missing.length > 0) {
    console.error(`To run Node's Windows build here, install ${missing.join('; ')}.`);
    return 2;
  }
  const wine = new Wine(path.resolve(process.env.TESTSFOR_WINE || scratch));
  try {
    if (!fs.existsSync(path.join(wine.driveC, 'node'))) wine.install(NODE_UNDER_WINE);
    const { project, mapped } = install(wine.driveC);
    wine.mapDrive('x', mapped);
    const env = { ...OFFLINE, MAPPED_DRIVE: 'X:', UNDER_WINE: '1', NODE_EXTRA_CA_CERTS: undefined };
    return wine.node(project, command, { env, timeout: RUN_TIMEOUT });
  } finally {
    wine.stop();
  }
}

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'testsfor-windows-')));
try {
  process.exitCode = (process.platform === 'win32' ? onWindows(scratch) : underWine(scratch)) ?? 1;
} finally {
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
