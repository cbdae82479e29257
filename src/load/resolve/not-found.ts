import path from 'node:path';
import { UserError } from '../../model/errors.js';
import { didYouMean } from '../../model/nearest.js';
import type { Place } from '../../model/result.js';
import { readdirSync, statOf } from '../files.js';
import { isUndefinedImport, packageFolder, packageNameOf, type Style } from './find-package.js';
import { manifestIn } from './manifest.js';
import { providedSpecifiers } from '../modules/provided.js';
import { isPathLike, pathOf } from './resolve.js';
import { activeProject, relativeToRoot } from '../root.js';

const OTHER_RUNNERS = new Set(['vitest', '@jest/globals', 'mocha']);

/** An error with the `code` that Node gives a missing module, since programs test for it. */
function missingModule(specifier: string, from: Place, style: Style, advice: string, code?: string): UserError {
  const message = `Cannot find module '${specifier}' from ${relativeToRoot(from.file)}.${advice}`;
  const error = new UserError(message, from.line === undefined ? undefined : from);
  return Object.assign(error, { code: code ?? (style === 'import' ? 'ERR_MODULE_NOT_FOUND' : 'MODULE_NOT_FOUND') });
}

function similarFile(specifier: string, from: string): string {
  const target = pathOf(specifier, from);
  const folder = path.dirname(target);
  if (!statOf(folder)?.isDirectory()) return ` There is no folder ${relativeToRoot(folder)}.`;
  const stem = (name: string): string => name.replace(/\.[cm]?[jt]sx?$/, '');
  return didYouMean(stem(path.basename(target)), readdirSync(folder).map(stem));
}

function adviceOnAlias(): string {
  const module = activeProject().suiteSource?.hosted?.module;
  const hosted = module ? ` A class gets the aliases of your other tests if its test file imports '${module}'.` : '';
  return ` No entry of "paths" in tsconfig.json leads to a file for it.${hosted}`;
}

/** The error for a specifier that does not resolve, with its likely cause. */
export function notFound(specifier: string, from: Place, style: Style): UserError {
  const missing = (advice: string, code?: string): UserError => missingModule(specifier, from, style, advice, code);
  const folder = path.dirname(from.file);
  if (isPathLike(specifier)) return missing(similarFile(specifier, folder));
  if (specifier.startsWith('node:'))
    return missing(` Node ${process.version} has no such builtin.`, 'ERR_UNKNOWN_BUILTIN_MODULE');
  if (specifier.startsWith('#')) {
    const code = isUndefinedImport(specifier, folder, style) ? 'ERR_PACKAGE_IMPORT_NOT_DEFINED' : undefined;
    return missing(' No entry of "imports" in package.json leads to a file for it.', code);
  }
  if (URL.canParse(specifier)) return missing(' Of URLs, only file:, data: and node: can be imported.');
  if (/^(?:[@~]\/|\$)/.test(specifier)) return missing(adviceOnAlias());
  if (OTHER_RUNNERS.has(specifier))
    return missing(` Import describe, it and the hooks from 'testsfor/spec', and the assertions from 'testsfor'.`);
  const name = packageNameOf(specifier);
  if (name === 'testsfor')
    return missing(` Its entry points are ${providedSpecifiers().join(', ')}.`, 'ERR_PACKAGE_PATH_NOT_EXPORTED');
  const installed = packageFolder(name, folder);
  if (installed === undefined) return missing(` Install ${name}, or map it with "paths" in tsconfig.json.`);
  if (!manifestIn(installed)?.exports) return missing(` ${name} is installed, but has no such file.`);
  return missing(` ${name} is installed, but its "exports" lead to no file for it.`, 'ERR_PACKAGE_PATH_NOT_EXPORTED');
}

export function hiddenModule(specifier: string, from: Place, style: Style): UserError {
  return missingModule(specifier, from, style, ' It is hidden by hideModule.');
}

export function noSuchFile(file: string): UserError {
  return new UserError(`Cannot import ${relativeToRoot(file)}: there is no such file.`);
}
