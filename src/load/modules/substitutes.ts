import { packageNameOf } from '../resolve/find-package.js';
import { isPathLike, resolve } from '../resolve/resolve.js';

/** What stands in for a module while it is mocked or hidden. */
export interface Substitute {
  /** The names of the module, from `namesOf`. */
  names: string[];
  /** `undefined` hides the module. */
  exports: object | undefined;
  /** The files that were given it, or were refused the module. */
  takers: Set<string>;
}

const active = new Set<Substitute>();

/** Goes up whenever what a specifier means may have changed. */
export let substitutions = 0;

/** What a specifier resolves to. A package can have one file for `import` and another for `require`. */
export function filesOf(specifier: string, importer: string): string[] {
  return (['import', 'require'] as const).flatMap((style) => resolve(specifier, importer, style) ?? []);
}

/** All that a module may be known as. One that is not installed has only its specifier. */
export function namesOf(specifier: string, importer: string): string[] {
  return [...filesOf(specifier, importer), ...(isPathLike(specifier) ? [] : [specifier])];
}

export function addSubstitute(substitute: Substitute): void {
  active.add(substitute);
  substitutions++;
}

export function removeSubstitute(substitute: Substitute): boolean {
  substitutions++;
  return active.delete(substitute);
}

export function activeSubstitutes(): ReadonlySet<Substitute> {
  return active;
}

/** The newest substitute for a request, given the file that it resolves to, if any. */
export function substituteFor(specifier: string, importer: string, file: string | undefined): Substitute | undefined {
  if (active.size === 0) return undefined;
  const name = file ?? specifier;
  // A package that is not installed has no subpaths either.
  const isInPackage = !isPathLike(specifier) && !name.startsWith('node:');
  const hides = ({ names, exports }: Substitute): boolean => !exports && names.includes(packageNameOf(specifier));
  const found = [...active].findLast((each) => each.names.includes(name) || (isInPackage && hides(each)));
  found?.takers.add(importer);
  return found;
}
