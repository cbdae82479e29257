import { assertValues, type NowOrLater } from '../assert/record.js';
import type { Problem } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import { locatedOriginOf } from '../define/origins.js';
import { currentContext } from '../load/context.js';
import { callerFile } from '../load/stack.js';
import { isRef } from '../model/values.js';
import { assertClaims, Misuse, problemOfError, subjectOf, type Claim } from './check.js';
import { labelledList } from './class-claims.js';
import { isModule } from './kinds.js';
import type { MemberMeta } from './members.js';

function nameList(names: unknown): string[] {
  if (Array.isArray(names) && names.every((name) => typeof name === 'string')) return names;
  throw new Misuse(`needs a list of names, not ${briefly(names)}`);
}

function difference(lead: string, missing: string[], extra: string[]): string {
  const lines = [
    missing.length > 0 && labelledList('missing', missing),
    extra.length > 0 && labelledList('extra', extra),
  ];
  return [lead, ...lines.filter(Boolean)].join('\n');
}

// Node gives the importer of a CommonJS module its whole `exports` under these names too.
function isAddedByNode(module: object, name: string): boolean {
  if (name === '__esModule' || name === 'module.exports') return true;
  if (name !== 'default' || !isModule(module)) return false;
  const value: unknown = Reflect.get(module, name);
  return isRef(value) && Object.values(require.cache).some((loaded) => loaded?.exports === value);
}

function exportsProblem(module: unknown, names: unknown): Problem | undefined {
  try {
    if (!isRef(module)) throw new Misuse(`needs a module, not ${briefly(module)}`);
    const wanted = nameList(names);
    const exported = Object.keys(module);
    const missing = wanted.filter((name) => !exported.includes(name));
    const extra = exported.filter((name) => !wanted.includes(name) && !isAddedByNode(module, name));
    if (missing.length + extra.length === 0) return undefined;
    return { message: difference('the module does not export exactly these names', missing, extra) };
  } catch (error) {
    return problemOfError(error, "publicOk(await import('./dog.js'), ['Dog'])");
  }
}

/**
 * Passes if the module's exports are exactly these, in any order. A failure lists the missing and the extra.
 *
 * @example await publicOk('../src/index.js', ['parse', 'format']);
 */
export function publicOk(specifier: string | URL, names: readonly string[], description?: string): Promise<boolean>;
/** Passes if the exports of a module, or of a promise of one, are exactly these. */
export function publicOk<Module extends object>(
  module: Module,
  names: readonly string[],
  description?: string,
): NowOrLater<Module>;
export function publicOk(
  given: unknown,
  names: readonly string[],
  description = 'the module exports exactly these names',
): unknown {
  const isSpecifier = typeof given === 'string' || given instanceof URL;
  const module = isSpecifier
    ? (async (importer) => currentContext().loader.importFor(String(given), importer))(callerFile(publicOk))
    : given;
  return assertValues(exportsProblem, module, names, description);
}

export function hasApi(thing: unknown, names: unknown): Claim[] {
  const { label, class: Own, methods, accessors } = subjectOf(thing);
  const members = (Own && locatedOriginOf(Own)?.outline.members) ?? [];
  const isPublic = (member: MemberMeta): boolean =>
    !member.static &&
    !members.some(({ name, hidden, static: isStatic }) => hidden && !isStatic && name === member.name);
  const wanted = nameList(names);
  const available = [...methods, ...accessors].filter(isPublic).map(({ name }) => name);
  const own = methods.filter((method) => method.own && isPublic(method) && !method.name.startsWith('_'));
  const missing = wanted.filter((name) => !available.includes(name));
  const extra = own.map(({ name }) => name).filter((name) => !wanted.includes(name));
  const no = difference(`${label} does not have exactly these public methods`, missing, extra);
  return [{ holds: missing.length + extra.length === 0, yes: `${label} has exactly these public methods`, no }];
}

/**
 * Passes if the class's public methods are exactly these. Listing inherited methods and accessors is
 * optional. Static, `private` and `protected` methods, and names that start with `_`, are not part of it.
 */
export function classApiOk(Class: object, names: readonly string[], description?: string): boolean {
  return assertClaims(() => hasApi(Class, names), true, "classApiOk(Dog, ['bark'])", description);
}
