import fs from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { Mistake } from '../model/errors.js';
import type { ModuleCondition } from './gate-conditions.js';

/** Whether a version is in a semver range. A prerelease counts as any other version. */
export function satisfies(version: string, range: string): boolean {
  const check = require('semver/functions/satisfies') as typeof import('semver/functions/satisfies');
  return check(version, range, { includePrerelease: true });
}

function packageName(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

// The manifest is read as a file, since a package's `exports` may hide it.
function installed(name: string, file: string): { version: string } | undefined {
  for (const folder of createRequire(file).resolve.paths(name) ?? []) {
    const manifest = path.join(folder, name, 'package.json');
    if (fs.existsSync(manifest)) return { version: 'unknown', ...JSON.parse(fs.readFileSync(manifest, 'utf8')) };
  }
  return undefined;
}

async function mustLoad(specifier: string, file: string): Promise<void> {
  try {
    createRequire(file)(specifier);
  } catch (cause) {
    throw new Mistake(`The required module ${specifier} is installed, but importing it failed.`, undefined, { cause });
  }
}

async function examine({ specifier, range }: ModuleCondition, file: string): Promise<string | undefined> {
  if (isBuiltin(specifier)) return undefined;
  if (specifier.startsWith('node:')) return `needs ${specifier}, which Node ${process.versions.node} does not have`;
  const name = packageName(specifier);
  const found = installed(name, file);
  const install = `npm install --save-dev ${range ? `"${name}@${range}"` : name}`;
  if (!found) return `needs the module ${name}, which is not installed: ${install}`;
  if (range && !satisfies(found.version, range)) {
    return `needs the module ${name} ${range}, and the installed version is ${found.version}: ${install}`;
  }
  await mustLoad(specifier, file);
  return undefined;
}

const answers = new Map<string, Promise<string | undefined>>();

/** The reason to skip when a module is missing or its version is wrong. It rejects when the module does not load. */
export function missingModule(module: ModuleCondition, file: string): Promise<string | undefined> {
  const key = JSON.stringify([path.dirname(file), module.specifier, module.range]);
  if (!answers.has(key)) answers.set(key, examine(module, file));
  return answers.get(key)!;
}
