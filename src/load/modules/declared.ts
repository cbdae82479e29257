import type { Facts, Import } from '../compiled.js';
import { safely } from '../../model/errors.js';
import { isCompiled } from '../files.js';
import { hasOnlyTypes, resolve } from '../resolve/resolve.js';
import { units } from '../unit.js';

// tsc's checker knows what an imported name is. Here that is found out from the facts of the files, with nothing run.

/** Where an exported name is declared. */
export interface Declared {
  file: string;
  facts: Facts;
  name: string;
  isType: boolean;
  /** For an `export * as`, the specifier of the module that it stands for. */
  namespace?: string;
}

/** `'unknown'` if the way leads to a package, or to a file that assigns its exports. */
export type Lookup = Declared | 'unknown' | 'missing';

function lookUpIn(file: string, name: string, seen: Set<string>): Lookup {
  const facts = isCompiled(file) ? (units().checked.get(file) ?? safely(() => units().get(file)))?.facts : undefined;
  if (!facts?.exports) return 'unknown';
  if (seen.size === seen.add(`${name} ${file}`).size) return 'missing';
  const passedOn = facts.passedOn?.find(([exported]) => exported === name);
  if (passedOn) {
    const [, specifier, original, isType] = passedOn;
    if (typeof original !== 'string') return { file, facts, name, isType: isType === true, namespace: specifier };
    const found = declarationOf(specifier, file, original, seen);
    if (!isType) return found;
    return typeof found === 'object' ? { ...found, isType: true } : { file, facts, name, isType: true };
  }
  const isType = facts.types?.includes(name) === true;
  if (isType || facts.exports.includes(name)) return { file, facts, name, isType };
  let result: Lookup = 'missing';
  for (const [exported, specifier, , onlyTypes] of name === 'default' ? [] : (facts.passedOn ?? [])) {
    const found = exported === '*' ? declarationOf(specifier, file, name, seen) : 'missing';
    if (typeof found === 'object') return onlyTypes ? { ...found, isType: true } : found;
    if (found === 'unknown') result = found;
  }
  return result;
}

/** What a name that `importer` takes from a specifier is. */
export function declarationOf(specifier: string, importer: string, name: string, seen = new Set<string>()): Lookup {
  const file = resolve(specifier, importer, 'import');
  return file === undefined ? 'unknown' : lookUpIn(file, name, seen);
}

/** The same for `a.b.c`, through each `export * as`. It also gives the members that are left of the path. */
export function declarationAt(
  specifier: string,
  importer: string,
  [name = '', ...members]: string[],
): [Lookup, string[]] {
  const found = declarationOf(specifier, importer, name);
  if (typeof found !== 'object' || found.namespace === undefined || members.length === 0) return [found, members];
  const [inner, rest] = declarationAt(found.namespace, found.file, members);
  return [typeof inner === 'object' && found.isType ? { ...inner, isType: true } : inner, rest];
}

/** Whether a name that has no value may be a type. */
export function mayBeType(specifier: string, importer: string, name: string): boolean {
  const found = declarationOf(specifier, importer, name);
  return found === 'unknown' || (found !== 'missing' && found.isType);
}

/** Whether tsc would drop an import, because it takes only types. */
export function isElided({ specifier, elidable, star, maybeTypes }: Import, importer: string): boolean {
  if (!elidable && !star) return false;
  if (resolve(specifier, importer, 'import') === undefined) return hasOnlyTypes(specifier, importer);
  const isType = (found: Lookup): boolean => typeof found === 'object' && found.isType;
  return !star && maybeTypes!.every(([name]) => isType(declarationOf(specifier, importer, name)));
}
