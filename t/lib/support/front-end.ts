import fs from 'node:fs';
import path from 'node:path';
import { CHECKOUT, Project } from './project.js';

const LIBRARIES = path.join(CHECKOUT, 't', 'front-end', 'node_modules');

/** Links the real front-end libraries into a project, or skips the test where they are not installed. */
export function withLibraries(test, project) {
  if (!fs.existsSync(LIBRARIES)) {
    project[Symbol.dispose]();
    test.test_skip('run npm ci in t/front-end');
  }
  const manifest = JSON.parse(fs.readFileSync(path.join(LIBRARIES, '..', 'package.json'), 'utf8'));
  for (const name of Object.keys(manifest.devDependencies)) {
    fs.mkdirSync(path.dirname(project.path(`node_modules/${name}`)), { recursive: true });
    fs.symlinkSync(path.join(LIBRARIES, name), project.path(`node_modules/${name}`), 'junction');
  }
  return project;
}

export const frontEndProject = (test, files) => withLibraries(test, new Project(files));

/** Puts the comment that names an environment at the top of each file. */
export function inEnvironment(name, files) {
  return Object.fromEntries(
    Object.entries(files).map(([file, text]) => [file, `// @testsfor-environment ${name}\n${text}`]),
  );
}
