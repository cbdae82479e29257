import { isBuiltin } from 'node:module';
import path from 'node:path';
import { readText, statOf } from '../../load/files.js';
import { packageFolder, packageNameOf } from '../../load/resolve/find-package.js';
import { currentContext } from '../../load/context.js';
import { resolve } from '../../load/resolve/resolve.js';
import { substituteFor } from '../../load/modules/substitutes.js';
import { UserError } from '../../model/errors.js';
import type { ModuleCondition } from './conditions.js';

/** Whether a version is in a semver range. A prerelease counts as any other version. */
export function satisfies(version: string, range: string): boolean {
  const check = require('semver/functions/satisfies') as typeof import('semver/functions/satisfies');
  return check(version, range, { includePrerelease: true });
}

// The manifest is read as a file, since a package's `exports` may hide it.
function versionIn(folder: string | undefined): string {
  const manifest = folder && path.join(folder, 'package.json');
  return (manifest && statOf(manifest) && JSON.parse(readText(manifest)).version) || 'unknown';
}

async function mustLoad(specifier: string, entry: string): Promise<void> {
  try {
    await currentContext().loader.importFile(entry);
  } catch (cause) {
    throw new UserError(`The required module ${specifier} is installed, but importing it failed.`, undefined, {
      cause,
    });
  }
}

/** The reason to skip when a module is missing or its version is wrong. It rejects when the module does not load. */
export async function missingModule({ specifier, range }: ModuleCondition, file: string): Promise<string | undefined> {
  const entry = resolve(specifier, file, 'import');
  const substitute = substituteFor(specifier, file, entry);
  if (substitute) return substitute.exports ? undefined : `needs the module ${specifier}, which hideModule hides`;
  if (isBuiltin(specifier)) return undefined;
  if (specifier.startsWith('node:')) return `needs ${specifier}, which Node ${process.versions.node} does not have`;

  const name = packageNameOf(specifier);
  const folder = packageFolder(name, path.dirname(file));
  const install = `npm install --save-dev ${range ? `"${name}@${range}"` : name}`;
  if (!folder && !entry) return `needs the module ${name}, which is not installed: ${install}`;
  if (range && !satisfies(versionIn(folder), range)) {
    return `needs the module ${name} ${range}, and the installed version is ${versionIn(folder)}: ${install}`;
  }
  // A package of programs or types has nothing to import.
  if (entry) await mustLoad(specifier, entry);
  return entry || specifier === name
    ? undefined
    : `needs ${specifier}, which ${name} ${versionIn(folder)} does not have`;
}
