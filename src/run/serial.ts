import { projectRoot } from '../load/root.js';
import type { PlannedSuite } from '../model/plan.js';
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
export async function runSerially(suites: readonly PlannedSuite[], run: Run): Promise<void> {
  for (const suite of suites) {
    if (run.stopped !== undefined) return;
    enterFolder(projectRoot());
    run.isolation?.enter(suite.info.file);
    const running = new SuiteRun(suite, run.root, run).run();
    if (running) await running;
  }
}
