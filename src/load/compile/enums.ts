import { LOADER } from '../compiled.js';
import type { Node } from './node.js';
import type { Source } from './rewrite.js';

/**
 * tsc knows the value of a member that is built on another enum or a constant, and swc does not. So swc gives a string
 * a reverse entry, and gives the next member no number. Both are corrected at run time.
 */
export function rewriteEnum({ tree, edits }: Source, { id, members }: Node): void {
  const known = new Set<string>();
  // A member with the enum's own name hides it. swc compiles an enum to a function that is given the object.
  const self = members!.some((member) => member.id!.value === id!.value) ? 'arguments[0]' : id!.value;
  let unknown: string | undefined;
  for (const member of members!) {
    const { init } = member;
    let isKnown = unknown === undefined || Boolean(init);
    if (init) tree.walk('all', ({ type, value }) => void (isKnown &&= type !== 'Identifier' || known.has(value)), init);
    if (!isKnown && init) {
      edits.before(init, `${LOADER}.enumValue(${self}, `);
      edits.after(init, ')');
    } else if (!isKnown) {
      edits.after(member.id!, ` = ${self}[${JSON.stringify(unknown)}] + 1`);
    }
    if (isKnown) known.add(member.id!.value);
    unknown = isKnown ? undefined : member.id!.value;
  }
}

/** Whether a declaration is a `const enum` that names nothing but its own members. */
export function isLiteralConstEnum({ tree }: Source, { isConst, members }: Node): boolean {
  if (!isConst) return false;
  const own = new Set(members!.map(({ id }) => id!.value));
  let isLiteral = true;
  for (const member of members!)
    tree.walk('all', ({ type, value }) => void (isLiteral &&= type !== 'Identifier' || own.has(value)), member);
  return isLiteral;
}
