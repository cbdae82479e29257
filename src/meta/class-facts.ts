import path from 'node:path';
import { briefly } from '../compare/format.js';
import { isRole } from '../define/test-role.js';
import { relativeToRoot } from '../load/root.js';
import { locateFunction } from '../load/stack.js';
import { isObject } from '../mock/control.js';
import { isSpy } from '../mock/spy.js';
import { isStandIn } from '../mock/stand-ins.js';
import { didYouMean } from '../model/nearest.js';
import { labelOf, labelOfClass, listOf, Misuse, namesIn, subjectOf, type Fact } from './check.js';
import { isClass } from './kinds.js';
import { metaOf } from './meta-of.js';
import { pathOf } from './paths.js';

export const MODIFIER_KINDS = ['before', 'after', 'around'] as const;

export function listed(lead: string, names: readonly string[]): string {
  return `${lead}: ${names.length > 0 ? names.join(', ') : 'none'}.`;
}

function is(thing: unknown, holds: boolean, what: string, notes?: string[]): Fact[] {
  const label = labelOf(thing);
  return [{ holds, yes: `${label} is ${what}`, no: `${label} is not ${what}`, notes }];
}

export function isOfKind(thing: unknown, wanted: 'class' | 'role'): Fact[] {
  const kind = isObject(thing) ? metaOf(thing).kind : undefined;
  const note = kind === 'role' ? 'It is a role.' : kind === 'class' ? 'A role extends TestRole.' : '';
  return is(thing, kind === wanted, `a ${wanted}`, [note]);
}

export function isAnonymous(thing: unknown): Fact[] {
  const meta = subjectOf(thing);
  return is(thing, meta.name === undefined && (meta.class !== undefined || typeof thing === 'function'), 'anonymous');
}

export function isFrozen(thing: unknown): Fact[] {
  return is(thing, subjectOf(thing).frozen, 'frozen');
}

export function isPristine(thing: unknown): Fact[] {
  const { modifiers, mocked } = subjectOf(thing);
  const wraps = [
    ...(isSpy(thing) || isStandIn(thing) ? ['It is a mock.'] : []),
    ...modifiers.map(({ kind, method, target }) => `${method} runs ${kind} ${target}.`),
    ...mocked.map((name) => `${name} is mocked.`),
  ];
  return is(thing, wraps.length === 0, 'pristine', wraps);
}

export function descendsFrom(thing: unknown, classes: unknown): Fact[] {
  const { label, class: Own, parents } = subjectOf(thing);
  const lineage = [...(Own ? [Own] : []), ...parents, Object];
  return (listOf(classes, 'a class or a list of classes', (item) => typeof item === 'function') as object[]).map(
    (Class) => ({
      holds: lineage.some((ancestor) => ancestor === Class),
      yes: `${label} is or extends ${labelOfClass(Class)}`,
      no: `${label} does not extend ${labelOfClass(Class)}`,
      notes: [listed('Its classes', lineage.map(labelOfClass))],
    }),
  );
}

export function does(thing: unknown, wanted: unknown): Fact[] {
  const { label, class: Own, roles } = subjectOf(thing);
  return (listOf(wanted, 'a role or a list of roles', isRole) as object[]).map((role) => ({
    holds: role === Own || roles.some((one) => one === role),
    yes: `${label} does ${labelOfClass(role)}`,
    no: `${label} does not do ${labelOfClass(role)}`,
    notes: [listed('Its roles', roles.map(labelOfClass))],
  }));
}

export function requires(thing: unknown, names: unknown): Fact[] {
  const { label, requirements } = subjectOf(thing);
  return namesIn(names).map((name) => ({
    holds: requirements.includes(name),
    yes: `${label} requires ${name}`,
    no: `${label} does not require ${name}`,
    notes: [listed('In `static requires`', requirements), 'An abstract member leaves no trace at run time.'],
  }));
}

export function wraps(thing: unknown, names: unknown, options: { kind?: unknown }): Fact[] {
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
    notes: [listed('Its modifiers', known)],
  }));
}

function isSameFile(file: string, wanted: unknown): boolean {
  if (wanted instanceof RegExp) return relativeToRoot(file).search(wanted) !== -1;
  return pathOf(wanted) === file || (typeof wanted === 'string' && file.endsWith(path.sep + path.normalize(wanted)));
}

export function isDefinedAt(thing: unknown, file: unknown): Fact[] {
  const { label, class: Own } = subjectOf(thing);
  const written = typeof thing === 'function' ? thing : Own;
  const place = written && locateFunction(written);
  if (!place) {
    const cause = isClass(written) || typeof thing === 'function' ? 'it has no source file' : 'it has no class';
    throw new Misuse(`cannot tell where ${label} is defined: ${cause}`);
  }
  return [
    {
      holds: isSameFile(place.file, file),
      yes: `${label} is defined in ${file}`,
      no: `${label} is not defined in ${file}`,
      notes: [`It is defined at ${relativeToRoot(place.file)}:${place.line}.`],
    },
  ];
}
