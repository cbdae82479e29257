import { Project } from './project.js';

/** Runs a throwaway project once with the TAP reporter. */
export async function runFiles(files, args = [], options = {}) {
  using project = new Project(files);
  return await project.tap(args, options);
}
