// Times 40 classes of 100 ms of CPU each, in one process and with two workers.
import path from 'node:path';
import { bin, install, machine, measure, median, WORK } from './measure.mjs';
import { writeFiles } from './suite.mjs';

const CLASSES = 40;
const RUNS = 5;

// It spins on the CPU time of its process, so that a class does the same work however many share a core.
const testFile = (n) => `import { TestClass, ok } from 'testsfor';
export class TestsForBusy${n} extends TestClass {
  test_spins() {
    const start = process.cpuUsage();
    let spent = 0;
    while (spent < 100_000) spent = Object.values(process.cpuUsage(start)).reduce((user, system) => user + system);
    ok(spent);
  }
}
`;

if (!process.argv.includes('--no-install')) install([]);
const cwd = path.join(WORK, 'workers');
const files = Array.from({ length: CLASSES }, (_, n) => [`t/TestsForBusy${n}.ts`, testFile(n)]);
writeFiles(cwd, { 'package.json': '{ "type": "module" }', ...Object.fromEntries(files) });

const time = (jobs) => measure([process.execPath, bin('testsfor/bin/testsfor.js'), '--jobs', jobs], { cwd }).seconds;
time('2');
const rounds = Array.from({ length: RUNS }, () => [time('1'), time('2')]);
const [serial, parallel] = [0, 1].map((column) => median(rounds.map((round) => round[column])));
console.log(machine());
console.log(
  `--jobs 1: ${serial.toFixed(2)} s, --jobs 2: ${parallel.toFixed(2)} s, ${(serial / parallel).toFixed(2)} times as fast`,
);
