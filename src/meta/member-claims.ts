import { briefly } from '../compare/format.js';
import { didYouMean } from '../model/nearest.js';
import { ATTRIBUTE_OPTIONS, isSameOption, showOption, type AttributeOptions } from './attributes.js';
import { labelOfClass, Misuse, namesIn, subjectOf, type Claim } from './check.js';
import { labelledList } from './class-claims.js';
import { withKnownKeys } from './known-keys.js';
import type { MemberMeta } from './members.js';
import type { Meta } from './meta-of.js';

/** Where to look for a method. */
export interface MethodOptions {
  /** Also among those of its parents and roles. */
  inherited?: boolean;
  /** Among the static methods. */
  static?: boolean;
}

function named(members: MemberMeta[], name: string): MemberMeta | undefined {
  return members.find((member) => member.name === name);
}

function nearestOf(name: string, members: { name: string }[]): string {
  const names = members.map((member) => member.name);
  return didYouMean(name, names).trim();
}

function whyNoMethod({ methods, accessors }: Meta, name: string, isStatic: boolean): string {
  const sameName = methods.filter((method) => method.name === name);
  const inherited = sameName.find((method) => method.static === isStatic);
  if (inherited)
    return `${name} comes from ${labelOfClass(inherited.from)}, so it counts only with { inherited: true }, or as \`can\`.`;
  if (sameName.length > 0) return isStatic ? `${name} is not static.` : `${name} is static: add { static: true }.`;
  return named(accessors, name) ? `${name} is an accessor.` : nearestOf(name, methods);
}

export function hasMethod(thing: unknown, names: unknown, options: unknown = {}): Claim[] {
  const meta = subjectOf(thing);
  const given = withKnownKeys<MethodOptions>(options, ['inherited', 'static']);
  const { inherited = false, static: isStatic = false } = given;
  const methods = meta.methods.filter((method) => method.static === isStatic && (inherited || method.own));
  const kind = `${inherited ? '' : 'own '}${isStatic ? 'static ' : ''}method`;
  return namesIn(names).map((name) => ({
    holds: named(methods, name) !== undefined,
    yes: `${meta.label} has the ${kind} ${name}`,
    no: `${meta.label} has no ${kind} ${name}`,
    notes: [whyNoMethod(meta, name, isStatic)],
  }));
}

export function comesFrom(thing: unknown, names: unknown, origin: unknown): Claim[] {
  const meta = subjectOf(thing);
  if (typeof origin !== 'function' && typeof origin !== 'string') {
    throw new Misuse(`needs a class, a role or the name of one, not ${briefly(origin)}`);
  }
  const members = [...meta.methods, ...meta.accessors];
  const wanted = typeof origin === 'string' ? origin : labelOfClass(origin);
  return namesIn(names).map((name) => {
    const member = members.find((one) => one.name === name && !one.static) ?? named(members, name);
    const missing = (): string => `There is no ${name}. ${nearestOf(name, members)}`.trim();
    return {
      holds: member !== undefined && (member.from === origin || labelOfClass(member.from) === origin),
      yes: `${name} of ${meta.label} comes from ${wanted}`,
      no: `${name} of ${meta.label} does not come from ${wanted}`,
      notes: [member ? `${name} comes from ${labelOfClass(member.from)}.` : missing()],
    };
  });
}

export function isAccessor(thing: unknown, names: unknown): Claim[] {
  const meta = subjectOf(thing);
  return namesIn(names).map((name) => ({
    holds: named(meta.accessors, name) !== undefined,
    yes: `${name} of ${meta.label} is an accessor`,
    no: `${name} of ${meta.label} is not an accessor`,
    notes: [named(meta.methods, name) ? `${name} is a method.` : nearestOf(name, meta.accessors)],
  }));
}

export function hasAttribute(thing: unknown, names: unknown): Claim[] {
  const { label, attributes } = subjectOf(thing);
  const known = attributes.map(({ name }) => name);
  return namesIn(names).map((name) => ({
    holds: known.includes(name),
    yes: `${label} has the attribute ${name}`,
    no: `${label} has no attribute ${name}`,
    notes: [labelledList('Its attributes', known)],
  }));
}

/** One claim for each option. */
export function hasOptions(thing: unknown, name: unknown, options: unknown): Claim[] {
  const { label, attributes } = subjectOf(thing);
  const wanted = Object.entries(withKnownKeys<AttributeOptions>(options, ATTRIBUTE_OPTIONS));
  if (wanted.length === 0) throw new Misuse('needs at least one option');
  const attribute = attributes.find((one) => one.name === name);
  if (!attribute) {
    const hint = nearestOf(String(name), attributes);
    throw new Misuse(`found no attribute ${String(name)} in ${label}${hint && ` (${hint})`}`);
  }
  return wanted.map(([key, value]) => {
    const actual = attribute.options[key as keyof AttributeOptions];
    return {
      holds: isSameOption(actual, value),
      yes: `${name} of ${label} has ${key}: ${showOption(value)}`,
      no: `${name} of ${label} does not have ${key}: ${showOption(value)}`,
      notes: [`It has ${key}: ${showOption(actual)}.`],
    };
  });
}

/** Joins claims with "and", so that the negation passes if any one of them is false. */
export function together(claims: Claim[]): Claim[] {
  const wrong = claims.filter((claim) => !claim.holds);
  const yes = claims.map((claim) => claim.yes).join('; ');
  const no = (wrong.length > 0 ? wrong : claims).map((claim) => claim.no).join('; ');
  return [{ holds: wrong.length === 0, yes, no, notes: wrong.flatMap((claim) => claim.notes ?? []) }];
}
