// Times the whole command on data files of growing size: node bench/data-cases.mjs
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const BIN = path.join(import.meta.dirname, '..', 'bin', 'testsfor.js');
const SIZES = [25_000, 100_000];

const yamlItem = (person) =>
  `- ${Object.entries(person)
    .map((pair) => pair.join(': '))
    .join('\n  ')}`;
const WRITERS = {
  csv: (people) => [Object.keys(people[0]), ...people.map(Object.values)].join('\n'),
  json: (people) => JSON.stringify(people, null, 1),
  yaml: (people) => people.map(yamlItem).join('\n'),
};

const SUITE = `
import { writeFileSync } from 'node:fs';
import { dataFiles, Has, ok, TestClass } from 'testsfor';
import { Bool, Int, Num, Str } from 'testsfor/types';

process.on('exit', () => writeFileSync('usage.json', JSON.stringify(process.resourceUsage())));

export class TestsForPeople extends TestClass {
  static instances = dataFiles(process.env.DATA_FILE);
  @Has({ isa: Str }) name;
  @Has({ isa: Int }) age;
  @Has({ isa: Num }) price;
  @Has({ isa: Bool }) active;
  test_age() { ok(this.age >= 0); }
}`;

function measure(project, format, size) {
  const people = Array.from({ length: size }, (_, n) => ({
    name: `name ${n}`,
    age: n % 90,
    price: n / 4,
    active: n % 2 === 0,
  }));
  const file = path.join(project, `people.${format}`);
  fs.writeFileSync(file, WRITERS[format](people));
  const env = { ...process.env, DATA_FILE: file };
  const { stdout, stderr } = spawnSync(process.execPath, [BIN, '--reporter', 'dot'], {
    cwd: project,
    env,
    encoding: 'utf8',
  });
  if (!stdout.includes(`${size} passed, 0 failed`)) throw new Error(stdout.slice(-2000) + stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(fs.readFileSync(path.join(project, 'usage.json'), 'utf8'));
  return `${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s, ${Math.round(maxRSS / 1024)} MB`;
}

const project = fs.mkdtempSync(path.join(os.tmpdir(), 'testsfor-bench-'));
try {
  fs.mkdirSync(path.join(project, 't'));
  fs.writeFileSync(path.join(project, 'package.json'), '{ "type": "module" }');
  fs.writeFileSync(path.join(project, 't', 'TestsForPeople.ts'), SUITE);
  console.log(
    `CPU time and peak memory for ${SIZES.join(' and ')} cases; Node ${process.version}, ${os.cpus()[0].model}`,
  );
  for (const format of Object.keys(WRITERS))
    console.log(`| ${format} | ${SIZES.map((size) => measure(project, format, size)).join(' | ')} |`);
} finally {
  fs.rmSync(project, { recursive: true });
}
