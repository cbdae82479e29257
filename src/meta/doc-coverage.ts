import fs from 'node:fs';
import type { Problem } from '../compare/explain.js';
import { isProjectFile, isSource } from '../load/files.js';
import { notFound } from '../load/resolve/not-found.js';
import { isPathLike, resolve } from '../load/resolve/resolve.js';
import { relativeToRoot } from '../load/root.js';
import { plural } from '../model/text.js';
import { Misuse } from './check.js';
import { exportsOf } from './exports.js';
import { existingPathOf } from './paths.js';
import { assertNoProblem } from './problem.js';

// A file of types alone may be a declaration file, which no import at run time leads to.
function projectFileFor(specifier: string, from: string): string | undefined {
  const declarations = specifier.replace(/(?:\.([cm]?)js)?$/, '.d.$1ts');
  const file = resolve(specifier, from, 'import') ?? resolve(declarations, from, 'import');
  if (file === undefined && isPathLike(specifier)) throw notFound(specifier, { file: from }, 'import');
  return file !== undefined && isProjectFile(file) && isSource(file) ? file : undefined;
}

function undocumented(given: unknown): Problem | undefined {
  const file = existingPathOf(given);
  const shown = relativeToRoot(file);
  if (fs.statSync(file).isDirectory()) throw new Misuse(`needs a file, and ${shown} is a folder`);
  const exported = [...exportsOf(file, projectFileFor)];
  if (exported.length === 0) return { message: `${shown} exports nothing, so there is nothing to check` };
  const lines = exported.flatMap(([name, at]) =>
    !at || at.documented ? [] : `${name} (${relativeToRoot(at.file)}:${at.line()})`,
  );
  if (lines.length === 0) return undefined;
  const message = [`${shown} has ${plural(lines.length, 'export')} with no doc comment`, ...lines].join('\n');
  return { message, notes: ['Write a /** ... */ comment above each declaration.'] };
}

/**
 * Passes if every export of the file, types included, has a doc comment. Re-exports are followed through the project's
 * own files. A path starts from the project's root.
 *
 * @example docCoverageOk('src/index.ts');
 */
export function docCoverageOk(file: string | URL, description = `each export of ${file} has a doc comment`): boolean {
  return assertNoProblem(() => undocumented(file), "docCoverageOk('src/index.ts')", description);
}
