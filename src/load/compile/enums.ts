import { LOADER } from '../compiled.js';
import type { Node } from './node.js';
import type { Source } from './rewrite.js';

/**
 * tsc knows the value of a member that is built on another enum or a constant, and swc does not. So swc gives a string
 * a reverse entry, and gives the next member no number. Both are corrected at run time.
 */
export function rewriteEnum({ tree, edits }: Source, { id, members }: Node): void {
  const known = new Set<string>();
  let unknown: string | undefined;
  for (const member of members!) {
    const { init } = member;
    let isKnown = unknown === undefined || Boolean(init);
    if (init) tree.walk('all', ({ type, value }) => void (isKnown &&= type !== 'Identifier' || known.has(value)), init);
    if (!isKnown && init) {
      edits.before(init, `${LOADER}.enumValue(${id!.value}, `);
      edits.after(init, ')');
    } else if (!isKnown) {
      edits.after(member.id!, ` = ${id!.value}[${JSON.stringify(unknown)}] + 1`);
    }
    if (isKnown) known.add(member.id!.value);
    unknown = isKnown ? undefined : member.id!.value;
  }
}
