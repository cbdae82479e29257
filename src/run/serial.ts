import { projectRoot } from '../load/root.js';
import { withoutCode, type PlannedSuite } from '../model/plan.js';
import type { Run } from './run.js';
import { SuiteRun } from './suite-run.js';

const chdir = process.chdir.bind(process);

/** Makes `folder` the working directory, where that can be done: not in a worker thread, nor once it is removed. */
export function enterFolder(folder: string): void {
  try {
    chdir(folder);
  } catch {}
}

/** Runs top-level suites in this process, one after another. Each starts in the project's root. */
export async function runSerially(suites: PlannedSuite[], run: Run): Promise<void> {
  for (let index = 0; index < suites.length && run.stopped === undefined;) {
    const suite = suites[index]!;
    enterFolder(projectRoot());
    if (suite.load) {
      await suite.load();
      continue;
    }
    run.isolation?.enter(suite.info.file);
    const running = new SuiteRun(suite, run.root, run).run();
    if (running) await running;
    // The suite's functions would keep its file's modules in memory.
    if (suite.isLate) suites[index] = withoutCode(suite);
    if (suite.endsFile) await run.isolation?.release(suite.info.file);
    index++;
  }
}
