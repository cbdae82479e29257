import { note } from 'testsfor';
import { until } from './processes.js';
import { BIN } from './project.js';

const PROMPT = /Watching\. a all, f failed, (?:u update snapshots, )?q quit\n/g;

/** A `testsfor --watch` in a project, which ends with the test. */
export class Watching {
  #prompts = 0;
  #taken = { stdout: 0, stderr: 0, log: 0 };

  constructor(test, project, args = [], script = BIN) {
    this.project = project;
    this.signal = test.test_signal;
    Object.assign(this, project.start(process.execPath, [script, '--watch', ...args]));
    test.test_defer(async () => {
      this.child.kill();
      note((await this.done).output);
      project[Symbol.dispose]();
    });
  }

  /** Waits for a run to end, and gives what was logged and printed since the one before. */
  async next() {
    const prompts = () => (this.seen.stdout + this.seen.stderr).match(PROMPT)?.length ?? 0;
    await until(() => prompts() > this.#prompts, this.signal);
    this.#prompts++;
    const news = {};
    for (const [name, text] of Object.entries({ ...this.seen, log: this.project.read('log') })) {
      news[name] = text.slice(this.#taken[name]);
      this.#taken[name] = text.length;
    }
    return { ...news, log: news.log.trim(), output: news.stdout + news.stderr };
  }

  save(files) {
    this.project.write(files);
    return this.next();
  }

  press(key) {
    this.child.stdin.write(key);
    return this.next();
  }

  says(pattern) {
    return until(() => pattern.test(this.seen.stdout), this.signal);
  }

  logs(pattern) {
    return until(() => pattern.exec(this.project.read('log')), this.signal);
  }
}
