import fs from 'node:fs';
import path from 'node:path';
import { measure, median, nodeVersion, WORK } from './measure.mjs';
import { TESTS_PER_FILE } from './suite.mjs';

const MOST_RUNS = 7;
/** The suites and caches of the build under test that this process has warmed. */
const warmed = new Set();

/** One runner on one work, with its measurements. */
export class Cell {
  samples = [];
  /** Why it has no figure: its command failed, or did not pass all the tests. */
  error;

  constructor(node, runner, work) {
    Object.assign(this, { node, runner, work });
    this.group = `${work.title}, Node ${nodeVersion(node)}`;
    this.isOurs = runner.home.startsWith('testsfor');
    this.cwd = path.join(WORK, 'suites', `${runner.home}-${work.suite}-${nodeVersion(node)}`);
    // Each suite has its own caches. That also matters to tsx, which lists all of its cache at every start.
    this.caches = [path.join(this.cwd, 'node_modules'), `${this.cwd}-tmp`];
  }

  /** Writes the suite, and fills the runner's cache. For other runners, an earlier benchmark may have done both. */
  warmUp() {
    const { cwd, work, runner } = this;
    this.tests = work.write(cwd, runner.style, work);
    // testsfor records more in a git repository, where nearly every project is.
    fs.mkdirSync(path.join(cwd, '.git'), { recursive: true });
    const marker = path.join(this.caches[0], 'warm');
    if (work.isFirstRun || (this.isOurs ? warmed.has(cwd) : fs.existsSync(marker))) return;
    warmed.add(cwd);
    // testsfor adds bytecode to its cache in the second run.
    const runs = this.isOurs || runner.home === 'released' ? 2 : 1;
    for (let run = 0; run < runs; run++) this.#run();
    if (!this.error) fs.writeFileSync(marker, '');
  }

  sample() {
    for (const folder of this.work.isFirstRun ? this.caches : []) fs.rmSync(folder, { recursive: true, force: true });
    const sample = this.#run();
    if (sample) this.samples.push(sample);
  }

  /** It runs for about `budget` seconds, and at least three times unless a run takes longer than that. */
  wantsMore(budget) {
    const { length } = this.samples;
    const seconds = this.#median('seconds');
    const fewest = seconds < budget ? 3 : seconds < 2 * budget ? 2 : 1;
    return !this.error && length < MOST_RUNS && (length < fewest || length * seconds < budget);
  }

  text(baseline) {
    if (this.error) return 'failed';
    const [seconds, megabytes] = [this.#median('seconds'), this.#median('megabytes')];
    const ratio = baseline && seconds / baseline.#median('seconds');
    const parts = [
      `${seconds.toFixed(2)} s`,
      ratio && `${ratio.toFixed(2)}x`,
      megabytes && `${Math.round(megabytes)} MB`,
    ];
    return parts.filter(Boolean).join(', ');
  }

  #median(key) {
    return median(this.samples.map((sample) => sample[key]));
  }

  #run() {
    const { node, runner, work, cwd, caches } = this;
    const expected = work.only === undefined ? this.tests : TESTS_PER_FILE;
    const env = { TMPDIR: caches[1], TEMP: caches[1], BUN_RUNTIME_TRANSPILER_CACHE_PATH: caches[1] };
    try {
      for (const folder of caches) fs.mkdirSync(folder, { recursive: true });
      const sample = this.error ? undefined : measure(runner.command(node, work.only), { cwd, env });
      const passed = Number(runner.passed.exec(sample?.output)?.[1]);
      if (!sample || passed === expected) return sample;
      throw new Error(`${runner.name} passed ${passed} tests, not ${expected}:\n${sample.output.slice(-2000)}`);
    } catch (error) {
      this.error = error;
    }
  }
}
