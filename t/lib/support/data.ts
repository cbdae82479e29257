import path from 'node:path';
import { dataFiles } from 'testsfor';
import { Bool, Int, Num, Str } from 'testsfor/types';
import { Project } from './project.js';

const PERSON = { firstName: Str, age: Int, price: Num, active: Bool };

/** What `dataFiles` makes of a project's folder: each case's arguments, or else its problem as `file:line: cause`.
 * Warnings are added to `warnings`. With `fields: null` it reads as for `@Each`. */
export async function casesIn(project, { paths = ['data'], fields = PERSON, warnings = [], ...options } = {}) {
  const absolute = paths.map((name) => project.path(name));
  const warn = (message, { file, line = '' }) => warnings.push(`${path.basename(file)}:${line}: ${message}`);
  const cases = await dataFiles(absolute, options).load(fields ? new Map(Object.entries(fields)) : undefined, warn);
  const folder = new RegExp(`\\S*${path.basename(project.dir)}/(data/)?`, 'g');
  return cases.map(({ args, problem }) => args ?? problem.message.replaceAll(folder, ''));
}

/** The same for one file with this content. */
export async function casesOf(name, content, options) {
  using project = new Project({ [`data/${name}`]: content });
  return await casesIn(project, options);
}
