import path from 'node:path';
import { currentScope } from '../assert/scope.js';
import { currentContext } from '../load/context.js';
import { isFolder, readText } from '../load/files.js';
import { importGraph, withImporters } from '../load/modules/graph.js';
import { activeSubstitutes } from '../load/modules/substitutes.js';
import { aliasTargets } from '../load/resolve/aliases.js';
import { manifestOver } from '../load/resolve/manifest.js';
import { notFound } from '../load/resolve/not-found.js';
import { hasOnlyTypes } from '../load/resolve/resolve.js';
import { settingsFor } from '../load/tsconfig/tsconfig.js';
import { UserError } from '../model/errors.js';
import type { Place } from '../model/result.js';

/** A call of `mockModule`. */
export interface MockRequest {
  specifier: string;
  /** The file that the specifier is relative to. */
  importer: string;
  /** What the specifier resolves to. */
  files: string[];
  locate(): Place | undefined;
}

/** Text that may load a module later. It only ever rules an error out. */
const LOADS_LATER = /(?<!typeof\s+)\bimport\s*\(|\brequire\b|\bimportFresh\b/;
const FIX = 'Load the code under test after the mock, with await importFresh(...).';

/** Whether a name is meant for one of the project's own files. A package, or a bundler's virtual module, may be missing. */
function isAlias(specifier: string, importer: string): boolean {
  const folder = path.dirname(importer);
  if (hasOnlyTypes(specifier, importer)) return false;
  if (specifier.startsWith('#') && manifestOver(folder)?.imports) return true;
  const { named, general } = aliasTargets(specifier, settingsFor(folder));
  return named.length > 0 || (specifier.includes('/') && general.some((target) => isFolder(path.dirname(target))));
}

/** One of the file's imports that has loaded the real module, or else the file if it has done so itself. */
function holderOfReal(file: string, real: readonly string[]): string | undefined {
  const holders = withImporters(real);
  if (!holders.has(file)) return undefined;
  return (
    [...(importGraph().get(file) ?? [])].find((one) => one !== file && holders.has(one) && !real.includes(one)) ?? file
  );
}

/** Refuses a mock that is sure to leave the real module in use. A mocked package need not be installed. */
export function checkMockCanHold({ specifier, importer, files, locate }: MockRequest): void {
  if (files.length === 0 && isAlias(specifier, importer)) throw notFound(specifier, { file: importer }, 'import');
  const { declaredMocks, owner, host } = currentScope().lifetime;
  const isMocked = [...activeSubstitutes()].some(({ names }) => files.some((file) => names.includes(file)));
  if (!declaredMocks || isMocked) return;
  const context = currentContext();
  const testFile = context.absolute(owner!.file);
  const user = holderOfReal(testFile, files);
  if (!user) return;
  const cause = `${context.relative(user)} ran its imports before mockModule('${specifier}') was called`;
  const message = `${cause}, so it keeps the real module. ${FIX}`;
  if (![testFile, importer].some((file) => LOADS_LATER.test(readText(file)))) throw new UserError(message);
  if (user !== testFile) host.warn?.(message, locate());
}

/** Points out a test's mock that nothing has imported, if the real module may have been used in its place. */
export function warnOfUnusedMock({ specifier, importer, files, locate }: MockRequest): void {
  const { host } = currentScope();
  const unused = `Nothing imported the mock of '${specifier}'`;
  if (files.length === 0) return host.warn?.(`${unused}, and there is no such module. Is its name right?`, locate());
  const user = holderOfReal(importer, files);
  // A hook's mock may be meant for only those tests that call `importFresh`.
  if (!user || readText(importer).includes('importFresh')) return;
  host.warn?.(`${unused}, and ${currentContext().relative(user)} has the real module. ${FIX}`, locate());
}
