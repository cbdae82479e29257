import { until } from './processes.js';
import { Project } from './project.js';

/** Runs the command on a project of these files, and removes the project. */
export async function run(files, args = [], options = {}) {
  using project = new Project(files);
  return await project.run(args, options);
}

/** The same with the TAP reporter, which adds `tree`. */
export async function tap(files, args = [], options = {}) {
  using project = new Project(files);
  return await project.tap(args, options);
}

/** Resolves once a started program's code has given `word` to `log()`. */
export function logged(project, word) {
  return until(() => project.read('log').includes(word));
}
