// Times --watch from a save to its result, and follows its memory: 200 test files over 100 modules.
// Usage: node bench/watch.mjs [saves] [--write]
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { median, publish, WORK } from './measure.mjs';
import { fileOf, writeSuite } from './suite.mjs';

const SAVES = Number(process.argv[2]) || 200;
/** Nobody saves again the moment that a result appears. */
const PAUSE = 400;

const cwd = path.join(WORK, 'watch');
fs.rmSync(cwd, { recursive: true, force: true });
writeSuite(cwd, {}, { files: 200, modules: 100 });
fs.mkdirSync(path.join(cwd, 'node_modules'));

const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;
const command = [path.join(import.meta.dirname, '..', 'bin', 'testsfor.js'), '--watch', '--no-color'];
const watcher = spawn(process.execPath, command, { cwd, env, stdio: ['pipe', 'pipe', 'inherit'] });
const lines = createInterface({ input: watcher.stdout })[Symbol.asyncIterator]();

async function lineLike(pattern) {
  for (let line = await lines.next(); !line.done; line = await lines.next()) if (pattern.test(line.value)) return;
  throw new Error(`The watcher ended before it printed ${pattern}`);
}

const megabytes = () => Math.round(execFileSync('ps', ['-o', 'rss=', '-p', watcher.pid], { encoding: 'utf8' }) / 1024);

await lineLike(/^Watching/);
const [times, memory] = [[], []];
for (let save = 0; save < SAVES; save++) {
  await sleep(PAUSE);
  const start = performance.now();
  fs.appendFileSync(path.join(cwd, fileOf({}, save % 200)), `export const edit${save} = 1;\n`);
  await lineLike(/^10 passed, 0 failed/);
  times.push(performance.now() - start);
  await lineLike(/^Watching/);
  if (save === 0 || (save + 1) % 25 === 0) memory.push(megabytes());
}
watcher.stdin.end('q');

const rank = (part) => times.toSorted((a, b) => a - b)[Math.ceil(part * SAVES) - 1].toFixed(0);
const result = `Over ${SAVES} saves, the median from a save to its result is ${median(times).toFixed(0)} ms, and the 95th percentile ${rank(0.95)} ms.
The watcher's resident memory is at most ${Math.max(...memory)} MB.`;
publish('watch', result, process.argv.includes('--write'));
