// Times 40 classes of 100 ms of CPU each, in one process and with two workers.
import path from 'node:path';
import { bin, install, machine, measure, median, WORK } from './measure.mjs';
import { writeFiles } from './suite.mjs';

const CLASSES = 40;
const RUNS = 5;

// By CPU time, a class does the same work however many processes share a core. By the clock, it ends on time.
const CLOCKS = {
  'CPU time': 'Object.values(process.cpuUsage()).reduce((user, system) => user + system) / 1000',
  'the clock': 'performance.now()',
};

const testFile = (n, clock) => `import { TestClass, ok } from 'testsfor';
const now = () => ${clock};
export class TestsForBusy${n} extends TestClass {
  test_spins() {
    let spins = 0;
    for (const end = now() + 100; now() < end; ) spins++;
    ok(spins);
  }
}
`;

if (!process.argv.includes('--no-install')) install([]);
console.log(machine());
for (const [name, clock] of Object.entries(CLOCKS)) {
  const cwd = path.join(WORK, 'workers');
  const files = Array.from({ length: CLASSES }, (_, n) => [`t/TestsForBusy${n}.ts`, testFile(n, clock)]);
  writeFiles(cwd, { 'package.json': '{ "type": "module" }', ...Object.fromEntries(files) });

  const time = (jobs) => measure([process.execPath, bin('testsfor/bin/testsfor.js'), '--jobs', jobs], { cwd }).seconds;
  time('2');
  time('2');
  const rounds = Array.from({ length: RUNS }, () => [time('1'), time('2')]);
  const [serial, parallel] = [0, 1].map((column) => median(rounds.map((round) => round[column])));
  const speedUp = (serial / parallel).toFixed(2);
  console.log(
    `By ${name}: --jobs 1 ${serial.toFixed(2)} s, --jobs 2 ${parallel.toFixed(2)} s, ${speedUp} times as fast`,
  );
}
