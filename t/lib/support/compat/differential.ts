import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { is, isDeeply } from 'testsfor';
import { CHECKOUT, Project } from '../project.js';

/** The folders of `t/runners/`, which hold the oldest and the newest supported release of each runner. */
export const RELEASES = { oldest: { release: 'oldest' }, newest: { release: 'newest' } };

/** A project that has the real runners installed. It skips the test where `npm ci` has not been run in their folder. */
export function projectWithRunners(test, release, files) {
  const folder = path.join(CHECKOUT, 't', 'runners', release);
  if (!fs.existsSync(path.join(folder, 'node_modules'))) test.test_skip(`run npm ci in t/runners/${release}`);
  const project = new Project({ 'package.json': '{}', ...files });
  for (const name of Object.keys(JSON.parse(fs.readFileSync(path.join(folder, 'package.json'))).devDependencies)) {
    fs.mkdirSync(path.dirname(project.path(`node_modules/${name}`)), { recursive: true });
    fs.symlinkSync(path.join(folder, 'node_modules', name), project.path(`node_modules/${name}`), 'junction');
  }
  return project;
}

const statusOf = (word) => (word === 'passed' || word === 'failed' ? word : 'skipped');
const relative = (project, file) => path.relative(project.dir, file).replaceAll('\\', '/');

function fromJestReport(project, json) {
  return JSON.parse(json).testResults.flatMap(({ name, assertionResults: tests }) =>
    tests.length === 0
      ? `failed ${relative(project, name)}:`
      : tests.map(({ status, fullName }) => `${statusOf(status)} ${relative(project, name)}: ${fullName.trim()}`),
  );
}

/** How to ask each runner for its verdicts, as lines of `status file: full name`. A file that does not load has no name. */
export const OWN_VERDICTS = {
  async jest(project, args, options) {
    const cache = ['--cacheDirectory', project.path('node_modules/.jest')];
    const run = await project.node(['node_modules/jest/bin/jest.js', '--json', '-i', ...cache, ...args], options);
    if (!run.stdout.includes('"testResults"')) throw new Error(run.output);
    return fromJestReport(project, run.stdout);
  },
  async mocha(project, args, options) {
    const run = await project.node(['node_modules/mocha/bin/mocha.js', '--reporter', 'json', ...args], options);
    if (!run.stdout.includes('"passes"')) throw new Error(run.output);
    const { passes, failures, pending } = JSON.parse(run.stdout);
    return Object.entries({ passed: passes, failed: failures, skipped: pending }).flatMap(([status, tests]) =>
      tests.map(({ file, fullTitle }) => `${status} ${relative(project, file)}: ${fullTitle}`),
    );
  },
  async vitest(project, args, options) {
    const report = ['--reporter', 'json', '--outputFile', 'own.json'];
    const run = await project.node(['node_modules/vitest/vitest.mjs', 'run', ...report, ...args], options);
    if (!fs.existsSync(project.path('own.json'))) throw new Error(run.output);
    return fromJestReport(project, project.read('own.json'));
  },
  async node(project, args, options) {
    const reporter = pathToFileURL(path.join(import.meta.dirname, 'node-reporter.mjs')).href;
    const { stdout } = await project.node(['--test', '--test-reporter', reporter, ...args], options);
    return stdout.trim().split('\n');
  },
};

function verdictsIn({ tests, suites }) {
  const byId = new Map(suites.map((suite) => [suite.id, suite]));
  const namesOf = ({ parent, kind, name }) =>
    parent ? [...namesOf(byId.get(parent)), kind === 'instance' ? [] : name].flat() : [];
  const broken = suites.filter(
    ({ parent, status, file }) => !parent && status === 'failed' && !tests.some((test) => test.file === file),
  );
  return [
    ...tests.map((test) => `${statusOf(test.status)} ${test.file}: ${namesOf(test).join(' ').trim()}`),
    ...broken.map(({ file }) => `failed ${file}:`),
  ].sort();
}

/** Runs `testsfor --compat`, and adds `verdicts` in the form of `OWN_VERDICTS`. */
export async function runCompat(project, runner, args = [], options) {
  const run = await project.run(['--compat', runner, '--reporter', 'json=report.json', ...args], options);
  if (run.status === 2) throw new Error(run.output);
  return { ...run, verdicts: verdictsIn(JSON.parse(project.read('report.json'))) };
}

/** A test fails if its full name has the word "fails", and is skipped if it has "skips". A file fails by its name too. */
function statusByName(line) {
  const name = line.slice(line.indexOf(' '));
  return (/\bskips\b/.test(name) ? 'skipped' : /\bfails\b/.test(name) ? 'failed' : 'passed') + name;
}

/** Checks that a suite gets the same verdicts under its own runner and under testsfor, and that they are the intended ones. */
export async function sameVerdicts(project, runner, { count, ownArgs = [], args = [], env } = {}) {
  const own = (await OWN_VERDICTS[runner](project, ownArgs, { env })).sort();
  isDeeply(own, own.map(statusByName).sort(), `${runner} gives the verdicts that the names say`);
  is(own.length, count, `${runner} finds every test`);
  const ours = await runCompat(project, runner, args, { env: { ...env, CI: 'true' } });
  isDeeply(ours.verdicts, own, `testsfor agrees with ${runner}`);
  is(ours.status, own.some((line) => line.startsWith('failed')) ? 1 : 0);
  return ours;
}
