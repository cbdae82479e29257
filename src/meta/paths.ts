import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { CallSite } from '../assert/site.js';
import { briefly } from '../compare/format.js';
import { statOf } from '../load/files.js';
import { findFile } from '../load/resolve/find-file.js';
import { projectRoot } from '../load/root.js';
import { Misuse } from './check.js';

/** The absolute path of a file URL, or of a path from the project's root. */
export function pathOf(given: unknown): string {
  if (given instanceof URL || (typeof given === 'string' && given.startsWith('file:'))) return fileURLToPath(given);
  if (typeof given === 'string' && given !== '') return path.resolve(projectRoot(), given);
  throw new Misuse(`needs a path or a file URL, not ${briefly(given)}`);
}

function besideCaller(given: unknown, site: CallSite): string | undefined {
  const caller = typeof given === 'string' && /^\.\.?[/\\]/.test(given) ? site.frames()[0] : undefined;
  return caller && path.resolve(path.dirname(caller.file), given as string);
}

/** As in an import, `.js` may stand for `.ts`, and `./name` that is not in the root may be beside the calling file. */
export function findPath(given: unknown, site = new CallSite()): string | undefined {
  const file = pathOf(given);
  const existing = (candidate: string): string | undefined =>
    statOf(candidate) ? candidate : findFile(candidate, true);
  return existing(file) ?? existing(besideCaller(given, site) ?? file);
}

export function existingPathOf(given: unknown, site = new CallSite()): string {
  const found = findPath(given, site);
  if (found !== undefined) return found;
  throw new Misuse(`found nothing at ${pathOf(given)} (a path starts from the project's root)`);
}
