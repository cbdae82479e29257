import fs from 'node:fs';
import path from 'node:path';
import { Has, TestClass, is, isDeeply } from 'testsfor';
import { Timings } from '../../../../src/plan/timings.js';
import { CHECKOUT, Project } from '../../support/project.js';

const STORED = path.join(CHECKOUT, 't', 'stored');
const releases = fs.readdirSync(STORED).filter((name) => /^\d/.test(name));
const source = (name) => fs.readFileSync(path.join(STORED, `${name}.ts.txt`), 'utf8');

// On a busy machine the 1 ms timer of test_fails_late can fire before its test ends, so it waits for the next test's timer.
// This goes below the stored source, whose lines are part of the report.
const HELD_TIMER = `
const held = [];
function setTimeout(callback, ms) {
  new Promise((resolve) => held.push(resolve)).then(() => globalThis.setTimeout(callback, ms));
  if (held.length === 2) held.forEach((release) => release());
}`;

/** The parts of `value` that `stored` has too, since a later release may add fields. `varying` ones keep only their type. */
function partsIn(stored, value, varying) {
  if (Array.isArray(value)) return value.map((item, index) => partsIn(stored?.[index], item, varying));
  if (Object(stored) !== stored || Object(value) !== value) return value;
  const partAt = (key) => (varying.includes(key) ? typeof value[key] : partsIn(stored[key], value[key], varying));
  return Object.fromEntries(Object.keys(stored).map((key) => [key, partAt(key)]));
}

export class TestsForStoredFormats extends TestClass {
  static instances = Object.fromEntries(releases.map((release) => [release, { release }]));

  @Has() release!: string;

  file(name) {
    return path.join(STORED, this.release, name);
  }

  json(name) {
    return JSON.parse(fs.readFileSync(this.file(name), 'utf8'));
  }

  hasAllOf(name, text, varying) {
    const stored = this.json(name);
    isDeeply(partsIn(stored, JSON.parse(text), varying), partsIn(stored, stored, varying));
  }

  test_every_timing_is_read() {
    const timings = new Timings(this.file('timings.json'));
    is(timings.problem, undefined);
    for (const [file, suites] of Object.entries(this.json('timings.json').files)) {
      for (const [name, duration] of Object.entries(suites)) is(timings.ofSuite({ file, name }), duration);
    }
  }

  async test_shards_merge_with_nothing_lost() {
    using project = new Project();
    const shards = [this.file('shard-1.tap'), this.file('shard-2.tap')];
    const { stdout, status } = await project.run(['merge', ...shards, '--reporter', 'json', '--timings', 'new.json']);
    is(status, 1);
    this.hasAllOf('merged.json', stdout, ['root']);
    isDeeply(Object.keys(JSON.parse(project.read('new.json')).files), Object.keys(this.json('timings.json').files));
  }

  async test_a_json_report_still_has_every_field() {
    using project = new Project({
      't/TestsFor/Cart.ts': source('Cart') + HELD_TIMER,
      't/TestsFor/Store.ts': source('Store'),
    });
    const { stdout } = await project.run(['--reporter', 'json']);
    this.hasAllOf('report.json', stdout, ['root', 'rerun', 'duration', 'start', 'message']);
  }
}
