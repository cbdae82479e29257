import path from 'node:path';
import { briefly } from '../compare/format.js';
import { isRole } from '../define/roles/test-role.js';
import { relativeToRoot } from '../load/root.js';
import { locateFunction } from '../load/stack.js';
import { isSpy } from '../mock/spy.js';
import { isMockObject } from '../mock/objects.js';
import { didYouMean } from '../model/nearest.js';
import { isRef } from '../model/values.js';
import { labelOf, labelOfClass, listOf, Misuse, namesIn, subjectOf, type Claim } from './check.js';
import { isClass, nameOf } from './kinds.js';
import { metaOf } from './meta-of.js';
import { findPath, pathOf } from './paths.js';

export const MODIFIER_KINDS = ['before', 'after', 'around'] as const;

export function labelledList(lead: string, names: readonly string[]): string {
  return `${lead}: ${names.length > 0 ? names.join(', ') : 'none'}.`;
}

function is(thing: unknown, holds: boolean, what: string, notes?: string[]): Claim[] {
  const label = labelOf(thing);
  return [{ holds, yes: `${label} is ${what}`, no: `${label} is not ${what}`, notes }];
}

export function isOfKind(thing: unknown, wanted: 'class' | 'role'): Claim[] {
  const kind = isRef(thing) ? metaOf(thing).kind : undefined;
  const note = kind === 'role' ? 'It is a role.' : kind === 'class' ? 'A role extends TestRole.' : '';
  return is(thing, kind === wanted, `a ${wanted}`, [note]);
}

export function isAnonymous(thing: unknown): Claim[] {
  const meta = subjectOf(thing);
  return is(thing, meta.name === undefined && (meta.class !== undefined || typeof thing === 'function'), 'anonymous');
}

export function isFrozen(thing: unknown): Claim[] {
  return is(thing, subjectOf(thing).frozen, 'frozen');
}

export function isPristine(thing: unknown, members?: unknown): Claim[] {
  const { label, modifiers, mocked, methods, accessors } = subjectOf(thing);
  /** The claim about one member, or about all of them. */
  const claim = (what: string, member?: string): Claim => {
    const isWanted = (name: string): boolean => member === undefined || name === member;
    const notes = [
      ...(isSpy(thing) || isMockObject(thing) ? ['It is a mock.'] : []),
      ...modifiers.filter((one) => isWanted(one.target)).map((one) => `${one.method} runs ${one.kind} ${one.target}.`),
      ...mocked.filter(isWanted).map((name) => `${name} is mocked.`),
    ];
    return { holds: notes.length === 0, yes: `${what} is pristine`, no: `${what} is not pristine`, notes };
  };
  if (members === undefined) return [claim(label)];
  return namesIn(members).map((name) => {
    const isKnown = mocked.includes(name) || [...methods, ...accessors].some((member) => member.name === name);
    if (!isKnown) throw new Misuse(`found no member ${name} in ${label}`);
    return claim(`${name} of ${label}`, name);
  });
}

function classesIn(value: unknown, what: string, accepts: (item: unknown) => boolean): (object | string)[] {
  return listOf(value, what, (item) => typeof item === 'string' || accepts(item)) as (object | string)[];
}

const isNamedBy = (wanted: object | string) => (Class: object) => Class === wanted || nameOf(Class) === wanted;
const shown = (wanted: object | string): string => (typeof wanted === 'string' ? wanted : labelOfClass(wanted));

export function descendsFrom(thing: unknown, classes: unknown): Claim[] {
  const { label, class: Own, parents } = subjectOf(thing);
  const lineage = [...(Own ? [Own] : []), ...parents, Object];
  return classesIn(classes, 'a class or a list of classes', (item) => typeof item === 'function').map((Class) => ({
    holds: lineage.some(isNamedBy(Class)),
    yes: `${label} is or extends ${shown(Class)}`,
    no: `${label} does not extend ${shown(Class)}`,
    notes: [labelledList('Its classes', lineage.map(labelOfClass))],
  }));
}

export function does(thing: unknown, wanted: unknown): Claim[] {
  const { label, class: Own, roles } = subjectOf(thing);
  return classesIn(wanted, 'a role or a list of roles', isRole).map((role) => ({
    holds: [...(isRole(Own) ? [Own] : []), ...roles].some(isNamedBy(role)),
    yes: `${label} does ${shown(role)}`,
    no: `${label} does not do ${shown(role)}`,
    notes: [labelledList('Its roles', roles.map(labelOfClass))],
  }));
}

export function requires(thing: unknown, names: unknown): Claim[] {
  const { label, requirements } = subjectOf(thing);
  return namesIn(names).map((name) => ({
    holds: requirements.includes(name),
    yes: `${label} requires ${name}`,
    no: `${label} does not require ${name}`,
    notes: [labelledList('Its requirements', requirements)],
  }));
}

export function wraps(thing: unknown, names: unknown, options: { kind?: unknown }): Claim[] {
  const { label, modifiers } = subjectOf(thing);
  const { kind } = options;
  if (kind !== undefined && !MODIFIER_KINDS.some((known) => known === kind)) {
    const hint = didYouMean(String(kind), MODIFIER_KINDS).trim();
    throw new Misuse(`has no kind ${briefly(kind)} (${hint || `it has ${MODIFIER_KINDS.join(', ')}`})`);
  }
  const how = kind === undefined ? '' : ` (${kind})`;
  const known = modifiers.map((modifier) => `${modifier.kind} ${modifier.target}`);
  return namesIn(names).map((name) => ({
    holds: modifiers.some((modifier) => modifier.target === name && (kind ?? modifier.kind) === modifier.kind),
    yes: `${label} wraps ${name}${how}`,
    no: `${label} does not wrap ${name}${how}`,
    notes: [labelledList('Its modifiers', known)],
  }));
}

function isSameFile(file: string, wanted: unknown): boolean {
  if (wanted instanceof RegExp) return relativeToRoot(file).search(wanted) !== -1;
  if (typeof wanted === 'string' && file.endsWith(path.sep + path.normalize(wanted))) return true;
  return pathOf(wanted) === file || findPath(wanted) === file;
}

export function isDefinedAt(thing: unknown, file: unknown): Claim[] {
  const { label, class: Own } = subjectOf(thing);
  const written = typeof thing === 'function' ? thing : Own;
  const place = written && locateFunction(written);
  if (!place) {
    const cause = isClass(written) || typeof thing === 'function' ? 'it has no source file' : 'it has no class';
    throw new Misuse(`cannot tell where ${label} is defined: ${cause}`);
  }
  const [, named = file, line = place.line] = (typeof file === 'string' && /^(.+):(\d+)$/.exec(file)) || [];
  const holds = isSameFile(place.file, named) && Number(line) === place.line;
  return is(thing, holds, `defined in ${file}`, [`It is defined at ${relativeToRoot(place.file)}:${place.line}.`]);
}
