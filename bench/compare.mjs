// Times whole commands of testsfor and its peers on the same suites. Usage:
//   node bench/compare.mjs [--runs 7] [--runners testsfor,mocha] [--work '200 files, warm'] [--no-install]
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { bin, install, machine, measure, median, WORK } from './measure.mjs';
import { PEERS, RUNNERS } from './runners.mjs';
import { fileOf, TESTS_PER_FILE, writeSuite } from './suite.mjs';

const BASELINE = 'mocha+tsx';
/** A command that takes longer than this is timed once. */
const SLOW_SECONDS = 15;

// A runner that loads the application again for each file would take many minutes over the rows that leave it out.
const WORKS = [
  { name: '200 files, warm', files: 200, modules: 100 },
  { name: '2,000 files, warm', files: 2000, modules: 100, skipIsolating: true },
  { name: '200 files, first run', files: 200, modules: 100, cold: true, skipIsolating: true },
  { name: '1 file, 1 module', files: 1, modules: 1 },
  { name: 'one class of 2,000', files: 2000, modules: 100, only: 1234 },
];

const { values: options } = parseArgs({
  options: {
    runs: { type: 'string', default: '7' },
    runners: { type: 'string', default: '' },
    work: { type: 'string', default: '' },
    'no-install': { type: 'boolean' },
  },
});

function prepare(runner, { files, modules, cold, only }) {
  const cwd = path.join(WORK, `${runner.name.replace(/\W+/g, '-')}-${files}`);
  if (!fs.existsSync(cwd)) writeSuite(cwd, runner, { files, modules });
  const all = Array.from({ length: files }, (_, index) => fileOf(runner, index));
  const command = runner.command({ bin, all, only: only === undefined ? [] : runner.target(only) });
  const expected = (only === undefined ? files : 1) * TESTS_PER_FILE;
  // Each suite has its own, since tsx lists all of its cache at every start.
  const temporary = `${cwd}-tmp`;
  const env = { TMPDIR: temporary, TEMP: temporary, BUN_RUNTIME_TRANSPILER_CACHE_PATH: temporary };
  const caches = [temporary, ...runner.caches.flatMap((name) => [bin(name), path.join(cwd, 'node_modules', name)])];
  return () => {
    for (const folder of cold ? caches : []) fs.rmSync(folder, { recursive: true, force: true });
    fs.mkdirSync(temporary, { recursive: true });
    const sample = measure(command, { cwd, env });
    const passed = Number(runner.passed.exec(sample.output)?.[1]);
    if (passed !== expected)
      throw new Error(`${runner.name} passed ${passed} tests, not ${expected}:\n${sample.output.slice(-2000)}`);
    return sample;
  };
}

/** The runners take turns, so that a slow spell of the machine falls on all of them. */
function sample(work, runners) {
  const rows = runners.map((runner) => ({ name: runner.name, run: prepare(runner, work), samples: [] }));
  if (work.files === 1)
    rows.push({ name: 'node -e 0', run: () => measure([process.execPath, '-e', '0'], { cwd: WORK }), samples: [] });
  for (const row of rows) {
    row.runs = row.run().seconds > SLOW_SECONDS ? 1 : Number(options.runs);
    // The second run is not yet a warm one for testsfor, which then adds bytecode to its cache.
    if (row.runs > 1 || row.name === 'testsfor') row.run();
  }
  for (let round = 0; round < Number(options.runs); round++) {
    for (const row of rows) if (round < row.runs) row.samples.push(row.run());
  }
  return rows;
}

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

function cellFor(name, rows) {
  const medianOf = (who, key) => median(rows.find((row) => row.name === who)?.samples.map((one) => one[key]) ?? []);
  const [seconds, megabytes] = [medianOf(name, 'seconds'), medianOf(name, 'megabytes')];
  const ratio = seconds / medianOf(BASELINE, 'seconds');
  const parts = [
    seconds && `${seconds.toFixed(2)} s`,
    ratio && `${ratio.toFixed(2)}x`,
    megabytes && `${Math.round(megabytes)} MB`,
  ];
  return parts.filter(Boolean).join(', ');
}

const runners = RUNNERS.filter(({ name }) => options.runners.split(',').some((wanted) => name.startsWith(wanted)));
if (!options['no-install']) {
  fs.rmSync(WORK, { recursive: true, force: true });
  install(PEERS);
}
const versions = PEERS.map((peer) =>
  JSON.parse(fs.readFileSync(bin(`${peer.replace(/@\d+$/, '')}/package.json`), 'utf8')),
);
console.log(`${machine()}.`);
console.log(versions.map(({ name, version }) => `${name} ${version}`).join(', '));
const works = WORKS.filter(({ name }) => name.includes(options.work));
const columns = works.map((work) => {
  console.error(`Timing ${work.name}`);
  return sample(
    work,
    runners.filter(({ isolates }) => !(isolates && work.skipIsolating)),
  );
});
printRow(['runner', ...works.map(({ name }) => name)]);
printRow(['---', ...works.map(() => '--:')]);
for (const name of new Set(columns.flat().map((row) => row.name)))
  printRow([name, ...columns.map((rows) => cellFor(name, rows))]);
